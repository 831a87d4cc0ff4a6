#pragma once

#include "driftlab/laser/calibration/calibrating_slam.hpp"
#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

/// SLAM and calibration on a recording, with what the graph looked like along the way.
class Survey {
 public:
  Survey(const Setup& setup, Recording recording);
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;

  void step();
  [[nodiscard]] bool finished() const { return slam_.stage() == laser::CalibratingSlam::Stage::kDone; }
  [[nodiscard]] const laser::CalibratingSlam& slam() const { return slam_; }
  /// The key frames' poses as they were after a scan. Only a run that is watched keeps those of earlier scans.
  [[nodiscard]] std::vector<Pose> key_poses_after(std::size_t scan) const;
  /// The scans at which a loop moved the graph by more than a decimetre, and by how much.
  [[nodiscard]] const std::vector<std::pair<std::size_t, double>>& snaps() const { return snaps_; }

  /// At the end it has its report. A bag, and a log whose mount or stamps were wrong, is then put right too.
  [[nodiscard]] Recording& recording() { return recording_; }
  [[nodiscard]] const Recording& recording() const { return recording_; }
  /// At the end: the robot's pose at each scan.
  [[nodiscard]] const std::vector<Pose>& path() const { return path_; }
  /// At the end: whether the log's own laser poses give about as sharp a map, as they do if SLAM has corrected them.
  [[nodiscard]] bool logged_poses_are_sharp() const { return logged_poses_are_sharp_; }

  /// At the end: the cells that the returns touch from this path, for each that they touch from the odometry's.
  [[nodiscard]] double cells_vs_odometry() const { return cells_vs_odometry_; }
  /// The recording as it came, for a run that does without the survey.
  [[nodiscard]] Recording abandon();

 private:
  void conclude();

  Recording recording_;
  RobotReport report_;
  laser::CalibratingSlam slam_;
  bool watched_;
  std::vector<Pose> added_;  ///< each key frame's pose when it was new
  std::vector<std::pair<std::size_t, std::vector<Pose>>> history_;
  std::vector<std::pair<std::size_t, double>> snaps_;
  std::vector<Pose> path_;
  bool logged_poses_are_sharp_ = false;
  double cells_vs_odometry_ = 1;
};

}  // namespace driftlab::laser_lab
