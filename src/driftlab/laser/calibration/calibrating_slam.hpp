#pragma once

#include "driftlab/laser/calibration/hand_eye.hpp"
#include "driftlab/laser/slam/graph_slam.hpp"

namespace driftlab::laser {

/// From a robot's scans and odometry to its path and its calibration, a little at a time.
class CalibratingSlam {
 public:
  enum class Stage {
    kSearching,  ///< for a first calibration, with which the odometry can guide the matching
    kMapping,    ///< GraphSlam
    kRefining,   ///< the key frames are matched against the whole map, a few times over
    kPlacing,    ///< and then every scan
    kCalibrating,
    kDone,
  };

  struct Options {
    RobotCalibration stated;
    double clock_offset = 0;  ///< as for search_mount
    bool calibrate = true;    ///< if not, what is stated is trusted
  };

  /// `sweeps` has to outlive it. `odometry` is as for ScanOdometry.
  CalibratingSlam(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry, const Options& options);

  /// True if it has closed a loop that moved the graph.
  bool step();

  [[nodiscard]] Stage stage() const { return stage_; }
  [[nodiscard]] std::size_t scans_mapped() const { return stage_ > Stage::kMapping ? sweeps_->size() : next_; }
  /// Of all the work, from 0 to 1.
  [[nodiscard]] double fraction() const;

  [[nodiscard]] const GraphSlam& slam() const { return slam_; }
  [[nodiscard]] const ScanOdometry& odometry() const { return odometry_; }
  [[nodiscard]] const RobotCalibration& stated() const { return options_.stated; }
  /// Until the end it has only the first calibration, and no intervals.
  [[nodiscard]] const CalibrationFit& fit() const { return fit_; }
  /// At the end: for each scan, the laser's pose in the frame of GraphSlam.
  [[nodiscard]] const std::vector<IcpResult>& matches() const { return matches_; }
  /// At the end: for each scan, the robot's pose when it was taken. It starts where the odometry does.
  [[nodiscard]] std::vector<Pose> robot_path() const;

 private:
  bool map_next();
  void refine_next();
  void place_next();
  void calibrate();
  void rebuild_map();
  [[nodiscard]] Surfels surfels(std::size_t scan) const;

  const std::vector<models::LaserSweep>* sweeps_;
  Options options_;
  ScanOdometry odometry_;
  ScanOdometry wheels_;  ///< corrected by the first calibration
  CalibrationFit fit_;
  Stage stage_ = Stage::kSearching;
  std::size_t next_ = 0;
  GraphSlam slam_;
  double matched_at_ = 0;
  std::vector<Pose> key_poses_;
  SurfaceMap map_;
  std::vector<IcpResult> matches_;
};

}  // namespace driftlab::laser
