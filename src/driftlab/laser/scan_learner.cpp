#include "driftlab/laser/scan_learner.hpp"

#include <algorithm>

#include "driftlab/bayes/variance_fit.hpp"
#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

constexpr std::size_t kPaths = 2;
constexpr std::size_t kWindow = 10;
constexpr std::size_t kLag = 2;
constexpr int kPolishMoves = 60;
constexpr std::size_t kMostScans = 400;
/// m or rad. The error of a smaller step is all the map's.
constexpr double kLeastStep = 0.05;
/// In variances. One slipping wheel must not set the alphas for a whole log.
constexpr double kLargestError = 25;

/// A step drives, or turns, if it does much of that or little of the other.
bool drives(const models::OdometryMotion& motion) {
  return std::abs(motion.distance) > std::min(0.1, 2 * std::abs(wrap_angle(motion.turn())));
}
bool turns(const models::OdometryMotion& motion) {
  return std::abs(wrap_angle(motion.turn())) > std::min(0.15, 2 * std::abs(motion.distance));
}

/// Fits two coefficients. Errors are clipped by the last fit, which each round may so exceed many times over.
std::array<double, 2> fit_pair(std::vector<bayes::VarianceSample> samples, const models::VarianceTerms& guess,
                               const models::VarianceTerms& start) {
  for (bayes::VarianceSample& sample : samples)
    sample.squared_error =
        std::min(sample.squared_error, kLargestError * models::variance(start, sample.features) + 1e-4);
  const models::VarianceTerms fitted = bayes::fit_variance(samples, guess, start);
  return {fitted[0], fitted[1]};
}

}  // namespace

ScanLearner::ScanLearner(const models::RangeMap& map, models::ScanModelKind kind, const LaserModel& guess,
                         std::optional<double> memory)
    // A correlation is no density, and has nothing to fit. Its blur is learned as the field's.
    : map_(&map),
      kind_(kind == models::ScanModelKind::kBeam ? kind : models::ScanModelKind::kField),
      guess_(guess),
      memory_(memory) {}

bool ScanLearner::add(const ScanFilter& filter, const ScanReport& report, const models::Scan& scan,
                      const LaserModel& model, Random& random) {
  const std::size_t before = steps_learned_;
  if (report.state != ScanReport::State::kTracking) {
    finish(model, random);
  } else {
    frames_.push_back({filter.cloud(), filter.parents(), report.step});
    scans_.push_back(scan);
    reported_.push_back(report.reported);
    if (frames_.size() > kWindow) settle(kWindow - kLag, model, random);
  }
  return steps_learned_ > before;
}

void ScanLearner::finish(const LaserModel& model, Random& random) {
  if (frames_.size() > 1) settle(frames_.size() - 1, model, random);
  frames_.clear();
  scans_.clear();
  reported_.clear();
}

/// The nearest particle is centimetres from where the scan puts the robot, which would pass for error of the wheels.
/// Metropolis moves, given the poses before and after, draw from the same posterior without that graininess.
void ScanLearner::polish(bayes::Path& path, std::size_t frame, const models::ScanModel& sensor, double independence,
                         Random& random) const {
  const auto log_posterior = [&](const Pose& pose) {
    double sum = independence * sensor.log_likelihood(pose, scans_[frame]);
    if (frame > 0) sum += frames_[frame].motion.log_density(path[frame - 1], pose);
    if (frame + 1 < path.size()) sum += frames_[frame + 1].motion.log_density(pose, path[frame + 1]);
    return sum;
  };
  Pose& pose = path[frame];
  double here = log_posterior(pose);
  for (int move = 0; move < kPolishMoves; ++move) {
    // One coordinate at a time, in the robot's frame, which lies along a corridor more often than not.
    const double step = 0.1 * std::pow(0.04, random.uniform()) * random.normal();
    const Pose tried = pose * (move % 3 == 0   ? Pose{{}, Angle(step / 2)}
                               : move % 3 == 1 ? Pose{{step, 0}}
                                               : Pose{{0, step}});
    const double there = log_posterior(tried);
    if (std::log(random.uniform()) < there - here) {
      pose = tried;
      here = there;
    }
  }
}

void ScanLearner::record_motion(const std::vector<bayes::Path>& paths, std::size_t frame, const LaserModel& model) {
  const models::WheelStep step(model.alphas, 0, reported_[frame]);
  if (std::max(std::abs(step.motion.distance), std::abs(wrap_angle(step.motion.turn()))) < kLeastStep) return;
  MotionRow row{step.motion};
  const double share = 1 / static_cast<double>(paths.size());
  for (const bayes::Path& path : paths) {
    const models::WheelStep::Error error = step.error(path[frame - 1], path[frame]);
    row.mean = {row.mean.along + share * error.along, row.mean.across + share * error.across,
                row.mean.heading + share * error.heading};
    row.square = {row.square.along + share * square(error.along),
                  row.square.across + share * (square(step.unexplained_across(error)) - step.steering_variance()),
                  row.square.heading + share * square(error.heading)};
  }
  motions_.push_back(row);
  drives_ += drives(row.motion) ? 1 : 0;
  turns_ += turns(row.motion) ? 1 : 0;
  if (memory_ && static_cast<double>(motions_.size()) > 4 * *memory_) motions_.pop_front();
}

void ScanLearner::record_scan(std::vector<models::RangeMeasurement> measurements) {
  if (steps_learned_ % thinning_ == 0) measurements_.push_back({steps_learned_, std::move(measurements)});
  ++steps_learned_;
  // Each scan has scores of measurements, so few scans are enough, and a refit online stays quick.
  if (memory_ && measurements_.size() > kMostScans / 4) measurements_.pop_front();
  if (measurements_.size() <= kMostScans) return;
  thinning_ *= 2;
  std::erase_if(measurements_, [&](const ScanRow& row) { return row.step % thinning_ != 0; });
}

void ScanLearner::settle(std::size_t last, const LaserModel& model, Random& random) {
  std::vector<bayes::Path> paths = bayes::sample_paths(frames_, kPaths, bayes::SmootherMethod::kFast, random);
  const models::ScanModel sensor{map_, kind_, model.mixture};
  for (bayes::Path& path : paths) {
    for (std::size_t frame = 0; frame <= last; ++frame) polish(path, frame, sensor, model.independence, random);
  }
  for (std::size_t frame = 1; frame <= last; ++frame) {
    record_motion(paths, frame, model);
    record_scan(sensor.measurements(paths[0][frame], scans_[frame]));
  }
  frames_.erase(frames_.begin(), frames_.begin() + static_cast<std::ptrdiff_t>(last));
  reported_.erase(reported_.begin(), reported_.begin() + static_cast<std::ptrdiff_t>(last));
  scans_.erase(scans_.begin(), scans_.begin() + static_cast<std::ptrdiff_t>(last));
}

double ScanLearner::weight_at_age(std::size_t steps) const {
  return memory_ ? std::exp(-static_cast<double>(steps) / *memory_) : 1;
}

void ScanLearner::fit_motion(LaserModel& model) const {
  // The two turns of a step cannot be told apart when it is short, but their sum can, and its variance has both alphas.
  std::vector<bayes::VarianceSample> headings;
  std::vector<bayes::VarianceSample> distances;
  double slipped = guess_.slip_from_turn * 0.01;
  double turned = 0.01;
  for (std::size_t i = 0; i < motions_.size(); ++i) {
    const auto& [motion, mean, squares] = motions_[i];
    const double weight = weight_at_age(motions_.size() - 1 - i);
    headings.push_back({squares.heading, {motion.squared_turns(), 2 * square(motion.distance), 0}, weight});
    distances.push_back({squares.along, {square(motion.distance), motion.squared_turns(), 0}, weight});
    if (drives(motion)) continue;
    slipped += weight * squares.across;
    turned += weight * square(wrap_angle(motion.turn()));
  }
  const models::OdometryAlphas& guess = guess_.alphas;
  const models::OdometryAlphas& now = model.alphas;
  const auto heading = fit_pair(headings, {guess.turn_from_turn, guess.turn_from_distance, 0},
                                {now.turn_from_turn, now.turn_from_distance, 0});
  const auto distance = fit_pair(distances, {guess.distance_from_distance, guess.distance_from_turn, 0},
                                 {now.distance_from_distance, now.distance_from_turn, 0});
  model.alphas = {heading[0], heading[1], distance[0], distance[1]};
  if (guess_.slip_from_turn > 0) model.slip_from_turn = std::max(slipped / turned, 1e-4);
}

void ScanLearner::fit_sensor(LaserModel& model) const {
  std::vector<WeightedMeasurement> measurements;
  for (const ScanRow& row : measurements_) {
    const double weight = weight_at_age(steps_learned_ - row.step);
    for (const models::RangeMeasurement& measurement : row.measurements) measurements.push_back({measurement, weight});
  }
  // Inside a thick wall every distance is zero, so the deviation could shrink to nothing.
  for (int round = 0; round < (memory_ ? 1 : 5); ++round)
    model.mixture = refit_mixture(model.mixture, measurements, map_->grid().resolution / 4).mixture;

  // Errors that follow a chain with correlation r tell as much as (1 - r) / (1 + r) as many independent ones.
  double products = 0;
  double squares = 1e-12;
  for (const ScanRow& row : measurements_) {
    for (std::size_t i = 1; i < row.measurements.size(); ++i) {
      const double before = row.measurements[i - 1].range - row.measurements[i - 1].expected;
      const double error = row.measurements[i].range - row.measurements[i].expected;
      if (std::max(std::abs(before), std::abs(error)) > 3 * model.mixture.hit_deviation) continue;
      products += before * error;
      squares += (square(before) + square(error)) / 2;
    }
  }
  const double correlation = std::clamp(products / squares, 0.0, 0.9);
  model.independence = (1 - correlation) / (1 + correlation);
}

LaserModel ScanLearner::maximise(LaserModel model) const {
  if (!motions_.empty()) fit_motion(model);
  model.bias = fit_bias();
  if (!measurements_.empty()) fit_sensor(model);
  return model;
}

double ScanLearner::divergence(const models::OdometryAlphas& a, const models::OdometryAlphas& b) const {
  double sum = 0;
  for (const MotionRow& row : motions_) {
    const models::OdometryMotion first = models::WheelStep(a, 0, row.motion).deviation;
    const models::OdometryMotion second = models::WheelStep(b, 0, row.motion).deviation;
    for (const double ratio :
         {first.squared_turns() / second.squared_turns(), square(first.distance / second.distance)})
      sum += (ratio - 1 - std::log(ratio)) / 2;
  }
  return sum;
}

models::WheelBias ScanLearner::fit_bias() const {
  // Driving and turning are fitted apart, each from the steps that are mostly the one.
  models::WheelStep::Error per_metre;
  models::WheelStep::Error per_radian;
  // As if a few steps had been seen that had no bias.
  double metres = 3;
  double radians = 1;
  for (const auto& [motion, mean, squares] : motions_) {
    const double turn = wrap_angle(motion.turn());
    const bool driving = std::abs(motion.distance) > 2 * std::abs(turn);
    if (!driving && std::abs(turn) < 2 * std::abs(motion.distance)) continue;
    models::WheelStep::Error& sums = driving ? per_metre : per_radian;
    const double size = driving ? motion.distance : turn;
    const double sideways = rotated({mean.along, mean.across}, Angle(motion.first_turn - turn / 2)).y;
    sums = {sums.along + size * mean.along, sums.across + size * sideways, sums.heading + size * mean.heading};
    (driving ? metres : radians) += square(size);
  }
  return {1 + per_metre.along / metres, 1 + per_radian.heading / radians, per_metre.heading / metres,
          per_radian.across / radians};
}

models::OdometryMotion ScanLearner::usual_step() const {
  std::vector<double> distances;
  std::vector<double> angles;
  for (const MotionRow& row : motions_) {
    if (drives(row.motion)) distances.push_back(std::abs(row.motion.distance));
    if (turns(row.motion)) angles.push_back(std::abs(wrap_angle(row.motion.turn())));
  }
  return {0, quantile(distances, 0.5), quantile(angles, 0.5)};
}

}  // namespace driftlab::laser
