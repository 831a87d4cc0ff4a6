#include "driftlab/laser/calibration/hand_eye.hpp"

#include <Eigen/LU>
#include <utility>

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

constexpr int kTermCount = CalibrationFit::kTerms;
using Terms = Eigen::Matrix<double, kTermCount, 1>;
using TermMatrix = Eigen::Matrix<double, kTermCount, kTermCount>;

/// For each term: the deviation of its prior, which only keeps the equations solvable; what the method itself may be
/// off by, since a sweep is not one instant and a floor is not flat; and the widest half-interval that is of any use.
struct TermLimits {
  double prior, floor, widest;
};
constexpr std::array<TermLimits, kTermCount> kTermLimits{{{0.5, 0.004, 0.06},
                                                          {0.5, 0.004, 0.06},
                                                          {3, 0.002, 0.07},
                                                          {1, 0.004, 0.12},
                                                          {0.7, 0.003, 0.12},
                                                          {0.7, 0.003, 0.15},
                                                          {0.3, 0.001, 0.06}}};

Terms terms_of(const RobotCalibration& calibration) {
  Terms terms;
  for (int i = 0; i < kTermCount; ++i) terms[i] = term_of(calibration, static_cast<CalibrationFit::Term>(i));
  return terms;
}

RobotCalibration with_terms(const Terms& terms, bool upside_down) {
  return {{{terms[0], terms[1]}, Angle(terms[2])}, upside_down, terms[3], terms[4], terms[5], terms[6]};
}

/// Which terms the laser's own motion gives a hold on. The odometry's noise looks like motion to the fit, so on a
/// straight, steady drive it would report a turn scale near zero, and some delay, with narrow intervals.
std::array<bool, kTermCount> excited_terms(const ScanOdometry& odometry, const std::vector<LaserMotion>& motions) {
  std::vector<double> speeds;
  std::vector<double> rates;
  double driven = 0;
  double turned = 0;
  for (const auto& [from, to, step] : motions) {
    const double seconds = std::max(odometry.time(to) - odometry.time(from), 1e-3);
    speeds.push_back(step.mean.position.norm() / seconds);
    rates.push_back(step.mean.heading.radians() / seconds);
    driven += step.mean.position.norm();
    turned += std::abs(step.mean.heading.radians());
  }
  const auto spread = [](const std::vector<double>& values) { return quantile(values, 0.98) - quantile(values, 0.02); };
  const bool turns = turned > 0.03 * driven;
  const bool changes = spread(speeds) > 0.3 * quantile(speeds, 0.98) || (turns && spread(rates) > 0.05);
  return {turns, turns, true, changes, true, turns, true};
}

/// m, with a radian taken as one.
double extent_of(const Pose& step) {
  return std::hypot(step.position.norm(), step.heading.radians());
}

class HandEyeProblem {
 public:
  HandEyeProblem(const ScanOdometry& odometry, std::vector<LaserMotion> motions, const Terms& prior)
      : odometry_(&odometry), motions_(std::move(motions)), prior_(prior) {}

  /// One step of Gauss-Newton.
  Terms improved(const Terms& terms) {
    const std::vector<Eigen::Vector3d> errors = residuals(terms);
    const std::vector<Jacobian> jacobians = differentiate(terms);
    const Eigen::Vector3d noise = noise_levels(errors);
    Terms gradient = Terms::Zero();
    hessian_.setZero();
    gradients_.clear();
    for (std::size_t i = 0; i < motions_.size(); ++i) {
      Eigen::Matrix3d covariance = motions_[i].step.covariance;
      covariance.diagonal() += (noise * size_of_motion(i)).cwiseAbs2();
      Eigen::Matrix3d weight = covariance.inverse();
      // Cauchy's kernel: a wheel that slips once must not set the scales.
      weight /= 1 + errors[i].dot(weight * errors[i]) / 9;
      hessian_ += jacobians[i].transpose().lazyProduct(weight * jacobians[i]);
      gradient += gradients_.emplace_back(jacobians[i].transpose() * (weight * errors[i]));
    }
    for (int i = 0; i < kTermCount; ++i) {
      hessian_(i, i) += 1 / square(kTermLimits.at(i).prior);
      gradient[i] += (i == CalibrationFit::kMountYaw ? 0 : terms[i] - prior_[i]) / square(kTermLimits.at(i).prior);
    }
    const Terms step = -hessian_.inverse().lazyProduct(gradient);
    return terms + step / std::max(1.0, step.cwiseAbs().maxCoeff() / 0.3);
  }

  /// Half of each interval, about the last step's start.
  [[nodiscard]] Terms reaches() const {
    const TermMatrix covariance = hessian_.inverse();
    // Motions that overlap count the same scans more than once.
    double spanned = 0;
    double covered = 0;
    for (std::size_t i = 0; i < motions_.size(); ++i) {
      spanned += static_cast<double>(motions_[i].to - motions_[i].from);
      covered += static_cast<double>(motions_[i].to - std::max(motions_[i].from, i == 0 ? 0 : motions_[i - 1].to));
    }
    const double repeats = spanned / std::max(covered, 1.0);
    const double independent = static_cast<double>(motions_.size()) / std::max(repeats, 1.0);
    const auto blocks = static_cast<std::size_t>(std::clamp(independent / 2, 2.0, 30.0));
    std::vector<Terms> sums(blocks, Terms::Zero());
    for (std::size_t i = 0; i < gradients_.size(); ++i) sums[i * blocks / gradients_.size()] += gradients_[i];
    Terms sandwich = Terms::Zero();
    for (const Terms& sum : sums) sandwich += covariance.lazyProduct(sum).cwiseAbs2();
    // About Student's t, and the variance that fitting has taken out of few blocks.
    Terms reaches = (2 + 4.0 / static_cast<double>(blocks)) * sandwich.cwiseSqrt();
    for (int i = 0; i < kTermCount; ++i) {
      const double by_model = 2 * std::sqrt(std::max(repeats, 1.0) * covariance(i, i));
      reaches[i] = std::hypot(std::max(reaches[i], by_model), kTermLimits.at(i).floor);
    }
    return reaches;
  }

  [[nodiscard]] double unexplained(const Terms& terms) const {
    const std::vector<Eigen::Vector3d> errors = residuals(terms);
    std::vector<double> shares;
    for (std::size_t i = 0; i < errors.size(); ++i) shares.push_back(errors[i].norm() / size_of_motion(i));
    return quantile(shares, 0.5);
  }

 private:
  using Jacobian = Eigen::Matrix<double, 3, kTermCount>;

  [[nodiscard]] double size_of_motion(std::size_t i) const {
    return std::hypot(0.15, extent_of(motions_[i].step.mean));
  }

  [[nodiscard]] std::vector<Eigen::Vector3d> residuals(const Terms& terms) const {
    const RobotCalibration calibration = with_terms(terms, false);
    const ScanOdometry wheels = odometry_->corrected(calibration);
    std::vector<Eigen::Vector3d> errors;
    for (const auto& [from, to, step] : motions_) {
      const Pose expected = wheels.laser_step(from, to, calibration);
      const Vec2 off = expected.position - step.mean.position;
      errors.emplace_back(off.x, off.y, expected.heading - step.mean.heading);
    }
    return errors;
  }

  [[nodiscard]] std::vector<Jacobian> differentiate(const Terms& terms) const {
    std::vector<Jacobian> jacobians(motions_.size(), Jacobian::Zero());
    for (int term = 0; term < kTermCount; ++term) {
      if (term == CalibrationFit::kDelay && !odometry_->dense()) continue;
      // Over a short time, jitter in the odometry's stamps would pass for changes of speed.
      const double nudge = term == CalibrationFit::kDelay ? 0.08 : 1e-4;
      const auto above = residuals(terms + nudge * Terms::Unit(term));
      const auto below = residuals(terms - nudge * Terms::Unit(term));
      for (std::size_t i = 0; i < motions_.size(); ++i) {
        const Eigen::Vector3d change = above[i] - below[i];
        jacobians[i].col(term) = Eigen::Vector3d(change.x(), change.y(), wrap_angle(change.z())) / (2 * nudge);
      }
    }
    return jacobians;
  }

  /// The deviation of each part of a residual for each metre of motion, from the median.
  [[nodiscard]] Eigen::Vector3d noise_levels(const std::vector<Eigen::Vector3d>& errors) const {
    std::vector<double> positions;
    std::vector<double> headings;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      positions.push_back(errors[i].head<2>().norm() / size_of_motion(i));
      headings.push_back(std::abs(errors[i].z()) / size_of_motion(i));
    }
    const double position = quantile(positions, 0.5) / 1.177 + 1e-3;
    return {position, position, quantile(headings, 0.5) / 0.674 + 1e-3};
  }

  const ScanOdometry* odometry_;
  std::vector<LaserMotion> motions_;
  Terms prior_;
  TermMatrix hessian_ = TermMatrix::Identity();
  std::vector<Terms> gradients_;
};

}  // namespace

double term_of(const RobotCalibration& calibration, CalibrationFit::Term term) {
  const Pose& mount = calibration.robot_from_laser;
  return std::array{mount.position.x,           mount.position.y,       mount.heading.radians(), calibration.delay,
                    calibration.distance_scale, calibration.turn_scale, calibration.veer}
      .at(term);
}

CalibrationFit fit_calibration(const ScanOdometry& odometry, std::vector<LaserMotion> motions,
                               const RobotCalibration& guess, const RobotCalibration& stated) {
  std::erase_if(motions, [&](const LaserMotion& motion) {
    const double moved =
        std::max(extent_of(motion.step.mean), extent_of(odometry.laser_step(motion.from, motion.to, guess)));
    return moved < 0.03 || !odometry.covers(motion.from, guess.delay) || !odometry.covers(motion.to, guess.delay);
  });
  CalibrationFit fit{.calibration = stated, .motions = motions.size()};
  if (motions.size() < 8) return fit;

  Terms prior = terms_of(stated);
  Terms terms = terms_of(guess);
  prior[CalibrationFit::kDelay] = terms[CalibrationFit::kDelay];
  const std::array<bool, kTermCount> excited = excited_terms(odometry, motions);
  HandEyeProblem problem(odometry, std::move(motions), prior);
  for (int step = 0; step < 25; ++step) {
    const Terms before = std::exchange(terms, problem.improved(terms));
    if ((terms - before).cwiseAbs().maxCoeff() < 2e-4) break;
  }
  fit.unexplained = terms.allFinite() ? problem.unexplained(terms) : 1;
  if (!fit.consistent()) return fit;
  if (terms[CalibrationFit::kDistanceScale] < 0) {
    // Wheels that count backwards look just like a laser that faces the other way.
    for (const int flipped : {0, 1, static_cast<int>(CalibrationFit::kDistanceScale)}) terms[flipped] *= -1;
    terms[CalibrationFit::kMountYaw] += kPi;
  }
  terms[CalibrationFit::kMountYaw] = wrap_angle(terms[CalibrationFit::kMountYaw]);
  const Terms reaches = problem.reaches();
  for (int i = 0; i < kTermCount; ++i) {
    const TermLimits& limits = kTermLimits.at(i);
    const double off = terms[i] - terms_of(stated)[i];
    // A term that is only roughly known is still worth giving if it is far from what was stated.
    const bool far_off = std::abs(i == CalibrationFit::kMountYaw ? wrap_angle(off) : off) > 2 * reaches[i];
    if (excited.at(i) && reaches[i] < (far_off ? limits.prior : limits.widest)) {
      fit.intervals.at(i) = {terms[i], terms[i] - reaches[i], terms[i] + reaches[i]};
    } else {
      terms[i] = terms_of(stated)[i];
    }
  }
  fit.calibration = with_terms(terms, guess.upside_down);
  return fit;
}

}  // namespace driftlab::laser
