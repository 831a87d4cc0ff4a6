#include "driftlab/landmarks/mapless_filter.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>

namespace driftlab::landmarks {
namespace {

constexpr std::size_t kPaths = 64;
constexpr std::size_t kRowsKept = 400;
constexpr double kInflationLogOdds = -2;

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

Eigen::Vector3d vector_of(const models::Motion& motion) {
  return {motion.forward, motion.slip, motion.turn};
}

/// Motion is measured along and across the chord, which lies half the turn round from the measurement's axes.
Eigen::Matrix3d along_chord(const PoseEstimate& measured) {
  const Eigen::Matrix3d turn = planar_rotation(Angle(-measured.mean.heading.radians() / 2));
  return turn * measured.covariance * turn.transpose();
}

/// The factor on the model's deviations that best explains a measured step. As in NoiseInflation, a learner needs this:
/// too little noise would hold the steps to the model, and so confirm it.
double best_inflation(const models::MotionModel& motion, const Pose& from, const PoseEstimate& measured) {
  const Eigen::Vector3d innovation = vector_of(motion.explain(from, from * measured.mean)) - vector_of(motion.mean());
  double best = 1;
  double best_score = -HUGE_VAL;
  for (const double factor : {1.0, 3.0, 9.0, 27.0}) {
    Eigen::Matrix3d innovation_covariance = along_chord(measured);
    innovation_covariance.diagonal() += (factor * vector_of(motion.deviation())).cwiseAbs2();
    const double score =
        (factor > 1 ? kInflationLogOdds : 0) -
        (innovation.dot(innovation_covariance.inverse() * innovation) + std::log(innovation_covariance.determinant())) /
            2;
    if (score > best_score) {
      best = factor;
      best_score = score;
    }
  }
  return best;
}

void weigh_by_compass(bayes::ParticleCloud& cloud, Angle compass, double deviation) {
  for (std::size_t i = 0; i < cloud.size(); ++i)
    cloud.log_weight[i] -= static_cast<float>(square((compass - cloud.pose(i).heading) / deviation) / 2);
}

}  // namespace

MaplessFilter::MaplessFilter(const MaplessOptions& options, const models::MotionParameters& model, Random random)
    : options_(options), em_({model, {}}), random_(random), filter_(options.particles, [this] {
        return Pose{options_.start.position, options_.start.heading + options_.compass_noise * random_.normal()};
      }) {}

void MaplessFilter::propose(bayes::ParticleCloud& cloud, const models::MotionModel& motion,
                            const std::optional<PoseEstimate>& measured) {
  if (!measured) {
    for (std::size_t i = 0; i < cloud.size(); ++i) cloud.set_pose(i, motion.sample(cloud.pose(i), random_));
    return;
  }
  const Eigen::Matrix3d sensor = along_chord(*measured);
  const Eigen::Matrix3d model = vector_of(motion.deviation()).cwiseAbs2().asDiagonal();
  const Eigen::Matrix3d precision = (model + sensor).inverse();
  const Eigen::Matrix3d gain = model * precision;
  const Eigen::Matrix3d scatter = (gain * sensor).llt().matrixL();

  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Pose from = cloud.pose(i);
    const Eigen::Vector3d innovation =
        vector_of(motion.explain(from, from * measured->mean)) - vector_of(motion.mean());
    const Eigen::Vector3d noise{random_.normal(), random_.normal(), random_.normal()};
    const Eigen::Vector3d step = vector_of(motion.mean()) + gain * innovation + scatter * noise;
    cloud.set_pose(
        i, models::apply_motion({from.position + motion.carried(), from.heading}, {step.x(), step.z(), step.y()}));
    cloud.log_weight[i] -= static_cast<float>(innovation.dot(precision * innovation) / 2);
  }
}

void MaplessFilter::learn(const MaximisationOptions& options, const StepMeasurements& measurements,
                          const models::MotionModel& motion, const bayes::ParticleCloud& before) {
  // Later frames say nothing more about this step, so the particles' own steps are its smoothed paths.
  const auto e_step = [&](const models::RobotModel& model) -> const SufficientStatistics& {
    std::vector<std::uint32_t> chosen;
    bayes::low_variance_parents(filter_.weights(), cloud().size(), kPaths, random_.uniform(), chosen);
    std::vector<bayes::Path> paths;
    paths.reserve(chosen.size());
    for (const std::uint32_t i : chosen) paths.push_back({before.pose(i), cloud().pose(i)});

    const StepRecord record{.step = {measurements.time - measurements.control.duration, measurements.time},
                            .control = measurements.control,
                            .deviation = motion.deviation()};
    add_motion_residuals(statistics_, {{}, record}, paths, 0, 1, model);
    for (auto& rows : statistics_) {
      if (rows.size() > kRowsKept) rows.pop_front();
    }
    return statistics_;
  };
  em_.iterate(e_step, m_step(options));
}

const bayes::CloudSummary& MaplessFilter::step(const StepMeasurements& measurements) {
  models::MotionModel motion(model(), measurements.control);
  const std::optional<PoseEstimate> measured = combined(measurements.motions);
  if (measured && options_.learning)
    motion = motion.inflated(best_inflation(motion, filter_.summary().mean, *measured));
  const bayes::ParticleCloud before = cloud();

  filter_.predict([&](bayes::ParticleCloud& cloud) { propose(cloud, motion, measured); });
  filter_.correct([&](bayes::ParticleCloud& cloud) {
    if (measurements.compass) weigh_by_compass(cloud, *measurements.compass, options_.compass_noise);
  });
  // A step that nothing measured would only hand the model its own guess back.
  if (options_.learning && measured) learn(*options_.learning, measurements, motion, before);
  filter_.resample_if_degenerate(random_);
  return filter_.summary();
}

}  // namespace driftlab::landmarks
