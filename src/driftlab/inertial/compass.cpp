#include "driftlab/inertial/compass.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/statistics.hpp"

namespace driftlab::inertial {
namespace {

constexpr std::size_t kMostFieldPoints = 400;
/// Densities: of the compass's error, in rad √s; of the gyro's heading, in rad/√s; and of its drift, in rad/s/√s.
constexpr double kCompassNoise = 2 * kDegree;
constexpr double kHeadingWalk = 0.15 * kDegree;
constexpr double kDriftWalk = 0.02 * kDegree;
constexpr double kNewFieldAfter = 30;  // s

using Points = std::vector<Eigen::Vector3d>;

Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen_of(const Eigen::Matrix3d& symmetric) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(symmetric);
  return solver;
}

/// The mean length, and the lengths' deviation over it.
Vec2 strength_of(const Points& points, const MagneticCalibration& calibration) {
  Vec2 sums;
  for (const Eigen::Vector3d& point : points) {
    const double length = calibration.corrected(point).norm();
    sums = sums + Vec2{length, square(length)} * (1 / static_cast<double>(points.size()));
  }
  return {sums.x, std::sqrt(std::max(sums.y / square(sums.x) - 1, 0.0))};
}

/// Least squares for |p|² = 2 c·p + d + p'Ep, where E has no trace. It is 0 for a sphere. The points lie about 0.
std::optional<MagneticCalibration> fit_quadric(const Points& points, bool sphere) {
  using Terms = Eigen::Matrix<double, 9, 1>;
  Eigen::Matrix<double, 9, 9> normal = 1e-9 * Eigen::Matrix<double, 9, 9>::Identity();
  Terms right = Terms::Zero();
  for (const Eigen::Vector3d& p : points) {
    Terms terms;
    terms << 2 * p, 1, square(p.x()) - square(p.z()), square(p.y()) - square(p.z()), 2 * p.x() * p.y(),
        2 * p.x() * p.z(), 2 * p.y() * p.z();
    if (sphere) terms.tail<5>().setZero();
    normal += terms * terms.transpose();
    right += terms * p.squaredNorm();
  }
  const Terms u = normal.ldlt().solve(right);
  Eigen::Matrix3d shape;
  shape << 1 - u[4], -u[6], -u[7], -u[6], 1 - u[5], -u[8], -u[7], -u[8], 1 + u[4] + u[5];
  const auto axes = eigen_of(shape);
  if (!(axes.eigenvalues()[0] > 0.2 * axes.eigenvalues()[2])) return std::nullopt;
  const Eigen::Vector3d gains = (axes.eigenvalues() / std::cbrt(axes.eigenvalues().prod())).cwiseSqrt();
  return MagneticCalibration{shape.inverse() * u.head<3>(),
                             axes.eigenvectors() * gains.asDiagonal() * axes.eigenvectors().transpose()};
}

/// The mean and the covariance.
std::pair<Eigen::Vector3d, Eigen::Matrix3d> moments_of(const Points& points) {
  const auto count = static_cast<double>(points.size());
  Eigen::Vector3d mean = Eigen::Vector3d::Zero();
  for (const Eigen::Vector3d& point : points) mean += point / count;
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3d& point : points) scatter += (point - mean) * (point - mean).transpose() / count;
  return {mean, scatter};
}

std::optional<MagneticCalibration> fit_surface(Points points, bool sphere) {
  const auto [mean, scatter] = moments_of(points);
  const double size = std::sqrt(scatter.trace());
  for (Eigen::Vector3d& point : points) point = (point - mean) / size;
  auto calibration = fit_quadric(points, sphere);
  if (calibration) calibration->offset = mean + size * calibration->offset;
  return calibration;
}

/// Leaves out what a passing magnet added, by least trimmed squares. The points are in the order of time, so each half
/// of them is a start that the magnet may have spared.
Points on_one_sphere(const Points& points) {
  const auto near = [&](const MagneticCalibration& sphere, const Points& fitted, double slack) {
    const double radius = strength_of(fitted, sphere).x;
    std::vector<double> misses(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) misses[i] = std::abs(sphere.corrected(points[i]).norm() - radius);
    const double usual = quantile(misses, 0.55);
    Points kept;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (misses[i] <= slack * usual) kept.push_back(points[i]);
    }
    return std::pair(usual, kept);
  };
  std::pair best(HUGE_VAL, points);
  const auto quarter = static_cast<std::ptrdiff_t>(points.size() / 4);
  for (std::ptrdiff_t first = 0; first < 3; ++first) {
    Points kept(points.begin() + first * quarter, points.begin() + (first + 2) * quarter);
    for (int round = 0; round < 8; ++round) {
      const auto sphere = fit_surface(kept, true);
      if (!sphere || !sphere->offset.allFinite()) break;
      if (auto wide = near(*sphere, kept, 4); wide.first < best.first) best = std::move(wide);
      kept = near(*sphere, kept, 1).second;
    }
  }
  return best.second;
}

}  // namespace

void MagneticCalibrator::add(const Eigen::Vector3d& raw) {
  const auto is_new = [&](const Points& kept, const Eigen::Vector3d& point) {
    return std::none_of(kept.begin(), kept.end(),
                        [&](const Eigen::Vector3d& other) { return (other - point).norm() <= spacing_; });
  };
  if (!raw.allFinite() || !is_new(points_, raw)) return;
  points_.push_back(raw);
  while (points_.size() > kMostFieldPoints) {
    spacing_ = std::max(1.3 * spacing_, 0.002 * raw.norm() + 1e-12);
    Points kept;
    for (const Eigen::Vector3d& point : points_) {
      if (is_new(kept, point)) kept.push_back(point);
    }
    points_ = std::move(kept);
  }
}

std::optional<MagneticCalibrator::Fit> MagneticCalibrator::fit() const {
  if (points_.size() < 40) return std::nullopt;
  const Points points = on_one_sphere(points_);
  const double thinnest = std::sqrt(std::max(eigen_of(moments_of(points).second).eigenvalues()[0], 0.0));
  std::optional<Fit> found;
  for (const bool sphere : {true, false}) {
    const auto calibration = fit_surface(points, sphere);
    if (!calibration) continue;
    const Vec2 after = strength_of(points, *calibration);
    // A whole sphere is 0.58 of its radius thick by this measure. Points in a ring, or a ball of noise, fit anything.
    if (thinnest > (sphere ? 0.12 : 0.27) * after.x && after.y < 0.1)
      found = Fit{*calibration, !sphere, after.x, strength_of(points, {}).y, after.y};
  }
  return found;
}

bool Compass::Field::is_like(const Field& other) const {
  return std::abs(other.strength - strength) < 0.1 * strength && std::abs(other.dip - dip) < 10 * kDegree;
}

void Compass::Field::follow(const Field& other, double fraction) {
  strength += (other.strength - strength) * std::min(fraction, 1.0);
  dip += (other.dip - dip) * std::min(fraction, 1.0);
}

void Compass::watch(const Field& seen, double duration) {
  if (usual_.is_like(seen)) {
    usual_for_ += duration;
    undisturbed_for_ += duration;
    rival_for_ = 0;
    usual_.follow(seen, duration / std::clamp(usual_for_, 0.1, 20.0));
    return;
  }
  undisturbed_for_ = 0;
  if (!rival_.is_like(seen)) {
    rival_ = seen;
    rival_for_ = 0;
  }
  rival_for_ += duration;
  rival_.follow(seen, duration / std::max(rival_for_, 0.1));
  if (rival_for_ < std::min(2 * usual_for_ + 1, kNewFieldAfter)) return;
  usual_ = rival_;
  usual_for_ = rival_for_;
  covariance_[0] += square(30 * kDegree);
}

void Compass::step(const Eigen::Quaterniond& attitude, const Eigen::Vector3d& field, double duration) {
  auto& [angle, rate] = state_;
  auto& [of_angle, between, of_rate] = covariance_;
  angle += rate * duration;
  of_angle += (2 * between + of_rate * duration + square(kHeadingWalk)) * duration;
  between += of_rate * duration;
  of_rate += square(kDriftWalk) * duration;
  const Eigen::Vector3d world = attitude * field;
  const double level = std::hypot(world.x(), world.y());
  if (!(level > 0)) return;
  const Field seen{world.norm(), std::atan2(-world.z(), level)};
  const double measured = std::atan2(world.x(), world.y());
  if (!started_) {
    started_ = true;
    usual_ = seen;
    state_ = {measured, 0};
    covariance_ = {square(10 * kDegree), 0, square(0.3 * kDegree)};
  }
  age_ += duration;
  watch(seen, duration);
  if (disturbed() || duration <= 0) return;

  const double variance = of_angle + square(kCompassNoise) / duration;
  const double innovation = wrap_angle(measured - angle);
  angle += of_angle / variance * innovation;
  rate += between / variance * innovation;
  covariance_ = {of_angle - square(of_angle) / variance, between - of_angle * between / variance,
                 of_rate - square(between) / variance};
}

double compass_heading(const Eigen::Quaterniond& oriented) {
  const Eigen::Vector3d ahead = oriented * Eigen::Vector3d::UnitX();
  return std::fmod(std::atan2(ahead.x(), ahead.y()) + kTwoPi, kTwoPi);
}

}  // namespace driftlab::inertial
