#include "labs/boom/boom_lab.hpp"

#include <nlohmann/json.hpp>

#include "driftlab/io/text/table.hpp"
#include "labs/boom/picture.hpp"
#include "labs/shared/typed_rectangle.hpp"

namespace driftlab::boom_lab {
namespace {

class BoomLab : public Lab {
 public:
  explicit BoomLab(const Setup& setup) : parameters_(setup.parameters), operation_(setup) {}

  void step() override { operation_.step(); }

  [[nodiscard]] Status status() const override {
    // Until the ring is closed nobody knows when it will end, so the timeline grows two minutes at a time.
    const double guess = 120 * std::max(4.0, std::floor(operation_.time() / 120 + 1.1));
    return {.time = operation_.time(),
            .duration = operation_.over()        ? operation_.time()
                        : operation_.closed_at() ? operation_.end()
                                                 : std::min(guess, operation_.end()),
            .tick = Operation::kMomentEvery,
            .pace = 8,
            .finished = operation_.over()};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    shown_time_ = view.time;
    return draw(operation_, camera_, view, status().duration);
  }

  [[nodiscard]] Json results() const override {
    const Operation::Moment& last = operation_.moments().back();
    const auto closed_at = operation_.closed_at();
    return {{"finished", operation_.over()},
            {"ring_closed", last.closed},
            {"contained_fraction", last.closed ? last.contained : 0},
            {"time_to_close_s", closed_at ? Json(*closed_at - operation_.launch_time()) : Json()},
            {"perimeter_m", operation_.station().perimeter().length()},
            {"boats_in_chain", operation_.station().chain().size()},
            {"failed_dockings", operation_.failed_dockings()},
            {"collisions", operation_.collisions()},
            {"duration_s", operation_.time()},
            {"slick_rmse_m", slick_error()}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"boats.csv", [&] { return boats_csv(); }}, {"oil.csv", [&] { return oil_csv(); }}};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (!operation_.station().trouble().empty()) return {operation_.station().trouble() + "."};
    if (operation_.over() && !operation_.closed_at())
      return {"The ring was not closed in 25 minutes. The sea may be too rough for these boats."};
    return {};
  }

  Settings act(const Action& action) override {
    if (action.id == "lose") {
      // A late one in the order of docking can longest be planned around.
      return {{"lost_boat", fmt::format("{}", parameters_.count("boats") - 1)},
              setting(parameters_, "lost_at", shown_time_ - operation_.launch_time(), 1)};
    }
    if (action.id != "region") return {};
    const auto& moments = operation_.moments();
    const Vec2 slick =
        moments[std::min(static_cast<std::size_t>(shown_time_ / Operation::kMomentEvery), moments.size() - 1)].believed;
    Box region;
    region.include(action.from - slick);
    region.include(action.position - slick);
    return {{"region", format_rectangle(region)}, setting(parameters_, "launch_at", shown_time_, 1)};
  }

 private:
  /// Of the station's estimate, while the ring still follows it.
  [[nodiscard]] double slick_error() const {
    double squares = 0;
    double count = 0;
    for (const Operation::Moment& moment : operation_.moments()) {
      if (!moment.closed) squares += (square((moment.believed - moment.slick).norm()) - squares) / ++count;
    }
    return std::sqrt(squares);
  }

  [[nodiscard]] std::string boats_csv() const {
    io::Table table{{"t", "x", "y", "theta", "boat", "state", "boom_out"}, {}};
    for (std::size_t i = 0; i < operation_.moments().size(); ++i) {
      double number = 0;
      for (const auto& [pose, order, paid_out] : operation_.moments()[i].boats) {
        table.rows.push_back({static_cast<double>(i) * Operation::kMomentEvery, pose.position.x, pose.position.y,
                              pose.heading.radians(), ++number,
                              control::kDutyNames.at(static_cast<std::size_t>(order.duty)), paid_out});
      }
    }
    return to_csv(table);
  }

  [[nodiscard]] std::string oil_csv() const {
    io::Table table{{"t", "x", "y", "ring_closed", "fraction_inside"}, {}};
    for (const Operation::Moment& moment : operation_.moments())
      table.rows.push_back({static_cast<double>(table.rows.size()) * Operation::kMomentEvery, moment.slick.x,
                            moment.slick.y, moment.closed ? 1.0 : 0.0, moment.contained});
    return to_csv(table);
  }

  Parameters parameters_;
  Operation operation_;
  docking_lab::CameraPainter camera_;
  mutable double shown_time_ = 0;  ///< what the user draws or presses takes effect then
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<BoomLab>(setup);
}

}  // namespace driftlab::boom_lab
