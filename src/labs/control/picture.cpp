#include "labs/control/picture.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::control_lab {
namespace {

using scene::Layer;
using scene::Role;

constexpr std::array kPathRoles{Role::kBaseline, Role::kOracle, Role::kEstimate};
constexpr std::size_t kPathPoints = 400;

double share_of(std::size_t i) {
  return static_cast<double>(i) / (kPathPoints - 1);
}

class Painter {
 public:
  Painter(const Fleet& fleet, double time)
      : fleet_(fleet),
        time_(time),
        tick_(std::min(static_cast<std::size_t>(std::lround(time / Fleet::kTick)), fleet.ticks())) {}

  [[nodiscard]] scene::World plan() const {
    const Box area = bounds();
    scene::World world = world_of("plan", area);
    if (fleet_.task() == Task::kPaths) {
      for (const std::size_t i : {2, 1, 0}) {
        world.layers.push_back({kPathNames.at(i), kPathRoles.at(i), true, lines_of(fleet_.paths().at(i), {2.5})});
        world.layers.back().markers = {vehicle_marker(fleet_.paths().at(i).at(fleet_.speed() * time_).pose)};
      }
    } else {
      world.layers.push_back(drives("Feedback", Role::kEstimate, fleet_.closed_loop()));
    }
    if (fleet_.task() == Task::kRing) {
      // At the goal the robots lie on one another, and under its knob.
      Layer& headings = world.layers.emplace_back(Layer{"Headings", Role::kBaseline});
      for (const Drive& drive : fleet_.closed_loop()) {
        const Pose& pose = drive.poses[tick_];
        headings.paths.push_back({{pose.position, pose * Vec2{0.08 * area.size().x, 0}}, {2}});
      }
    }
    if (fleet_.task() == Task::kRace) {
      world.layers.push_back(drives("Open loop", Role::kBaseline, fleet_.open_loop()));
      world.layers.push_back({"Plan", Role::kTruth, true, lines_of(fleet_.paths().at(fleet_.chosen_path()), kDashed)});
    }
    if (fleet_.feedback() == Feedback::kFilter && fleet_.task() != Task::kPaths) {
      Layer& landmarks = world.layers.emplace_back(Layer{"Landmarks", Role::kMap});
      for (const Vec2 place : fleet_.landmarks()) landmarks.markers.push_back({scene::Marker::Shape::kLandmark, place});
    }
    world.layers.insert(world.layers.begin(), {.role = Role::kFaint,
                                               .markers = {vehicle_marker(fleet_.start(), 1.9F, "start"),
                                                           vehicle_marker(fleet_.goal(), 1.9F, "goal")}});
    const double reach = 0.1 * std::max(area.size().x, area.size().y);
    add_pose_knobs(world, "start", fleet_.start(), reach, "the start");
    add_pose_knobs(world, "goal", fleet_.goal(), reach, "the goal");
    return world;
  }

  [[nodiscard]] scene::Plot innovation_plot() const {
    scene::Plot plot = over_time("Distance to the goal", "m, RMS");
    plot.logarithmic = true;
    plot.y_low = 0.001;
    plot.y_high = std::max(3 * (fleet_.start().position - fleet_.goal().position).norm(), 1.0);
    const auto add = [&](const char* name, Role role, const std::vector<Drive>& all) {
      if (!all.empty())
        plot.series.push_back(timed(name, role, tick_ + 1,
                                    [&](std::size_t i) { return std::max(fleet_.error(all, i).distance, 0.001); }));
    };
    add("Open loop", Role::kBaseline, fleet_.open_loop());
    add("Feedback", Role::kEstimate, fleet_.closed_loop());
    return plot;
  }

  [[nodiscard]] scene::Plot command_plot(const char* title, const char* unit, double control::Velocity::*part) const {
    scene::Plot plot = over_time(title, unit);
    const auto add = [&](const char* name, Role role, const std::vector<Drive>& all) {
      if (!all.empty())
        plot.series.push_back(timed(name, role, tick_, [&](std::size_t i) { return all[0].commands[i].*part; }));
    };
    add("Open loop", Role::kBaseline, fleet_.open_loop());
    add("Feedback", Role::kEstimate, fleet_.closed_loop());
    return plot;
  }

  [[nodiscard]] scene::Plot polar_plot() const {
    scene::Plot plot = over_time("The first robot", "m, rad");
    const std::vector<control::PolarError>& errors = fleet_.closed_loop()[0].errors;
    plot.series = {timed("ρ", Role::kTruth, tick_, [&](std::size_t i) { return errors[i].rho; }),
                   timed("α", Role::kOracle, tick_, [&](std::size_t i) { return errors[i].alpha; }),
                   timed("β", Role::kSmoothed, tick_, [&](std::size_t i) { return errors[i].beta; })};
    return plot;
  }

  [[nodiscard]] scene::Plot stability_plot() const {
    const control::PolarGains& gains = fleet_.gains();
    scene::Plot plot = plain_plot("Stable gains", "kβ", "kα", -2, 16);
    plot.y_low = -6;
    plot.y_high = 3;
    plot.handles = {{"gains", {gains.alpha, gains.beta}, "Drag to change kα and kβ", true}};
    if (gains.rho <= 0) return plot;
    plot.pictures = {
        heat_picture(Image(1, 1, 0.15F), {{gains.rho, -6}, {16, 0}}, 0, 1, scene::Picture::Colours::kShade)};
    plot.series = {{"kα > kρ and kβ < 0", Role::kEstimate, {{{gains.rho, -6}, {gains.rho + 1e-3, 0}, {16, 0}}, {1.5}}}};
    return plot;
  }

  [[nodiscard]] scene::Plot path_plot(const char* title, const char* unit,
                                      double (*value)(const control::CarPath::Sample&)) const {
    scene::Plot plot = over_time(title, unit);
    for (std::size_t kind = 0; kind < 3; ++kind) {
      const control::CarPath& path = fleet_.paths().at(kind);
      plot.series.push_back(series_of(kPathNames.at(kind), kPathRoles.at(kind), kPathPoints, [&](std::size_t i) {
        return Vec2{path.length() * share_of(i) / fleet_.speed(), value(path.at(path.length() * share_of(i)))};
      }));
    }
    return plot;
  }

  [[nodiscard]] scene::Grid path_table() const {
    scene::Grid grid{{"Path", "Pieces", "Length"}};
    for (std::size_t kind = 0; kind < 3; ++kind) {
      const control::CarPath& path = fleet_.paths().at(kind);
      grid.rows.push_back({"", {kPathNames.at(kind), path.word(), fmt::format("{:.2f} m", path.length())}});
    }
    return grid;
  }

  void describe(scene::Scene& scene) const {
    const auto& paths = fleet_.paths();
    const Fleet::PoseError closed = fleet_.error(fleet_.closed_loop(), tick_);
    if (fleet_.task() == Task::kPaths) {
      scene.headline =
          fmt::format("Forwards it is {:.1f} m, with reversing {:.1f} m, and with smooth steering {:.1f} m",
                      paths[0].length(), paths[1].length(), paths[2].length());
      scene.detail =
          "Lines and tightest turns are shortest, but the steering has to jump between them. Dashes are driven in "
          "reverse.";
    } else if (fleet_.task() == Task::kRing) {
      scene.headline =
          fmt::format("{} gains: the robots are {:.2f} m and {:.0f}° from the goal",
                      fleet_.gains().stable() ? "Stable" : "Unstable", closed.distance, closed.heading / kDegree);
      const double rate = fleet_.gains().slowest_rate();
      scene.detail =
          rate < 0
              ? fmt::format(
                    "Near the goal the slowest error halves every {:.2f} s. A robot with the goal behind it reverses.",
                    std::log(0.5) / rate)
              : "Near the goal at least one error does not die away.";
    } else {
      constexpr std::array kSources{"the true pose", "a particle filter's estimate",
                                    "dead reckoning, which has the same faults"};
      scene.headline = fmt::format("The open loop is {:.2f} m from the goal, and feedback {:.2f} m",
                                   fleet_.error(fleet_.open_loop(), tick_).distance, closed.distance);
      scene.detail =
          fmt::format("The open loop plays back a {} path and never looks. Feedback steers by {}.",
                      kPathNames.at(fleet_.chosen_path()), kSources.at(static_cast<std::size_t>(fleet_.feedback())));
    }
  }

 private:
  [[nodiscard]] Box bounds() const {
    Box box;
    for (const Drive& drive : fleet_.closed_loop()) box.include(drive.poses[0].position);
    box.include(fleet_.goal().position);
    for (std::size_t kind = 0; kind < 3; ++kind) {
      if (fleet_.task() == Task::kRing || (fleet_.task() == Task::kRace && kind != fleet_.chosen_path())) continue;
      const control::CarPath& path = fleet_.paths().at(kind);
      for (int i = 0; i <= 20; ++i) box.include(path.at(path.length() * i / 20).pose.position);
    }
    if (fleet_.feedback() == Feedback::kFilter) {
      for (const Vec2 place : fleet_.landmarks()) box.include(place);
    }
    return box.grown(0.3 + 0.08 * box.size().norm());
  }

  /// One line for what is driven forwards, and a dashed one for the rest.
  static std::vector<scene::Path> lines_of(const control::CarPath& path, scene::Stroke stroke) {
    std::vector<scene::Path> lines{{{}, stroke}, {{}, {stroke.width, stroke.opacity, true}}};
    Pose pose = path.start;
    for (const control::PathSegment& segment : path.segments) {
      const control::CarPath piece{pose, {segment}};
      auto& points = lines[segment.length < 0 ? 1 : 0].points;
      for (int i = 0; i <= 48; ++i) points.emplace_back(piece.at(piece.length() * i / 48).pose.position);
      points.emplace_back(kGap, kGap);
      pose = segment.after(pose);
    }
    return lines;
  }

  [[nodiscard]] Layer drives(const char* name, Role role, const std::vector<Drive>& all) const {
    const bool few = all.size() <= 12;
    Layer layer{name, role};
    for (const Drive& drive : all) {
      scene::Path& path = layer.paths.emplace_back(scene::Path{{}, {few ? 2.25F : 1.25F, few ? 1 : 0.55F}});
      for (const std::size_t i : spread_indices(tick_ + 1, kPathPoints))
        path.points.emplace_back(drive.poses[i].position);
      layer.markers.push_back(vehicle_marker(drive.poses[tick_], few ? 0.9F : 0.7F));
      if (fleet_.task() == Task::kRing) layer.markers.push_back(vehicle_marker(drive.poses[0], 0.7F));
    }
    return layer;
  }

  [[nodiscard]] scene::Plot over_time(const char* title, const char* unit) const {
    return timed_plot(title, unit, static_cast<double>(fleet_.last_tick()) * Fleet::kTick);
  }

  template <class Value>
  static scene::Series timed(const char* name, Role role, std::size_t ticks, Value value) {
    return series_of(name, role, ticks, [&](std::size_t i) {
      return Vec2{static_cast<double>(i) * Fleet::kTick, value(i)};
    });
  }

  const Fleet& fleet_;
  double time_;
  std::size_t tick_;
};

}  // namespace

scene::Scene draw(const Fleet& fleet, const scene::View& view) {
  const Painter painter(fleet, view.time);
  scene::Scene scene;
  painter.describe(scene);
  scene.stage = painter.plan();
  if (fleet.task() == Task::kPaths) {
    scene.plots = {
        painter.path_plot("Curvature", "1/m", [](const control::CarPath::Sample& at) { return at.curvature; }),
        painter.path_plot("Heading", "rad",
                          [](const control::CarPath::Sample& at) { return at.pose.heading.radians(); })};
    scene.tables = {painter.path_table()};
    return scene;
  }
  choose_tab(scene, view,
             fleet.task() == Task::kRace ? std::vector<std::string>{"Result", "Gains"}
                                         : std::vector<std::string>{"Gains", "Result"});
  if (scene.tab == "Gains") {
    scene.plots = {painter.stability_plot(), painter.polar_plot()};
  } else {
    scene.plots = {painter.innovation_plot(), painter.command_plot("Speed", "m/s", &control::Velocity::speed),
                   painter.command_plot("Turn rate", "rad/s", &control::Velocity::turn_rate)};
  }
  return scene;
}

}  // namespace driftlab::control_lab
