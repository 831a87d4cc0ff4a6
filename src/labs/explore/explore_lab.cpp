#include "labs/explore/explore_lab.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/ros/ros_map.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/explore/picture.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::explore_lab {
namespace {

void add_results(Json& results, const std::string& prefix, const Mission& mission) {
  constexpr std::array kEnds{"running", "nothing_left", "stalled", "time_limit"};
  const auto time = mission.time_to(0.9);
  results[prefix + "stopped_because"] = kEnds.at(static_cast<std::size_t>(mission.end()));
  results[prefix + "collisions"] = mission.moments().back().collisions;
  results[prefix + "resolved_fraction"] = mission.moments().back().resolved;
  results[prefix + "time_to_90_s"] = time ? Json(*time) : Json();
  results[prefix + "duration_s"] = mission.time();
  results[prefix + "distance_m"] = mission.distance();
  double worst = 0;
  for (const Mission::Moment& moment : mission.moments())
    worst = std::max(worst, (moment.believed.position - moment.pose.position).norm());
  results[prefix + "pose_error_max_m"] = worst;
}

class ExploreLab : public Lab {
 public:
  explicit ExploreLab(const Setup& setup) : parameters_(setup.parameters), site_(setup) {
    const bool driven = parameters_.text("planner") == "you";
    const auto own = driven ? std::nullopt : std::optional(choice_of<control::Strategy>(parameters_, "planner"));
    missions_.emplace_back(site_, setup, own);
    for (const control::Strategy baseline :
         {control::Strategy::kInformation, control::Strategy::kLawnMower, control::Strategy::kFrontier}) {
      if (parameters_.is_on("rivals") && baseline != own && (!driven || baseline == control::Strategy::kInformation))
        missions_.emplace_back(site_, setup, baseline);
    }
    waiting_ = driven && setup.watched;
  }

  /// The mission that is furthest behind goes on. A driver's baseline goes on in the same step, so that a key always
  /// falls between two sweeps.
  void step() override {
    const auto due = [](const Mission& mission) {
      return mission.end() == Mission::End::kNotYet ? mission.time() : HUGE_VAL;
    };
    for (std::size_t i = 0; !waiting_ && i < (missions_[0].strategy() ? 1 : missions_.size()); ++i)
      std::min_element(missions_.begin(), missions_.end(), [&](const auto& a, const auto& b) {
        return due(a) < due(b);
      })->step();
  }

  [[nodiscard]] Status status() const override {
    if (waiting_) return {.finished = true};
    double behind = HUGE_VAL;
    double ahead = 0;
    for (const Mission& mission : missions_) {
      if (mission.end() == Mission::End::kNotYet) behind = std::min(behind, mission.time());
      ahead = std::max(ahead, mission.time());
    }
    const bool finished = std::isinf(behind);
    // Nobody knows when it will end. The timeline grows a minute at a time.
    return {.time = finished ? ahead : behind,
            .duration = finished ? ahead : 60 * std::max(2.0, std::floor(ahead / 60 + 1.1)),
            .tick = Mission::kSweepEvery,
            .pace = missions_[0].strategy() ? 3 : 1.5,
            .finished = finished};
  }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    return draw(site_, missions_, view, waiting_ ? 120 : status().duration);
  }

  [[nodiscard]] Json results() const override {
    constexpr std::array kPrefixes{"information_", "lawn_mower_", "frontier_"};
    const Mission& own = missions_[0];
    Json results{{"finished", status().finished}};
    add_results(results, "", own);
    const models::EchoMap::Gain gain = own.gain_of(own.moments().size());
    results.update({{"information_gain", gain.probability},
                    {"information_gain_bits", gain.bits},
                    {"entropy_bits", own.moments().back().entropy},
                    {"observable_cells", site_.observable_count},
                    {"hidden_area_m2", site_.hidden_area}});
    if (site_.is_tank) results["obstacles"] = format_obstacles(site_.obstacles);
    for (std::size_t i = 1; i < missions_.size(); ++i)
      add_results(
          results,
          kPrefixes.at(static_cast<std::size_t>(missions_[i].strategy().value_or(control::Strategy::kInformation))),
          missions_[i]);
    return results;
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"map.yaml", [&] { return io::to_map_yaml(missions_[0].mapping().map.grid(), "map.pgm"); }},
            {"map.pgm", [&] { return io::to_map_pgm(missions_[0].mapping().map.grid()); }},
            {"trajectory.csv", [&] {
               io::Table table{{"t", "x", "y", "theta", "thrust_share", "entropy_bits", "gain_bits", "gain_probability",
                                "resolved_fraction"},
                               {}};
               for (const Mission::Moment& moment : missions_[0].moments()) {
                 const Pose pose = site_.world.world_from_map * moment.pose;
                 table.rows.push_back({static_cast<double>(table.rows.size()) * Mission::kSweepEvery, pose.position.x,
                                       pose.position.y, pose.heading.radians(), moment.load, moment.entropy,
                                       moment.gain.bits, moment.gain.probability, moment.resolved});
               }
               return to_csv(table);
             }}};
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings;
    if (site_.has_sealed_water()) {
      warnings.push_back(fmt::format(
          "{:.0f} m² of water ({:.0f}%) are sealed off: they lie behind gaps of under about {:.1f} m, or leave no room "
          "to turn. It will stop without them, and they do not count as observable.",
          site_.hidden_area, 100 * site_.hidden_area / square(sim::kTankCell) / static_cast<double>(site_.water_count),
          2 * kPassable));
    }
    const Mission& own = missions_[0];
    if (own.end() == Mission::End::kTimeLimit)
      warnings.emplace_back("It ran into time_limit before it had seen everything.");
    if (own.end() == Mission::End::kStalled)
      warnings.emplace_back(
          "It stopped because its map had long ceased to improve: it found no safe path to what is left, or could not "
          "resolve it.");
    if (own.end() == Mission::End::kNothingLeft && own.moments().back().resolved < (site_.has_beams ? 0.9 : 0.95))
      warnings.push_back(fmt::format(
          "It stopped with only {:.0f}% resolved, since no view that it could reach promised enough. Lower least_gain.",
          100 * own.moments().back().resolved));
    const models::EchoModel& sonar = site_.sonar;
    if (std::abs(sonar.object.mean - sonar.water.mean) < std::min(sonar.object.deviation, sonar.water.deviation))
      warnings.emplace_back("The two densities overlap so much that a wall takes many sweeps to tell from water.");
    return warnings;
  }

  Settings act(const Action& action) override {
    const Vec2 at = action.position;
    if (action.id == "steer") {
      missions_[0].steer({std::clamp(at.x, -1.0, 1.0), std::clamp(at.y, -1.0, 1.0)});
      waiting_ = false;
      return {};
    }
    if (action.id == "start")
      return {{"start", format_pose(site_.world.world_from_map * Pose{at - view_origin(site_), site_.start.heading})}};
    if (action.id.ends_with("_mean")) return {setting(parameters_, action.id, at.x)};
    if (action.id == "water_deviation") return {setting(parameters_, action.id, at.x - site_.sonar.water.mean)};
    if (action.id == "object_deviation") return {setting(parameters_, action.id, at.x - site_.sonar.object.mean)};
    return {{"obstacles", format_obstacles(edited_obstacles(action))}};
  }

 private:
  [[nodiscard]] std::vector<Box> edited_obstacles(const Action& action) const {
    std::vector<Box> boxes = action.id == "clear" ? std::vector<Box>{} : site_.obstacles;
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Vec2 shift = action.position - boxes[i].centre();
      if (action.id == fmt::format("obstacle-{}", i)) boxes[i] = {boxes[i].low + shift, boxes[i].high + shift};
    }
    const Vec2 size{parameters_.number("tank_length"), parameters_.number("tank_width")};
    if (action.id == "draw") {
      Box& drawn = boxes.emplace_back();
      for (const Vec2 corner : {action.from, action.position})
        drawn.include({std::clamp(corner.x, 0.0, size.x), std::clamp(corner.y, 0.0, size.y)});
    }
    std::erase_if(boxes, [&](const Box& box) {
      const Vec2 middle = box.centre();
      return middle.x < 0 || middle.y < 0 || middle.x > size.x || middle.y > size.y ||
             std::min(box.size().x, box.size().y) < sim::kTankCell / 2;
    });
    return boxes;
  }

  Parameters parameters_;
  Site site_;
  std::vector<Mission> missions_;
  bool waiting_ = false;  ///< for the user's first key
};

}  // namespace

std::unique_ptr<Lab> create_lab(const Setup& setup) {
  return std::make_unique<ExploreLab>(setup);
}

}  // namespace driftlab::explore_lab
