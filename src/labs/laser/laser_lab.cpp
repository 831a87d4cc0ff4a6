#include "labs/laser/laser_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "labs/laser/picture.hpp"
#include "labs/laser/results.hpp"

namespace driftlab::laser_lab {
namespace {

class LaserLab : public Lab {
 public:
  LaserLab(const Setup& setup, Recording recording)
      : comparison_(setup, std::move(recording)),
        painter_(comparison_),
        most_iterations_(setup.parameters.count("iterations")) {
    if (!comparison_.batch()) comparison_.step();
  }

  void step() override { comparison_.step(); }

  [[nodiscard]] Status status() const override {
    Status status{.time = std::max(static_cast<double>(comparison_.scans_done()) - 1, 0.0),
                  .duration = static_cast<double>(comparison_.recording().sweeps.size() - 1),
                  .pace = comparison_.recording().pace(),
                  .finished = comparison_.finished(),
                  .unit = "scans"};
    if (comparison_.preparing()) {
      status.task =
          fmt::format("Batch learning, iteration {} of at most {}", comparison_.iterations().size(), most_iterations_);
      status.task_fraction =
          (static_cast<double>(comparison_.iterations().size() - 1) + comparison_.batch().value().pass_fraction()) /
          static_cast<double>(most_iterations_);
    }
    return status;
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    shown_scan_ = static_cast<std::size_t>(view.time);
    return painter_.draw(view);
  }
  [[nodiscard]] Json results() const override { return results_of(comparison_); }
  [[nodiscard]] std::vector<Output> outputs() const override { return outputs_of(comparison_); }
  [[nodiscard]] std::vector<std::string> warnings() const override { return warnings_of(comparison_); }

  Settings act(const Action& action) override {
    if (action.id == "cancel") comparison_.stop_batch();
    if (action.id != "kidnap" && action.id != "robot") return {};
    // At the end of a run it is done earlier, so that there is time to recover.
    const std::size_t scans = comparison_.recording().sweeps.size();
    const std::size_t scan = shown_scan_ + 1 < scans ? shown_scan_ + 1 : scans - std::min<std::size_t>(scans / 2, 30);
    const Vec2 to = painter_.to_world(action.position);
    return {{"kidnap_at", fmt::format("{}", scan)},
            {"kidnap_to", action.id == "robot" ? fmt::format("{:.1f},{:.1f}", to.x, to.y) : "random"}};
  }

 private:
  Comparison comparison_;
  Painter painter_;
  std::size_t most_iterations_;
  mutable std::size_t shown_scan_ = 0;
};

}  // namespace

std::unique_ptr<Lab> create_laser_lab(const Setup& setup, Recording recording) {
  return std::make_unique<LaserLab>(setup, std::move(recording));
}

}  // namespace driftlab::laser_lab
