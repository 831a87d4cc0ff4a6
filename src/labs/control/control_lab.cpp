#include "labs/control/control_lab.hpp"

#include <nlohmann/json.hpp>

#include "driftlab/io/text/table.hpp"
#include "labs/control/picture.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::control_lab {
namespace {

constexpr std::array kPathKeys{"dubins", "reeds_shepp", "clothoid"};

std::string path_csv(const control::CarPath& path, double speed) {
  constexpr int kIntervals = 500;
  io::Table table{{"t", "x", "y", "theta", "s", "curvature", "direction"}, {}};
  for (int i = 0; i <= kIntervals; ++i) {
    const double travelled = path.length() * i / kIntervals;
    const auto [pose, curvature, reversing] = path.at(travelled);
    table.rows.push_back({travelled / speed, pose.position.x, pose.position.y, pose.heading.radians(), travelled,
                          curvature, reversing ? -1.0 : 1.0});
  }
  return io::to_csv(table);
}

std::string drives_csv(const std::vector<Drive>& drives) {
  io::Table table{{"t", "x", "y", "theta", "robot"}, {}};
  for (std::size_t robot = 0; robot < drives.size(); ++robot) {
    for (std::size_t tick = 0; tick < drives[robot].poses.size(); tick += 5) {
      const Pose& pose = drives[robot].poses[tick];
      table.rows.push_back({static_cast<double>(tick) * Fleet::kTick, pose.position.x, pose.position.y,
                            pose.heading.radians(), static_cast<double>(robot + 1)});
    }
  }
  return io::to_csv(table);
}

class ControlLab : public Lab {
 public:
  explicit ControlLab(const Setup& setup) : parameters_(setup.parameters), fleet_(setup.parameters, setup.seed) {}

  void step() override { fleet_.step(); }

  [[nodiscard]] Status status() const override {
    return {.time = static_cast<double>(fleet_.ticks()) * Fleet::kTick,
            .duration = static_cast<double>(fleet_.last_tick()) * Fleet::kTick,
            .tick = 5 * Fleet::kTick,
            .pace = 1.5,
            .finished = fleet_.ticks() == fleet_.last_tick()};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override { return draw(fleet_, view); }

  [[nodiscard]] Json results() const override {
    Json results{{"finished", status().finished}, {"duration_s", status().time}};
    for (std::size_t kind = 0; kind < 3; ++kind) {
      const std::string key = kPathKeys.at(kind);
      results[key + "_length_m"] = fleet_.paths().at(kind).length();
      results[key + "_word"] = fleet_.paths().at(kind).word();
    }
    results["stable"] = fleet_.gains().stable();
    results["slowest_rate_per_s"] = fleet_.gains().slowest_rate();
    const auto add = [&](const std::string& key, const std::vector<Drive>& drives) {
      if (drives.empty()) return;
      results[key + "_error_m"] = fleet_.error(drives, fleet_.ticks()).distance;
      results[key + "_heading_error_rad"] = fleet_.error(drives, fleet_.ticks()).heading;
    };
    add("open_loop", fleet_.open_loop());
    add("feedback", fleet_.closed_loop());
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    std::vector<Output> outputs;
    for (std::size_t kind = 0; kind < 3; ++kind)
      outputs.push_back({std::string(kPathKeys.at(kind)) + ".csv",
                         [this, kind] { return path_csv(fleet_.paths().at(kind), fleet_.speed()); }});
    if (!fleet_.open_loop().empty())
      outputs.push_back({"open_loop.csv", [&] { return drives_csv(fleet_.open_loop()); }});
    if (!fleet_.closed_loop().empty())
      outputs.push_back({"feedback.csv", [&] { return drives_csv(fleet_.closed_loop()); }});
    return outputs;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (!fleet_.cut_short()) return {};
    return {
        "The run ends after two minutes, perhaps before the robots have settled. Raise the speed or the gains, or "
        "bring the goal nearer."};
  }

  Settings act(const Action& action) override {
    if (action.id == "gains")
      return {setting(parameters_, "k_alpha", action.position.x, 1),
              setting(parameters_, "k_beta", action.position.y, 1)};
    const Vec2 to{std::clamp(action.position.x, -50.0, 50.0), std::clamp(action.position.y, -50.0, 50.0)};
    for (const char* key : {"start", "goal"}) {
      if (const auto pose = dragged_pose(key, pose_of(parameters_, key), action.id, to))
        return {{key, format_pose(*pose)}};
    }
    return {};
  }

 private:
  Parameters parameters_;
  Fleet fleet_;
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<ControlLab>(setup);
}

}  // namespace driftlab::control_lab
