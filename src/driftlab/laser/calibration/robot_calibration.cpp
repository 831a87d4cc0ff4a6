#include "driftlab/laser/calibration/robot_calibration.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

/// A step's way, as seen from its middle heading. On an arc it is straight ahead.
Vec2 chord_of(const Pose& step) {
  return rotated(step.position, Angle(-step.heading.radians() / 2));
}

}  // namespace

ScanOdometry::ScanOdometry(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry) {
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    const bool own_clock = !odometry.empty() || i == 0;
    stamps_.push_back(own_clock ? sweeps[i].time
                                : stamps_.back() + std::max(sweeps[i].time - sweeps[i - 1].time, 1e-3));
    if (odometry.empty()) poses_.push_back({stamps_.back(), sweeps[i].odometry});
  }
  // More than a hundred poses a second only cost time.
  for (const TimedPose& pose : odometry) {
    if (poses_.empty() || pose.time > poses_.back().time + 0.009) poses_.push_back(pose);
  }
  std::vector<double> intervals;
  for (std::size_t i = 1; i < poses_.size(); ++i) intervals.push_back(poses_[i].time - poses_[i - 1].time);
  dense_ = quantile(intervals, 0.5) > 0.005 && quantile(intervals, 0.75) < 0.55;
}

ScanOdometry ScanOdometry::corrected(const RobotCalibration& calibration) const {
  ScanOdometry right = *this;
  for (std::size_t i = 1; i < poses_.size(); ++i) {
    const Pose& before = poses_[i - 1].pose;
    const Pose& right_before = right.poses_[i - 1].pose;
    const Vec2 way = poses_[i].pose.position - before.position;
    const double reported = poses_[i].pose.heading - before.heading;
    const double more =
        (calibration.turn_scale - 1) * reported + calibration.veer * way.dot(unit_vector(before.heading));
    const Angle swing((right_before.heading - before.heading) + more / 2);
    right.poses_[i].pose = {right_before.position + rotated(way, swing) * calibration.distance_scale,
                            right_before.heading + (reported + more)};
  }
  return right;
}

Pose ScanOdometry::at(std::size_t scan, double delay) const {
  const double time = std::clamp(stamps_[scan] - delay, poses_.front().time, poses_.back().time);
  return pose_at(poses_, time, HUGE_VAL).value_or(Pose{});
}

bool ScanOdometry::covers(std::size_t scan, double delay) const {
  return pose_at(poses_, stamps_[scan] - delay, dense_ ? 1 : HUGE_VAL).has_value();
}

Pose ScanOdometry::laser_step(std::size_t from, std::size_t to, const RobotCalibration& calibration) const {
  const Pose& mount = calibration.robot_from_laser;
  return (at(from, calibration.delay) * mount).inverse() * (at(to, calibration.delay) * mount);
}

DriveKind drive_kind(const Trajectory& odometry) {
  std::vector<Pose> steps;
  for (std::size_t from = 0, to = 1; to < odometry.size(); ++to) {
    const Pose step = odometry[from].pose.inverse() * odometry[to].pose;
    if (step.position.norm() < 0.1 && std::abs(step.heading.radians()) < 0.15) continue;
    steps.push_back(step);
    from = to;
  }
  // A frame ahead of the axle swings out in a turn, which is no driving sideways.
  double swung = 0;
  double turns = 0.1;
  for (const Pose& step : steps) {
    swung += chord_of(step).y * step.heading.radians();
    turns += square(step.heading.radians());
  }
  double driven = 0;
  double sideways = 0;
  double turned = 0;
  double tightly = 0;
  for (const Pose& step : steps) {
    const double turn = step.heading.radians();
    const Vec2 way = chord_of(step) - Vec2{0, swung / turns * turn};
    driven += way.norm();
    turned += std::abs(turn);
    // A long step that turns much has some way across it, whatever the drive.
    sideways += std::abs(way.y) > (0.3 + std::abs(turn)) * way.norm() + 0.02 ? std::abs(way.y) : 0;
    tightly += std::abs(turn) > 3 * std::abs(way.x) ? std::abs(turn) : 0;
  }
  if (sideways > std::max(0.3, 0.03 * driven)) return DriveKind::kOmnidirectional;
  if (tightly > std::max(0.3, 0.01 * turned)) return DriveKind::kDifferential;
  return turned > 0.5 && driven > 2 ? DriveKind::kAckermann : DriveKind::kUnknown;
}

}  // namespace driftlab::laser
