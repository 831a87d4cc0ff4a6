#include "labs/docking/picture.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/drawing.hpp"

namespace driftlab::docking_lab {
namespace {

using scene::Layer;
using scene::Role;
using Loop = control::Pilot::Loop;

Role role_of(const Contender& contender) {
  const bool rejects = contender.scenario.pilot.rejection;
  return contender.learner ? (rejects ? Role::kOracle : Role::kSmoothed) : rejects ? Role::kEstimate : Role::kBaseline;
}

scene::Plot table_plot(const control::Sarsa& learner) {
  scene::Plot plot = plain_plot("Q table", "action", "pixel error", -204, 204);
  plot.y_low = -1.02F;
  plot.y_high = 1.02F;
  const auto [low, high] = std::minmax_element(learner.table().pixels.begin(), learner.table().pixels.end());
  plot.pictures = {heat_picture(learner.table(), {{-204, -1.02}, {204, 1.02}}, *low, *high)};
  plot.pictures[0].crisp = true;
  plot.scale = {"Value", fmt::format("{:.0f}", *low), fmt::format("{:.0f}", *high)};
  plot.series = {series_of("Best action", Role::kBaseline, control::Sarsa::kCount, [&](std::size_t i) {
    return Vec2{8 * static_cast<double>(i) - 200, control::Sarsa::turn_of(learner.best_action(static_cast<int>(i)))};
  })};
  return plot;
}

/// The running mean over twenty episodes.
scene::Plot learning_plot(const Study& study, const char* title, const char* unit, double Outcome::*field) {
  scene::Plot plot = plain_plot(
      title, unit, "episode", 0,
      static_cast<double>(std::max({study.episodes(), study.contenders()[0].episodes.size(), std::size_t{1}})));
  plot.from_zero = true;
  for (const Contender& contender : study.contenders()) {
    if (!contender.learner) continue;
    plot.series.push_back(
        series_of(contender.name, role_of(contender), contender.episodes.size(), [&](std::size_t last) {
          // The first few share one mean: a single lucky episode would look like a peak from which it fell.
          const std::size_t count = std::min<std::size_t>(contender.episodes.size(), 20);
          const std::size_t end = std::max(last + 1, count);
          double mean = 0;
          for (std::size_t i = end - count; i < end; ++i)
            mean += contender.episodes[i].*field / static_cast<double>(count);
          return Vec2{static_cast<double>(last + 1), mean};
        }));
  }
  return plot;
}

std::string with_reach(const Interval& interval, int decimals) {
  if (std::isnan(interval.value)) return "–";
  if (std::isnan(interval.high)) return fmt::format("{:.{}f}", interval.value, decimals);
  return fmt::format("{:.{}f} ± {:.{}f}", interval.value, decimals, interval.high - interval.value, decimals);
}

scene::Grid trials_table(const Study& study) {
  scene::Grid grid{{"95% intervals", "Docked", "Time (s)", "Error (px)"}};
  for (const Contender& contender : study.contenders()) {
    const Interval success = contender.success();
    grid.rows.push_back(
        {"",
         {contender.name,
          contender.trials.empty() ? "–"
                                   : fmt::format("{:.0f}–{:.0f}%", 100 * std::abs(success.low), 100 * success.high),
          with_reach(mean_interval(contender.times()), 1), with_reach(contender.pixel_error(), 1)}});
  }
  return grid;
}

/// The share of the trials that are at or below each value.
scene::Plot trials_plot(const Study& study, const char* title, const char* label, double Outcome::*field) {
  scene::Plot plot = plain_plot(title, "% of trials", label, 0, 1);
  plot.y_high = 100;
  for (const Contender& contender : study.contenders()) {
    std::vector<double> values;
    for (const Outcome& trial : contender.trials) {
      if (trial.kind == Outcome::Kind::kDocked) values.push_back(trial.*field);
    }
    std::sort(values.begin(), values.end());
    plot.x_high = std::max(plot.x_high, static_cast<float>(1.1 * quantile(values, 1)));
    plot.series.push_back(series_of(contender.name, role_of(contender), 2 * values.size(), [&](std::size_t i) {
      const std::size_t below = (i + 1) / 2;
      return Vec2{values[i / 2], 100 * static_cast<double>(below) / static_cast<double>(contender.trials.size())};
    }));
  }
  return plot;
}

class TrialPainter {
 public:
  TrialPainter(const Trial& trial, double time, double duration)
      : trial_(trial),
        duration_(duration),
        tick_(std::min<std::size_t>(std::lround(time / models::kBoatTick), trial.moments().size() - 1)),
        now_(trial.moments()[tick_]) {}

  [[nodiscard]] const Look* look() const {
    return now_.looks > 0 && trial_.scenario().rendered ? &trial_.looks()[now_.looks - 1] : nullptr;
  }

  [[nodiscard]] scene::World plan() const {
    const Trial::Moment& first = trial_.moments()[0];
    Box bounds;
    for (const Vec2 place : {first.boat.pose.position, first.target.position,
                             first.target.position + trial_.sea().current(3) * (trial_.scenario().distance + 3),
                             now_.boat.pose.position, now_.target.position})
      bounds.include(place);
    scene::World world = world_of("plan", bounds.grown(1.1));
    Layer boat{"Boat", Role::kEstimate, true, {{}}};
    Layer target{"Target", Role::kBaseline, true, {{}}};
    for (const std::size_t i : spread_indices(tick_ + 1, 300)) {
      boat.paths[0].points.emplace_back(trial_.moments()[i].boat.pose.position);
      target.paths[0].points.emplace_back(trial_.moments()[i].target.position);
    }
    const Pose& pose = now_.boat.pose;
    add_hull(boat, pose);
    add_hull(target, now_.target);
    for (const auto& [side, thrust] : {std::pair{1, now_.boat.thrust.port}, {-1, now_.boat.thrust.starboard}})
      boat.paths.push_back({{pose * Vec2{-0.34, side * models::BoatModel::kArm},
                             pose * Vec2{-0.34 - 0.04 * thrust, side * models::BoatModel::kArm}},
                            {4, 0.6F}});
    const Vec2 eye = pose * Vec2{-models::BoatCamera::kAft, 0};
    const double half = 1.2 * models::BoatCamera::kWidth / models::BoatCamera::kFocal;
    boat.paths.push_back({{eye, pose * Vec2{2.4, half}, pose * Vec2{2.4, -half}, eye}, {1, 0.25}, 0.07F});
    world.layers = {{.name = "Target by GPS",
                     .role = Role::kSensor,
                     .markers = {{scene::Marker::Shape::kFlag, now_.believed, 0, 1, "by GPS"}}},
                    target,
                    boat};
    const Vec2 current = trial_.sea().current(static_cast<double>(tick_) * models::kBoatTick);
    if (current.norm() > 0) {
      world.layers.push_back({.role = Role::kSensor,
                              .markers = {{scene::Marker::Shape::kArrow, bounds.low + Vec2{0.5, -0.8},
                                           static_cast<float>(current.direction().radians()), 1,
                                           fmt::format("current {:.2f} m/s", current.norm())}}});
    }
    return world;
  }

  template <class Value>
  [[nodiscard]] scene::Series over_time(const char* name, Role role, Value value) const {
    return series_of(name, role, tick_ + 1, [&](std::size_t i) {
      return Vec2{static_cast<double>(i) * models::kBoatTick, value(trial_.moments()[i])};
    });
  }

  [[nodiscard]] scene::Plot pixel_plot() const {
    scene::Plot plot = timed_plot("Pixel error", "px", duration_);
    plot.series = {series_of("Seen", Role::kOracle, now_.looks,
                             [&](std::size_t i) {
                               const Look& look = trial_.looks()[i];
                               return Vec2{look.shot.time, look.sight ? look.sight->pixels : kGap};
                             },
                             {1.25}),
                   over_time("True", Role::kTruth, [](const Trial::Moment& m) {
                     return std::abs(m.pixels) < models::BoatCamera::kWidth / 2.0 ? m.pixels : kGap;
                   })};
    return plot;
  }

  [[nodiscard]] scene::Plot thrust_plot() const {
    scene::Plot plot = timed_plot("Thrust", "N", duration_);
    plot.series = {
        over_time("Port", Role::kEstimate, [](const Trial::Moment& m) { return m.boat.thrust.port; }),
        over_time("Starboard", Role::kSmoothed, [](const Trial::Moment& m) { return m.boat.thrust.starboard; })};
    return plot;
  }

  [[nodiscard]] scene::Plot shove_plot() const {
    scene::Plot plot = timed_plot("Disturbance ahead", "m/s²", duration_);
    plot.series = {over_time("By the IMU", Role::kEstimate, [](const Trial::Moment& m) { return m.shove; })};
    return plot;
  }

  [[nodiscard]] scene::Grid loops(const Contender& own) const {
    const auto state = [](bool on, const std::string& what) { return on ? what : "off"; };
    const Look* seen = look();
    const bool near = now_.loop == Loop::kSearch || now_.loop == Loop::kVision;
    return {
        {"Loop", "Now"},
        {{"gps", {"Outer: GPS", state(now_.loop != Loop::kVision, near ? "searching" : "approaching")}},
         {"sight", {"Outer: sight", state(now_.loop == Loop::kVision, own.learner ? "SARSA steers" : "PID steers")}},
         {"",
          {"Vision", state(near, seen == nullptr           ? "ideal"
                                 : seen->finding.detection ? "detecting"
                                                           : "tracking")}},
         {"", {"Inner: IMU", own.scenario.pilot.rejection ? "rejecting" : "holding the turn rate"}}},
        now_.loop == Loop::kVision ? "sight" : "gps"};
  }

  [[nodiscard]] std::string headline() const {
    const Outcome& outcome = trial_.outcome();
    if (!trial_.over() || tick_ + 1 < trial_.moments().size()) {
      const double gap = (now_.target.position - now_.boat.pose.position).norm() - 2 * models::BoatModel::kRadius;
      return fmt::format("{:.1f} m to go, {}", gap,
                         now_.loop == Loop::kVision ? "steering by sight"
                         : now_.loop == Loop::kGps  ? "steering by GPS"
                                                    : "looking for the target");
    }
    if (outcome.kind == Outcome::Kind::kTimedOut)
      return fmt::format("It did not reach the target in {:.0f} s", outcome.time);
    const char* what = outcome.kind == Outcome::Kind::kDocked    ? "Docked"
                       : outcome.kind == Outcome::Kind::kTooFast ? "Too fast: it hit"
                                                                 : "Not head on: it glanced off";
    return fmt::format("{} after {:.1f} s, at {:.2f} m/s", what, outcome.time, outcome.contact_speed);
  }

  [[nodiscard]] std::vector<scene::Event> events() const {
    std::vector<scene::Event> events;
    for (std::size_t i = 1; i < trial_.moments().size(); ++i) {
      const bool sees = trial_.moments()[i].loop == Loop::kVision;
      if (sees != (trial_.moments()[i - 1].loop == Loop::kVision))
        events.push_back({static_cast<float>(static_cast<double>(i) * models::kBoatTick),
                          sees ? "Sight takes over" : "Target lost"});
    }
    return events;
  }

 private:
  const Trial& trial_;
  double duration_;
  std::size_t tick_;
  const Trial::Moment& now_;
};

scene::Plot scale_plot() {
  scene::Plot plot = plain_plot("Scale table", "px high", "depth (m)", 0, 7);
  plot.from_zero = true;
  plot.series = {series_of("Tracker", Role::kOracle, scale_table().size(), [](std::size_t i) {
    return Vec2{scale_table()[i].depth, scale_table()[i].height};
  })};
  return plot;
}

/// The mean of each thirtieth of the trials.
scene::Plot change_plot(const Study& study, std::size_t change_at) {
  const std::size_t block = std::max<std::size_t>(4 * change_at / 30, 1);
  scene::Plot plot = plain_plot(fmt::format("Pixel error; the change comes after trial {}", change_at), "px RMS",
                                "trial", 0, 4 * static_cast<double>(change_at));
  plot.from_zero = true;
  for (const Contender& contender : study.contenders()) {
    plot.series.push_back(
        series_of(contender.name, role_of(contender), contender.trials.size() / block, [&](std::size_t i) {
          return Vec2{(static_cast<double>(i) + 0.5) * static_cast<double>(block),
                      contender.pixel_error(i * block, (i + 1) * block).value};
        }));
  }
  return plot;
}

void draw_study(const Study& study, const Contender* learning, scene::Scene& scene) {
  const Contender& own = study.contenders()[0];
  if (scene.tab == "Learning" && learning != nullptr && learning->learner) {
    scene.stage = table_plot(*learning->learner);
    scene.plots = {learning_plot(study, "Reward", "a step", &Outcome::mean_reward),
                   learning_plot(study, "Pixel error", "px RMS", &Outcome::pixel_rms)};
    scene.headline = fmt::format("SARSA's table after {}", io::counted(learning->episodes.size(), "episode"));
    scene.detail =
        "A column is a place of the target in the image, a row a turn, and the boat takes a column's brightest. A "
        "diagonal first table is nearly as good as it gets; a flat one has more to learn.";
    return;
  }
  scene.stage = trials_plot(study, "Pixel error of a trial", "px RMS", &Outcome::pixel_rms);
  scene.plots = {trials_plot(study, "Time to dock", "s", &Outcome::time)};
  scene.tables = {trials_table(study)};
  scene.headline =
      fmt::format("{} docked in {} of {}", own.name, own.times().size(), io::counted(own.trials.size(), "trial"));
  if (!own.times().empty()) scene.headline += fmt::format(", in a median of {:.1f} s", quantile(own.times(), 0.5));
  scene.detail = "Every controller meets the same seas. A curve farther to the left is better.";
  if (const auto change_at = study.change_at()) {
    scene.stage = change_plot(study, *change_at);
    scene.detail = "Every controller meets the same seas, and none is told of the change. A lower curve is better.";
  }
}

}  // namespace

scene::Scene draw(const Study& study, const CameraPainter& camera, const scene::View& view) {
  const Contender& own = study.contenders()[0];
  const Contender* learning = nullptr;
  for (const Contender& contender : study.contenders()) {
    if (contender.learner &&
        (learning == nullptr || (!contender.episodes.empty() && contender.episodes.size() < study.episodes())))
      learning = &contender;
  }
  const Trial* trial = study.shown();
  const bool training = study.status().task.starts_with("Training");
  std::vector<std::string> tabs;
  if (!training && (own.trials.size() > 1 || study.contenders().size() > 1 || trial == nullptr))
    tabs.emplace_back("Trials");
  if (trial != nullptr) tabs.insert(tabs.end(), {"Camera", "Above", "Loops"});
  if (learning != nullptr) tabs.emplace_back("Learning");
  scene::Scene scene;
  choose_tab(scene, view, tabs);
  if (trial == nullptr || scene.tab == "Trials" || scene.tab == "Learning") {
    draw_study(study, learning, scene);
    return scene;
  }

  const TrialPainter painter(*trial, view.time, study.status().duration);
  scene.headline = painter.headline();
  scene.detail =
      fmt::format("{}. GPS is metres off, so the camera has to do the last part, with pictures that are {:.0f} ms old.",
                  own.name, 1000 * own.scenario.pilot.delay);
  scene.events = painter.events();
  const Look* look = painter.look();
  scene.stage = scene.tab == "Above" || look == nullptr ? painter.plan() : camera.view(*look);
  if (scene.tab == "Loops") {
    scene.plots = {painter.thrust_plot(), painter.shove_plot()};
    scene.tables = {painter.loops(own)};
    return scene;
  }
  if (look != nullptr) scene.side_views = {scene.tab == "Above" ? camera.view(*look) : painter.plan()};
  scene.plots = {scene.tab == "Above" && look != nullptr ? scale_plot() : painter.pixel_plot()};
  return scene;
}

}  // namespace driftlab::docking_lab
