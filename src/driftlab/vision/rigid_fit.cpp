#include "driftlab/vision/rigid_fit.hpp"

#include <Eigen/LU>

#include "driftlab/core/random.hpp"

namespace driftlab::vision {
namespace {

/// Squared errors in pixels, without the trigonometry of Pose for each pair.
class ErrorGauge {
 public:
  ErrorGauge(const Pose& motion, Vec2 pixel)
      : shift_(motion.position), along_(unit_vector(motion.heading)), pixel_(pixel) {}

  [[nodiscard]] Vec2 turned(Vec2 point) const { return along_ * point.x + along_.left() * point.y; }
  [[nodiscard]] Eigen::Vector2d error(const PointPair& pair) const {
    const Vec2 residual = pair.earlier - shift_ - turned(pair.later);
    return {residual.x / pixel_.x, residual.y / pixel_.y};
  }

 private:
  Vec2 shift_;
  Vec2 along_;
  Vec2 pixel_;
};

Pose motion_through(const PointPair& a, const PointPair& b) {
  const Angle turn((b.earlier - a.earlier).direction() - (b.later - a.later).direction());
  return {(a.earlier + b.earlier - rotated(a.later + b.later, turn)) * 0.5, turn};
}

Pose best_trial(const std::vector<PointPair>& pairs, const RigidFitOptions& options) {
  Random random(1);  // The same pairs always give the same fit.
  Pose best;
  double least_cost = HUGE_VAL;
  for (int trial = 0; trial < options.trials; ++trial) {
    // Matches come best first, so early trials keep to the front of the list.
    const std::size_t pool = std::min(pairs.size(), 4 + pairs.size() * 2 * trial / options.trials);
    const std::size_t a = random.index(pool);
    const std::size_t b = (a + 1 + random.index(pool - 1)) % pool;
    const Pose motion = motion_through(pairs[a], pairs[b]);
    const ErrorGauge gauge(motion, options.pixel);
    double cost = 0;
    for (const PointPair& pair : pairs) cost += std::min(gauge.error(pair).squaredNorm(), square(options.tolerance));
    if (cost < least_cost) {
      least_cost = cost;
      best = motion;
    }
  }
  return best;
}

/// One Gauss-Newton step, and the covariance that the errors left imply.
PoseEstimate improved(const Pose& motion, const std::vector<PointPair>& pairs, const std::vector<std::size_t>& used,
                      Vec2 pixel) {
  const ErrorGauge gauge(motion, pixel);
  Eigen::Matrix3d information = 1e-9 * Eigen::Matrix3d::Identity();
  Eigen::Vector3d pull = Eigen::Vector3d::Zero();
  double squares = 0;
  for (const std::size_t i : used) {
    const Vec2 swing = gauge.turned(pairs[i].later).left();
    Eigen::Matrix<double, 2, 3> jacobian;
    jacobian << 1 / pixel.x, 0, swing.x / pixel.x, 0, 1 / pixel.y, swing.y / pixel.y;
    const Eigen::Vector2d error = gauge.error(pairs[i]);
    information += jacobian.transpose() * jacobian;
    pull += jacobian.transpose() * error;
    squares += error.squaredNorm();
  }
  const Eigen::Matrix3d inverse = information.inverse();
  const Eigen::Vector3d change = inverse * pull;
  // Three pairs can agree all too well, so a scatter of half a pixel counts as one more measurement.
  const double variance = (squares + 0.25) / (2.0 * static_cast<double>(used.size()) - 2);
  return {{motion.position + Vec2{change.x(), change.y()}, motion.heading + change.z()}, variance * inverse};
}

}  // namespace

std::vector<std::size_t> inliers_of(const std::vector<PointPair>& pairs, const Pose& earlier_from_later,
                                    const RigidFitOptions& options) {
  const ErrorGauge gauge(earlier_from_later, options.pixel);
  std::vector<std::size_t> inliers;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (gauge.error(pairs[i]).norm() < options.tolerance) inliers.push_back(i);
  }
  return inliers;
}

std::optional<RigidFit> fit_rigid(const std::vector<PointPair>& pairs, const RigidFitOptions& options) {
  if (pairs.size() < 3) return std::nullopt;
  RigidFit fit{{best_trial(pairs, options)}, {}};
  for (int round = 0; round < 4; ++round) {
    fit.inliers = inliers_of(pairs, fit.earlier_from_later.mean, options);
    if (fit.inliers.size() < 3) return std::nullopt;
    fit.earlier_from_later = improved(fit.earlier_from_later.mean, pairs, fit.inliers, options.pixel);
  }
  return fit;
}

}  // namespace driftlab::vision
