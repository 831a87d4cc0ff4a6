#include "driftlab/sonar/motion_learning.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/landmarks/mapless_filter.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kFewestLearningSteps = 8;
constexpr std::size_t kMostLearningSteps = 400;

std::optional<models::Control> control_between(const Reference& reference, std::size_t from, std::size_t to) {
  const Reference::AtFrame& first = reference.frames[from];
  const Reference::AtFrame& last = reference.frames[to];
  if (!first.odometry || !last.odometry || !(last.time > first.time)) return std::nullopt;
  const Pose moved = first.odometry->inverse() * *last.odometry;
  const double turn = moved.heading.radians();
  const Vec2 along_chord = rotated(moved.position, Angle(-turn / 2));
  return models::Control{along_chord.x / models::chord_ratio(turn), turn, last.time - first.time, along_chord.y};
}

/// Steps within one key frame's reach share its speckle, so only those from key frame to key frame are independent.
std::vector<landmarks::StepMeasurements> measured_steps(const Odometer& odometer, const Reference& reference,
                                                        Angle ahead) {
  const Angle to_vehicle(-ahead.radians());
  const Eigen::Matrix3d turn = planar_rotation(to_vehicle);
  std::vector<landmarks::StepMeasurements> steps;
  for (std::size_t i = 1; i < odometer.records().size(); ++i) {
    const Odometer::Record& record = odometer.records()[i];
    const auto control = record.matched && record.key ? control_between(reference, record.from, i) : std::nullopt;
    if (!control) continue;
    const auto& [mean, covariance] = record.link;
    steps.push_back({reference.frames[i].time,
                     *control,
                     {{{rotated(mean.position, to_vehicle), mean.heading}, turn * covariance * turn.transpose()}},
                     // It keeps the filter in the track's own axes, in which the current is given.
                     odometer.chain().poses()[i].heading + ahead.radians()});
  }
  return steps;
}

std::vector<Vec2> dead_reckoning(const models::MotionParameters& model, const Reference& reference, std::size_t frames,
                                 Angle ahead) {
  Pose pose{{}, ahead};
  std::vector<Vec2> track{pose.position};
  for (std::size_t i = 1; i < frames; ++i) {
    if (const auto control = control_between(reference, i - 1, i))
      pose = models::MotionModel(model, *control).predict(pose);
    track.push_back(pose.position);
  }
  return track;
}

}  // namespace

std::optional<LearnedMotion> learn_motion(const Odometer& odometer, const Reference& reference, Angle ahead) {
  std::vector<landmarks::StepMeasurements> steps = measured_steps(odometer, reference, ahead);
  if (steps.size() < kFewestLearningSteps) return std::nullopt;
  steps.resize(std::min(steps.size(), kMostLearningSteps));
  LearnedMotion learned{.steps = steps.size()};
  const auto count = static_cast<double>(steps.size());
  for (const landmarks::StepMeasurements& step : steps) {
    learned.usual.distance += square(step.control.speed()) / count;
    learned.usual.turn += square(step.control.turn_rate()) / count;
  }
  learned.usual = {std::sqrt(learned.usual.distance), std::sqrt(learned.usual.turn)};

  // Before any data: a tenth of the motion is noise.
  const double still = square(0.02 * learned.usual.distance) + 1e-8;
  const models::MotionParameters guess{{0.01, 0, still}, {0, 0.01, square(0.5 * kDegree)}, {0.0025, 0, still}};
  landmarks::MaplessOptions options{.particles = 100, .start = {{}, ahead}, .compass_noise = 2 * kDegree};
  options.learning = {.guess = {guess, {}}, .deviations = landmarks::prior_deviations(learned.usual.distance)};
  // A step is measured from end to end, which cannot show a delay.
  options.learning->deviations.value()[landmarks::kDelay] = 0;
  learned.model = guess;
  // The first pass draws its early steps by the guess, and the second by what the first has learned.
  for (std::uint32_t pass = 0; pass < 2; ++pass) {
    landmarks::MaplessFilter filter(options, learned.model, Random(pass));
    for (const landmarks::StepMeasurements& step : steps) filter.step(step);
    learned.model = filter.model();
  }
  learned.deviation = models::MotionModel(learned.model, learned.usual).deviation();
  learned.by_log = dead_reckoning({}, reference, odometer.records().size(), ahead);
  learned.by_model = dead_reckoning(learned.model, reference, odometer.records().size(), ahead);
  return learned;
}

}  // namespace driftlab::sonar
