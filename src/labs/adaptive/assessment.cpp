#include "labs/adaptive/assessment.hpp"

#include <algorithm>

#include "driftlab/landmarks/joint/uncertainty.hpp"

namespace driftlab::adaptive_lab {
namespace {

constexpr double kZ = 1.96;

/// The interval is the joint filter's. If the value is the particle filter's, it is stretched to lie round both.
void add_interval(Assessment& assessment, const ModelField& field, const models::RobotModel& model,
                  const landmarks::JointSolution& solution) {
  const auto scaled = [&](const models::RobotModel& each) {
    return field.positive ? std::log(std::max(field.value(each), 1e-30)) : field.value(each);
  };
  const landmarks::Uncertainty uncertainty = landmarks::uncertainty_of(scaled, solution);
  if (uncertainty.prior_deviation == 0) return;
  std::optional<Interval>& interval = assessment.intervals[field.key];
  if (!uncertainty.shown()) return;
  const double low = std::min(scaled(model), scaled(solution.model)) - kZ * uncertainty.deviation;
  const double high = std::max(scaled(model), scaled(solution.model)) + kZ * uncertainty.deviation;
  interval = field.positive ? Interval{field.value(model), std::exp(low), std::exp(high)}
                            : Interval{field.value(model), low, high};
}

}  // namespace

Assessment::Assessment(const Comparison& comparison, const Usage& usage) {
  const Recording& recording = comparison.recording();
  const models::RobotModel model = comparison.model();
  const landmarks::JointSolution* const solution = comparison.solution();
  if (!recording.simulated()) {
    landmarks =
        landmarks::misfit_landmarks(recording.steps, comparison.smoothed(), model.sensor, recording.landmarks_by_id());
  }
  if (solution == nullptr || comparison.learning() == Learning::kOff) return;

  for (const ModelField& field : usage.all_fields()) add_interval(*this, field, model, *solution);
  const double rate = model.sensor.outlier_rate;
  const auto outliers = static_cast<std::size_t>(std::lround(rate * static_cast<double>(usage.observations)));
  const Interval share = share_interval(outliers, usage.observations);
  intervals["outlier_rate"] = Interval{rate, std::min(share.low, rate), std::max(share.high, rate)};

  if (recording.simulated()) return;
  motions = solution->misfits;
  std::sort(motions.begin(), motions.end(), [](const auto& a, const auto& b) { return a.deviations > b.deviations; });
}

}  // namespace driftlab::adaptive_lab
