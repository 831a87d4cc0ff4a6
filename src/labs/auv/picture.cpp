#include "labs/auv/picture.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "labs/auv/scores.hpp"
#include "labs/shared/drawing.hpp"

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
              .x_high = static_cast<float>(subject.mission.duration()),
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

scene::Grid coefficient_table(const Subject& subject) {
  scene::Grid grid{{"Over the truth", "First guess", "Learned"}};
  const Fix& fix = subject.fix();
  for (std::size_t i = 0; i < fix.deviations.size(); ++i) {
    const auto& [key, label, field] = control::AuvIdentifier::kCoefficients.at(i);
    const double truth = models::AuvParameters{}.*field;
    const double ratio = fix.coefficients.*field / truth;
    grid.rows.push_back({"",
                         {label, fmt::format("{:.2f}", Mission::guessed_coefficients().*field / truth),
                          2 * fix.deviations.at(i) < kLearnedWithin
                              ? fmt::format("{:.2f} ± {:.2f}", ratio, 2 * fix.deviations.at(i) * ratio)
                              : "cannot tell"}});
  }
  return grid;
}

void draw_dynamics(const Subject& subject, scene::Scene& scene) {
  const BlindErrors blind = blind_errors(subject.mission, subject.frame + 1);
  scene.stage = draw_map(subject);
  scene.tables = {coefficient_table(subject)};
  scene.plots = {Plotter(subject, "Error while blind", "m", /*from_zero=*/true)
                     .fixes("Speed table", Role::kEstimate, [&](std::size_t i) { return blind.by_table[i]; })
                     .fixes("Dynamics", Role::kOracle, [&](std::size_t i) { return blind.by_dynamics[i]; })
                     .plot()};
  const auto& deviations = subject.fix().deviations;
  scene.headline = fmt::format(
      "The manoeuvres have shown {} of the vehicle's {} coefficients to within 15%",
      std::count_if(deviations.begin(), deviations.end(), [](double each) { return 2 * each < kLearnedWithin; }),
      deviations.size());
  scene.detail = fmt::format(
      "With no landmarks, the learned dynamics have strayed by up to {:.1f} m, and the learned speed table by {:.1f} "
      "m.",
      quantile(blind.by_dynamics, 1), quantile(blind.by_table, 1));
}

void describe(const Subject& subject, scene::Scene& scene) {
  const Mission& mission = subject.mission;
  const double distance = mission.survey().moment_at(subject.fix().time).distance;
  const auto error = [&](Navigator navigator) { return mission.error(navigator, subject.frame); };
  scene.headline =
      subject.frame == 0
          ? "Where does the current take an AUV that has no map?"
          : fmt::format("After {:.0f} m, the filter is {:.1f} m off with a fixed model and {:.1f} m with a learned one",
                        distance, error(kStatic), error(kAdaptive));
  const Fix& fix = subject.fix();
  const std::string senses = fix.landmarks > 0
                                 ? fmt::format("{} landmarks{}", fix.landmarks, fix.dvl ? " and the DVL" : ", no DVL")
                             : fix.dvl ? "no landmarks, but the DVL"
                                       : "no landmarks and no DVL, so the model alone";
  scene.detail = subject.frame == 0 ? "It knows its propeller's speed, a gyro, a compass and what its sonar sees."
                                    : fmt::format("Dead reckoning, which has no sonar, is {:.1f} m off. Now: {}.",
                                                  error(kDeadReckoning), senses);
  if (const auto& lanes = mission.options().survey.lanes; lanes && subject.frame > 0) {
    scene.headline =
        fmt::format("The sonar has seen {:.0f}% of the planned area, from {:.1f} m off its lanes",
                    100 * coverage(mission, *lanes, subject.frame + 1), off_lane(mission, *lanes, subject.frame + 1));
    scene.detail = fmt::format("It steers by the navigator “{}”. Loops closed between lanes: {}.",
                               look_of(mission.options().steered_by).name, fix.loops);
  }
}

void add_events(const Mission& mission, scene::Scene& scene) {
  const sim::AuvSurveyOptions& options = mission.options().survey;
  const double end = mission.duration();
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
  std::vector<std::string> tabs{"Survey", "Vehicle", "Sonar", "Learning"};
  if (mission.options().learn_dynamics) tabs.insert(tabs.begin(), "Dynamics");
  choose_tab(scene, view, tabs);
  if (scene.tab == "Dynamics") {
    draw_dynamics(subject, scene);
  } else if (scene.tab == "Survey") {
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
