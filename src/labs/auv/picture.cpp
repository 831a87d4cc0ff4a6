#include "labs/auv/picture.hpp"

#include <fmt/core.h>

namespace driftlab::auv_lab {
namespace {

using scene::Role;

class Plotter {
 public:
  Plotter(const Subject& subject, const std::string& title, const std::string& unit, bool from_zero = false)
      : subject_(&subject),
        plot_{.title = title,
              .x_label = "time (s)",
              .y_label = unit,
              .x_high = static_cast<float>(subject.mission.survey().measurements().back().time),
              .from_zero = from_zero} {}

  /// `value` takes a frame's number.
  template <class Value>
  Plotter& fixes(const std::string& name, Role role, Value value, scene::Stroke stroke = {}) {
    scene::Series series{name, role, {{}, stroke}};
    for (std::size_t i = 0; i <= subject_->frame; ++i) {
      series.path.points.emplace_back(subject_->mission.fixes()[i].time, static_cast<double>(value(i)));
    }
    plot_.series.push_back(std::move(series));
    return *this;
  }

  template <class Value>
  Plotter& moments(const std::string& name, Role role, Value value, scene::Stroke stroke = {}) {
    scene::Series series{name, role, {{}, stroke}};
    const auto& all = subject_->mission.survey().moments();
    for (std::size_t i = 0; i < all.size() && all[i].time <= subject_->time; i += 5) {
      series.path.points.emplace_back(all[i].time, value(all[i]));
    }
    plot_.series.push_back(std::move(series));
    return *this;
  }

  [[nodiscard]] scene::Plot plot() const { return plot_; }

 private:
  const Subject* subject_;
  scene::Plot plot_;
};

scene::Plot error_plot(const Subject& subject) {
  Plotter plotter(subject, "Error", "m");
  for (const Navigator navigator : {kDeadReckoning, kStatic, kAdaptive}) {
    // Dead reckoning is a hundred times worse, so the axis is logarithmic, and starts at a hand's breadth.
    const auto error = [&](std::size_t i) { return std::max(subject.mission.error(navigator, i), 0.1); };
    plotter.fixes(look_of(navigator).name, look_of(navigator).role, error);
  }
  scene::Plot plot = plotter.plot();
  plot.logarithmic = true;
  return plot;
}

scene::Plot current_plot(const Subject& subject, bool east) {
  const auto& fixes = subject.mission.fixes();
  return Plotter(subject, east ? "Current, east" : "Current, north", "m/s")
      .moments("Truth", Role::kTruth,
               [&](const sim::SurveyMoment& m) { return east ? m.sea.current.x : m.sea.current.y; })
      .fixes("Static", Role::kBaseline, [](std::size_t) { return 0; })
      .fixes("Adaptive", Role::kEstimate,
             [&](std::size_t i) { return east ? fixes[i].model.current_x : fixes[i].model.current_y; })
      .plot();
}

scene::Plot speed_plot(const Subject& subject) {
  const Mission& mission = subject.mission;
  const auto learned = [&](std::size_t i) {
    const Fix& fix = mission.fixes()[i];
    return i == 0 ? NAN : models::MotionModel(fix.model, fix.control).mean().forward / fix.control.duration;
  };
  return Plotter(subject, "Speed in the water", "m/s")
      .moments("6-DOF", Role::kTruth, [](const sim::SurveyMoment& m) { return m.state.velocity[0]; })
      .moments("Table", Role::kBaseline,
               [&](const sim::SurveyMoment& m) { return mission.speed_table().speed_at(m.controls.propeller); })
      .fixes("Adaptive", Role::kEstimate, learned)
      .plot();
}

std::vector<scene::Plot> vehicle_plots(const Subject& subject) {
  return {
      speed_plot(subject),
      Plotter(subject, "Depth", "m")
          .moments("Ordered", Role::kSensor, [](const sim::SurveyMoment& m) { return m.ordered_depth; }, {2, 1, true})
          .moments("Truth", Role::kTruth, [](const sim::SurveyMoment& m) { return m.state.position.z(); })
          .plot(),
      Plotter(subject, "Angles", "°")
          .moments("Rudder", Role::kOracle, [](const sim::SurveyMoment& m) { return m.controls.rudder / kDegree; })
          .moments("Elevator", Role::kSmoothed,
                   [](const sim::SurveyMoment& m) { return m.controls.elevator / kDegree; })
          .moments("Pitch", Role::kTruth, [](const sim::SurveyMoment& m) { return m.state.pitch() / kDegree; })
          .plot()};
}

scene::Plot landmark_plot(const Subject& subject) {
  return Plotter(subject, "Landmarks found again", "count", /*from_zero=*/true)
      .fixes("SIFT", Role::kEstimate, [&](std::size_t i) { return subject.mission.fixes()[i].landmarks; })
      .plot();
}

void describe(const Subject& subject, scene::Scene& scene) {
  const Mission& mission = subject.mission;
  const double distance = mission.survey().moment_at(subject.fix().time).distance;
  const auto error = [&](Navigator navigator) { return mission.error(navigator, subject.frame); };
  scene.headline = subject.frame == 0
                       ? "Where does the current take an AUV that has no map?"
                       : fmt::format("After {:.0f} m, dead reckoning is {:.1f} m off and the learner {:.1f} m",
                                     distance, error(kDeadReckoning), error(kAdaptive));
  const Fix& fix = subject.fix();
  const std::string senses = fix.landmarks > 0
                                 ? fmt::format("{} landmarks{}", fix.landmarks, fix.dvl ? " and the DVL" : ", no DVL")
                             : fix.dvl ? "no landmarks, but the DVL"
                                       : "no landmarks and no DVL, so the model alone";
  scene.detail = subject.frame == 0 ? "It knows its propeller's speed, a gyro, a compass and what its sonar sees."
                                    : fmt::format("With a static model the same filter is {:.1f} m off. Now: {}.",
                                                  error(kStatic), senses);
}

void add_events(const Mission& mission, scene::Scene& scene) {
  const sim::AuvSurveyOptions& options = mission.options().survey;
  const double end = mission.survey().measurements().back().time;
  if (options.change_time < end) scene.events.push_back({static_cast<float>(options.change_time), "water changes"});
  if (options.dvl_until > 0 && options.dvl_until < end)
    scene.events.push_back({static_cast<float>(options.dvl_until), "DVL lost"});
  bool over_mud = false;
  for (const sim::SurveyMeasurements& read : mission.survey().measurements()) {
    const sim::Mud& mud = mission.survey().mud();
    const bool now = (mission.survey().moment_at(read.time).pose() * Vec2{15, 0} - mud.centre).norm() < mud.radius - 5;
    if (now && !over_mud) scene.events.push_back({static_cast<float>(read.time), "mud"});
    over_mud = now;
  }
  std::sort(scene.events.begin(), scene.events.end(), [](const auto& a, const auto& b) { return a.time < b.time; });
}

}  // namespace

Look look_of(Navigator navigator) {
  return std::array<Look, kNavigators>{
      {{"Dead reckoning", Role::kSmoothed}, {"Static", Role::kBaseline}, {"Adaptive", Role::kEstimate}}}
      .at(navigator);
}

scene::Scene draw(const Mission& mission, const scene::View& view, sonar_lab::LightTable& table) {
  const auto& fixes = mission.fixes();
  const auto after =
      std::partition_point(fixes.begin() + 1, fixes.end(), [&](const Fix& f) { return f.time <= view.time + 1e-6; });
  const Subject subject{mission, view.time, static_cast<std::size_t>(after - fixes.begin() - 1)};

  scene::Scene scene;
  describe(subject, scene);
  add_events(mission, scene);
  scene.tabs = {"Survey", "Vehicle", "Sonar", "Learning"};
  scene.tab = std::count(scene.tabs.begin(), scene.tabs.end(), view.tab) > 0 ? view.tab : scene.tabs[0];
  if (scene.tab == "Survey") {
    scene.stage = draw_map(subject);
    scene.side_views.emplace_back(draw_vehicle(subject));
    scene.plots = {error_plot(subject)};
  } else if (scene.tab == "Vehicle") {
    scene.stage = draw_vehicle(subject);
    scene.plots = vehicle_plots(subject);
  } else if (scene.tab == "Sonar") {
    // The frame after the cursor is the one that the mission has just worked on, and still holds.
    scene.stage =
        table.matches(mission.pair(std::min(subject.frame + 1, mission.survey().measurements().size() - 1)), false);
    scene.plots = {landmark_plot(subject), error_plot(subject)};
  } else {
    scene.stage = draw_map(subject);
    scene.plots = {current_plot(subject, true), current_plot(subject, false), speed_plot(subject)};
  }
  return scene;
}

}  // namespace driftlab::auv_lab
