#pragma once

#include <array>
#include <optional>

#include "driftlab/inertial/rest_detector.hpp"

namespace driftlab::inertial {

struct ImuCalibration {
  Eigen::Vector3d gyro_bias = Eigen::Vector3d::Zero();
  Eigen::Vector3d accel_offset = Eigen::Vector3d::Zero();
  Eigen::Vector3d accel_gain = Eigen::Vector3d::Ones();  ///< measurement = gain * truth + offset

  [[nodiscard]] ImuSample corrected(const ImuSample& raw) const {
    return {raw.time, (raw.accel - accel_offset).cwiseQuotient(accel_gain), raw.gyro - gyro_bias};
  }
};

/// Watches raw samples for stretches of rest, and keeps the longest on each face of the board.
class Calibrator {
 public:
  struct Rest {
    std::size_t first = 0;  ///< sample
    std::size_t count = 0;
    double duration = 0;
    ImuSample mean;  ///< its time is that of the last sample
  };
  /// The axis that points up is +x, -x, +y, -y, +z or -z.
  using Faces = std::array<std::optional<Rest>, 6>;
  static constexpr double kEnough = 1.5;  ///< s

  void add(const ImuSample& raw, double duration);

  [[nodiscard]] const Faces& faces() const { return faces_; }
  /// On any face or none. It gives the initial gravity and the gyro's bias.
  [[nodiscard]] const std::optional<Rest>& longest() const { return longest_; }
  /// The accelerometer's part needs all six faces. They need not be level: only gravity's size is used.
  [[nodiscard]] ImuCalibration calibration() const;
  [[nodiscard]] bool has_all_faces() const;

 private:
  RestDetector detector_;
  std::size_t samples_ = 0;
  Rest current_;
  Faces faces_;
  std::optional<Rest> longest_;
};

}  // namespace driftlab::inertial
