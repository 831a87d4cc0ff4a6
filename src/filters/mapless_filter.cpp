#include "filters/mapless_filter.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>

namespace driftlab {
namespace {

constexpr std::size_t kPaths = 64;
constexpr std::size_t kRowsKept = 400;
constexpr double kStretchLogOdds = -2;

std::optional<PoseEstimate> combined(const std::vector<PoseEstimate>& motions) {
  if (motions.empty()) return std::nullopt;
  PoseEstimate all = motions[0];
  for (std::size_t i = 1; i < motions.size(); ++i) {
    const auto& [mean, covariance] = motions[i];
    const Vec2 apart = mean.position - all.mean.position;
    const Eigen::Matrix3d gain = all.covariance * (all.covariance + covariance).inverse();
    const Eigen::Vector3d change = gain * Eigen::Vector3d(apart.x, apart.y, mean.heading - all.mean.heading);
    all = {{all.mean.position + Vec2{change.x(), change.y()}, all.mean.heading + change.z()}, gain * covariance};
  }
  return all;
}

Eigen::Vector3d vector_of(const Motion& motion) {
  return {motion.forward, motion.slip, motion.turn};
}

/// Motion is reckoned along and across the chord, which lies half the turn round from the measurement's axes.
Eigen::Matrix3d along_chord(const PoseEstimate& measured) {
  const Eigen::Matrix3d turn = planar_rotation(Angle(-measured.mean.heading.radians() / 2));
  return turn * measured.covariance * turn.transpose();
}

/// The factor on the model's deviations that best explains a measured step. As in Localiser, a learner needs this:
/// too little noise would hold the steps to the model, and so confirm it.
double best_stretch(const MotionModel& motion, const Pose& from, const PoseEstimate& measured) {
  const Eigen::Vector3d surprise = vector_of(motion.explain(from, from * measured.mean)) - vector_of(motion.mean());
  double best = 1;
  double best_score = -HUGE_VAL;
  for (const double stretch : {1.0, 3.0, 9.0, 27.0}) {
    Eigen::Matrix3d spread = along_chord(measured);
    spread.diagonal() += (stretch * vector_of(motion.deviation())).cwiseAbs2();
    const double score = (stretch > 1 ? kStretchLogOdds : 0) -
                         (surprise.dot(spread.inverse() * surprise) + std::log(spread.determinant())) / 2;
    if (score > best_score) {
      best = stretch;
      best_score = score;
    }
  }
  return best;
}

}  // namespace

MaplessFilter::MaplessFilter(const MaplessOptions& options, const MotionParameters& model, Random random)
    : options_(options), model_{model, {}}, random_(random) {
  cloud_.reset(options.particles);
  for (std::size_t i = 0; i < options.particles; ++i) {
    cloud_.set_pose(i, {options.start.position, options.start.heading + options.compass_noise * random_.normal()});
  }
  summary_ = normalise(cloud_, weights_);
}

void MaplessFilter::move(const MotionModel& motion, const std::optional<PoseEstimate>& measured) {
  if (!measured) {
    for (std::size_t i = 0; i < cloud_.size(); ++i) cloud_.set_pose(i, motion.sample(cloud_.pose(i), random_));
    return;
  }
  const Eigen::Matrix3d sensor = along_chord(*measured);
  const Eigen::Matrix3d model = vector_of(motion.deviation()).cwiseAbs2().asDiagonal();
  const Eigen::Matrix3d precision = (model + sensor).inverse();
  const Eigen::Matrix3d gain = model * precision;
  const Eigen::Matrix3d scatter = (gain * sensor).llt().matrixL();

  for (std::size_t i = 0; i < cloud_.size(); ++i) {
    const Pose from = cloud_.pose(i);
    const Eigen::Vector3d surprise = vector_of(motion.explain(from, from * measured->mean)) - vector_of(motion.mean());
    const Eigen::Vector3d noise{random_.normal(), random_.normal(), random_.normal()};
    const Eigen::Vector3d step = vector_of(motion.mean()) + gain * surprise + scatter * noise;
    cloud_.set_pose(i, apply_motion({from.position + motion.carried(), from.heading}, {step.x(), step.z(), step.y()}));
    cloud_.log_weight[i] -= static_cast<float>(surprise.dot(precision * surprise) / 2);
  }
}

void MaplessFilter::learn(const MaximisationOptions& options, const StepReadings& readings, const MotionModel& motion,
                          const ParticleCloud& before) {
  // Later frames say nothing more about this step, so the particles' own steps are its smoothed paths.
  std::vector<std::uint32_t> chosen;
  low_variance_parents(weights_, cloud_.size(), kPaths, random_.uniform(), chosen);
  std::vector<Path> paths;
  paths.reserve(chosen.size());
  for (const std::uint32_t i : chosen) paths.push_back({before.pose(i), cloud_.pose(i)});
  const StepRecord record{.step = {readings.time - readings.control.duration, readings.time},
                          .control = readings.control,
                          .deviation = motion.deviation()};
  add_motion_evidence(evidence_, {{}, record}, paths, 0, 1, model_);
  for (auto& rows : evidence_) {
    if (rows.size() > kRowsKept) rows.pop_front();
  }
  model_ = maximise(evidence_, model_, options);
}

void MaplessFilter::resample() {
  std::vector<std::uint32_t> parents;
  low_variance_parents(weights_, cloud_.size(), cloud_.size(), random_.uniform(), parents);
  const ParticleCloud old = cloud_;
  cloud_.reset(old.size());
  for (std::size_t i = 0; i < old.size(); ++i) cloud_.set_pose(i, old.pose(parents[i]));
}

const CloudSummary& MaplessFilter::step(const StepReadings& readings) {
  MotionModel motion(model_.motion, readings.control);
  const std::optional<PoseEstimate> measured = combined(readings.motions);
  if (measured && options_.learning) motion = motion.widened(best_stretch(motion, summary_.mean, *measured));
  const ParticleCloud before = cloud_;
  move(motion, measured);
  if (readings.compass) {
    for (std::size_t i = 0; i < cloud_.size(); ++i) {
      const double error = (*readings.compass - cloud_.pose(i).heading) / options_.compass_noise;
      cloud_.log_weight[i] -= static_cast<float>(square(error) / 2);
    }
  }
  summary_ = normalise(cloud_, weights_);
  // A step that nothing measured would only hand the model its own guess back.
  if (options_.learning && measured) learn(*options_.learning, readings, motion, before);
  if (summary_.effective_size < static_cast<double>(cloud_.size()) / 2) resample();
  return summary_;
}

}  // namespace driftlab
