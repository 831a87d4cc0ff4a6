#include "labs/adaptive/picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/text/text.hpp"

namespace driftlab::adaptive_lab {
namespace {

/// `measure` is the subject of the sentence: the error, or the innovation where there is no truth.
std::string verdict(const Subject& subject, const std::string& measure, double without, double with) {
  const char* const so_far = subject.comparison.finished() ? "" : " so far";
  if (subject.comparison.learning() == Learning::kOff) {
    return fmt::format("Learning is off: {} is {}{}", measure, metres(with), so_far);
  }
  if (const auto& batch = subject.comparison.batch();
      batch && batch->iterations().empty() && batch->solution() == nullptr) {
    return fmt::format("Stopped before anything was learned: {} is {}{}", measure, metres(with), so_far);
  }
  if (std::abs(with - without) < 0.05 * without) {
    return fmt::format("Little to gain{}: {} is {} with learning, {} without", so_far, measure, metres(with),
                       metres(without));
  }
  return fmt::format("Learning {} {} from {} to {}{}", with < without ? "cut" : "raised", measure, metres(without),
                     metres(with), so_far);
}

std::string headline(const Subject& subject) {
  if (subject.comparison.preparing()) return "Learning from the whole run: filter, smooth, refit, repeat";
  if (subject.scores.misfit && subject.view.time > subject.recording().duration / 4) {
    return "The observations do not fit: check the map, the units and the clock";
  }
  const auto& [rmse, innovation] = std::pair(subject.scores.rmse, subject.scores.mean_innovation);
  if (rmse[kAdaptive] && rmse[kStatic]) return verdict(subject, "the error", *rmse[kStatic], *rmse[kAdaptive]);
  if (innovation[kAdaptive] && innovation[kStatic])
    return verdict(subject, "the mean innovation", *innovation[kStatic], *innovation[kAdaptive]);
  return subject.comparison.learning() == Learning::kOff ? "The filter keeps its starting model"
                                                         : "Three filters, the same data: only the blue one learns";
}

std::string simulation_detail(const Subject& subject) {
  const auto oracle = subject.scores.rmse[kOracle];
  if (!oracle) return fmt::format("The error is scored from {:g} s on.", subject.scores.from);
  return fmt::format("Root mean square from {:g} s on. The oracle, which is told the true parameters, has {}.",
                     subject.scores.from, metres(*oracle));
}

std::string log_detail(const Subject& subject) {
  const Recording& recording = subject.recording();
  const std::map<std::string, std::string> names{{"plaza", "Plaza"},
                                                 {"mrclam", "MRCLAM"},
                                                 {"driftlab", "Driftlab log"},
                                                 {"tables", "Your tables"},
                                                 {"graph", "Graph"}};
  std::string detail = names.at(recording.format);
  if (recording.robot != 0) detail += fmt::format(", robot {}", recording.robot);
  detail += ".";
  if (auto found = findings_of(subject.assessment); !found.empty() && !subject.scores.misfit) {
    found.resize(std::min<std::size_t>(found.size(), 3));  // the report has them all
    detail += fmt::format(" Learned: {}.", io::joined(found, ", "));
  }
  if (const auto drift = subject.scores.dead_reckoning_rmse) {
    detail += fmt::format(" Dead reckoning is off by {}.", metres(*drift));
  } else if (recording.truth.empty()) {
    detail += " With no ground truth, the measure is the innovation: how far each observation is from its prediction.";
  }
  return detail;
}

}  // namespace

std::size_t Subject::moment() const {
  const auto& moments = comparison.moments();
  const auto found = std::lower_bound(moments.begin(), moments.end() - 1, view.time - 1e-9,
                                      [](const Moment& moment, double time) { return moment.time < time; });
  return static_cast<std::size_t>(found - moments.begin());
}

std::string landmark_handle(std::size_t index) {
  return fmt::format("landmark-{}", index + 1);
}

std::string contender_name(const Subject& subject, Contender contender) {
  if (contender == kAdaptive) return subject.comparison.learning() == Learning::kOff ? "Estimate" : "Adaptive";
  if (contender == kEkf || subject.comparison.learns_map()) return "EKF";
  return contender == kStatic ? "Static" : "Oracle";
}

scene::Role contender_role(Contender contender) {
  return std::array{scene::Role::kEstimate, scene::Role::kBaseline, scene::Role::kRival, scene::Role::kOracle}.at(
      contender);
}

scene::Scene draw(const Subject& subject) {
  scene::Scene scene;
  scene.headline = headline(subject);
  scene.detail = subject.recording().simulated() ? simulation_detail(subject) : log_detail(subject);
  scene.stage = draw_world(subject);
  scene.events = subject.recording().events;
  for (const Moment& moment : subject.comparison.moments()) {
    if (moment.filters[kAdaptive].report.relocated) {
      scene.events.push_back({static_cast<float>(moment.time), "found again"});
    }
  }
  draw_plots(subject, scene);
  return scene;
}

}  // namespace driftlab::adaptive_lab
