#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/text/table.hpp"
#include "driftlab/laser/grid_mapper.hpp"
#include "driftlab/laser/scan_matcher.hpp"
#include "labs/models/room.hpp"
#include "labs/models/topics.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"
#include "sim/laser/laser_tour.hpp"

namespace driftlab::models_lab {
namespace {

using scene::Role;

constexpr std::size_t kBeams = 181;

class MatchingTopic : public CountingLab {
 public:
  explicit MatchingTopic(const Setup& setup)
      : parameters_(setup.parameters),
        room_(Room::the()),
        first_(room_.free_pose(parameters_, "pose")),
        second_(room_.free_pose(parameters_, "second_pose")) {
    Random random(setup.seed);
    const sim::SimulatedLaser laser{{{1, 0, 0, 0}, parameters_.number("sigma_hit")}, Room::kMaxRange, kBeams};
    laser::GridMapper mapper(room_.area(), room_.map.grid().resolution);
    mapper.add(first_, laser.sweep(room_.map, first_, random).scan(kBeams));
    const models::RangeMap seen(mapper.grid());
    points_ = laser.sweep(room_.map, second_, random).scan(kBeams).end_points();
    match_ = laser::match_scan(seen, points_, pose_of(parameters_, "guess"), parameters_.number("field_width"), 60);
    field_ = field_picture(seen, parameters_.number("field_width"));
  }

  [[nodiscard]] Status status() const override { return counted_to(match_.poses.size() - 1, 4, "steps"); }

  [[nodiscard]] scene::Scene scene(const scene::View& view) const override {
    const auto step = static_cast<std::size_t>(view.time);
    const Pose now = interpolate(match_.poses[step], match_.poses[std::min(step + 1, match_.poses.size() - 1)],
                                 view.time - static_cast<double>(step));
    scene::Scene scene;
    scene.headline = fmt::format("The guess was {:.0f} cm off, and after {} steps the match is {:.1f} cm off",
                                 100 * error(0), step, 100 * error(step));
    scene.detail = step + 1 == match_.poses.size() && error(step) > 0.2
                       ? "It has climbed the wrong summit. Matching is local: start nearer, or widen the field."
                       : "The matcher has no map, only the first scan. Each point of the second slides down to the "
                         "nearest point of that one.";
    scene::World world = world_of("room", room_.area());
    scene::Layer moved{"Second scan", Role::kBaseline, true, {{}}, {{{}, 5, 0.95F}}, {}, {vehicle_marker(now)}};
    for (const Vec2 point : points_) moved.dots[0].points.emplace_back(now * point);
    for (std::size_t i = 0; i <= step; ++i) moved.paths[0].points.emplace_back(match_.poses[i].position);
    world.layers = {{.name = "Room", .role = Role::kFaint, .pictures = {room_.picture}},
                    {.name = "The first scan's field",
                     .role = Role::kEstimate,
                     .markers = {vehicle_marker(first_)},
                     .pictures = {field_}},
                    {.name = "Truth", .role = Role::kTruth, .markers = {vehicle_marker(second_, 1.4F)}},
                    moved};
    add_pose_knobs(world, "guess", match_.poses[0], 0.9, "the guess");
    scene.stage = world;

    scene::Plot score = timed_plot("Mean likelihood", "1 at best", status().duration, "step");
    score.y_high = 1;
    score.series = {series_of("Match", Role::kBaseline, step + 1, [&](std::size_t i) {
      return Vec2{static_cast<double>(i), match_.scores[i]};
    })};
    scene::Plot errors = timed_plot("Error", "m", status().duration, "step");
    errors.from_zero = true;
    errors.series = {series_of("Match", Role::kBaseline, step + 1, [&](std::size_t i) {
      return Vec2{static_cast<double>(i), error(i)};
    })};
    scene.plots = {score, errors};
    return scene;
  }

  [[nodiscard]] Json results() const override {
    return {{"topic", "matching"},
            {"steps", match_.poses.size() - 1},
            {"converged", match_.converged},
            {"guess_error_m", error(0)},
            {"error_m", error(match_.poses.size() - 1)},
            {"heading_error_rad", std::abs(match_.poses.back().heading - second_.heading)},
            {"score", match_.scores.back()}};
  }

  [[nodiscard]] std::vector<Output> outputs() const override {
    return {{"match.csv", [&] {
               Trajectory steps;
               for (const Pose& pose : match_.poses) steps.push_back({static_cast<double>(steps.size()), pose});
               return to_csv(io::trajectory_table(steps));
             }}};
  }

  Settings act(const Action& action) override { return room_.drag(parameters_, "guess", action); }

 private:
  [[nodiscard]] double error(std::size_t step) const { return (match_.poses[step].position - second_.position).norm(); }

  Parameters parameters_;
  const Room& room_;
  Pose first_;
  Pose second_;
  std::vector<Vec2> points_;
  laser::ScanMatch match_;
  scene::Picture field_;
};

}  // namespace

std::unique_ptr<Lab> create_matching_topic(const Setup& setup) {
  return std::make_unique<MatchingTopic>(setup);
}

}  // namespace driftlab::models_lab
