#pragma once

// A camera and a gyro that are fixed together turn alike. That ties their clocks and their axes.

#include "driftlab/monoslam/calibration/camera_survey.hpp"

namespace driftlab::monoslam {

/// A gyro's log, integrated.
class GyroTrack {
 public:
  explicit GyroTrack(std::span<const ImuSample> log);

  /// In the axes that it had at `from`; nothing outside the log.
  [[nodiscard]] std::optional<Vector3d> turn(double from, double to) const;
  [[nodiscard]] double start() const { return times_.front(); }
  [[nodiscard]] double end() const { return times_.back(); }

 private:
  std::vector<double> times_;
  std::vector<Pose3> poses_;
};

struct GyroAlignment {
  double time_offset = 0;  ///< s, added to an image's time to give the gyro's
  double time_deviation = 0;
  Matrix3d gyro_from_camera = Matrix3d::Identity();
  double rotation_deviation = 0;  ///< rad, about the worst axis. Turns about one axis alone leave it open.
  Vector3d bias = Vector3d::Zero();
  double unexplained = 0;  ///< the share of the gyro's changes of rate that the camera does not show, as RMS
};

/// The best alignment with an offset from `least` to `most`. Nothing if none explains the turns, or if several do.
std::optional<GyroAlignment> align_gyro(const CameraTurns& turns, std::span<const double> times, const GyroTrack& gyro,
                                        double least, double most);

}  // namespace driftlab::monoslam
