#include "labs/sonar/picture.hpp"

namespace driftlab::sonar_lab {
namespace {

using scene::Role;

/// One way of knowing the distance at each frame.
struct Source {
  std::string name;
  Role role;
  std::function<double(std::size_t)> distance;
  scene::Stroke stroke;
};

/// Without a scale the sonar's pixels are put in metres by the reference, if there is one.
bool in_metres(const Subject& subject) {
  return subject.scaled() || subject.run.reference();
}

std::vector<Source> sources_of(const Subject& subject) {
  const sonar::Pipeline& run = subject.run;
  std::vector<Source> sources;
  const auto add = [&](const std::string& name, Role role, auto distance, scene::Stroke stroke) {
    if (!(subject.*distance)(0)) return;
    sources.push_back(
        {name, role, [&subject, distance](std::size_t i) { return (subject.*distance)(i).value_or(0); }, stroke});
  };
  add("Truth", Role::kTruth, &Subject::true_distance, {3.5});
  if (subject.scaled()) add("Navigation", Role::kTruth, &Subject::navigation_distance, {3});
  add("Reference", Role::kOracle, &Subject::reference_distance, {2});
  add("Fused", Role::kSmoothed, &Subject::fused_distance, {2});
  const double scale = subject.scaled() || !run.reference() ? 1 : run.fusion().metres_per_unit;
  for (const sonar::Odometer* odometer : {&run.baseline(), &run.odometer()}) {
    const bool chosen = odometer == &run.odometer();
    sources.push_back({odometer->method() == sonar::MatchMethod::kPhase ? "Phase" : method_name(odometer->method()),
                       chosen ? Role::kEstimate : Role::kBaseline,
                       [&subject, odometer, scale](std::size_t i) { return scale * subject.distance(*odometer, i); },
                       {2}});
  }
  return sources;
}

scene::Plot plot_of(const Subject& subject, const std::string& title, const std::string& unit) {
  return {title, "step", unit, 0, static_cast<float>(std::max<std::size_t>(subject.run.end() - 1, 1))};
}

template <class Value>
void add_series(scene::Plot& plot, const Source& source, std::size_t first, std::size_t last, Value value) {
  scene::Series series{source.name, source.role, {{}, source.stroke}};
  for (std::size_t i = first; i <= last; ++i) series.path.points.emplace_back(static_cast<double>(i), value(i));
  plot.series.push_back(std::move(series));
}

}  // namespace

scene::Plot distance_plot(const Subject& subject, std::size_t frame) {
  scene::Plot plot = plot_of(subject, "Distance", in_metres(subject) ? "m" : "px");
  plot.from_zero = true;
  for (const Source& source : sources_of(subject)) add_series(plot, source, 0, frame, source.distance);
  return plot;
}

scene::Plot step_plot(const Subject& subject, std::size_t frame) {
  scene::Plot plot = plot_of(subject, "Step length", in_metres(subject) ? "m" : "px");
  plot.from_zero = true;
  for (const Source& source : sources_of(subject)) {
    add_series(plot, source, 1, frame, [&](std::size_t i) { return source.distance(i) - source.distance(i - 1); });
  }
  return plot;
}

scene::Plot error_plot(const Subject& subject, std::size_t frame) {
  const std::vector<Source> sources = sources_of(subject);
  scene::Plot plot = plot_of(subject, "Distance less the " + subject.yardstick(0).value().name, "m");
  for (std::size_t k = 1; k < sources.size(); ++k) {
    add_series(plot, sources[k], 0, frame,
               [&](std::size_t i) { return sources[k].distance(i) - sources[0].distance(i); });
  }
  return plot;
}

scene::Plot match_plot(const Subject& subject, std::size_t frame) {
  const sonar::Pipeline& run = subject.run;
  const auto& records =
      (run.odometer().method() == sonar::MatchMethod::kPhase ? run.baseline() : run.odometer()).records();
  scene::Plot plot = plot_of(subject, "Matches", "count");
  plot.from_zero = true;
  add_series(plot, {"Pass the ratio test", Role::kSensor}, 1, frame, [&](std::size_t i) { return records[i].matches; });
  add_series(plot, {"Inliers", Role::kEstimate}, 1, frame, [&](std::size_t i) { return records[i].inliers; });
  return plot;
}

}  // namespace driftlab::sonar_lab
