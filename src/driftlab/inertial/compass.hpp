#pragma once

// Heading from a magnetometer. It only turns an attitude about the vertical, so a magnet nearby can never spoil the
// tilt, as in VQF (Laidig and Seel 2023). While the field's strength or dip is not the usual one, the gyro carries on.

#include <array>
#include <optional>
#include <vector>

#include "driftlab/core/imu_sample.hpp"

namespace driftlab::inertial {

/// Iron that moves with the sensor adds a field of its own (hard iron), and bends the Earth's (soft iron).
struct MagneticCalibration {
  Eigen::Vector3d offset = Eigen::Vector3d::Zero();
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Identity();  ///< symmetric, and of determinant 1

  [[nodiscard]] Eigen::Vector3d corrected(const Eigen::Vector3d& raw) const { return matrix * (raw - offset); }
};

/// As a sensor is turned every way, its measurements cover an ellipsoid. The calibration makes that a sphere about 0.
class MagneticCalibrator {
 public:
  struct Fit {
    MagneticCalibration calibration;
    bool soft_iron = false;  ///< there were directions enough for that too
    double strength = 0;
    /// The deviation of the field's strength, over that, as measured and once calibrated.
    double before = 0;
    double after = 0;
  };

  void add(const Eigen::Vector3d& raw);
  /// Nothing until the sensor has been turned about more than one axis.
  [[nodiscard]] std::optional<Fit> fit() const;

 private:
  std::vector<Eigen::Vector3d> points_;  ///< spread out, so that a long rest counts once
  double spacing_ = 0;
};

/// A Kalman filter for the angle from an attitude's own north to magnetic north, and for the rate at which that drifts.
class Compass {
 public:
  /// `attitude` is world_from_sensor, with any heading. `field` is calibrated, and NaN where there is none.
  void step(const Eigen::Quaterniond& attitude, const Eigen::Vector3d& field, double duration);

  /// With x to magnetic east, y north and z up.
  [[nodiscard]] Eigen::Quaterniond oriented(const Eigen::Quaterniond& attitude) const {
    return rotation_by({0, 0, state_[0]}) * attitude;
  }
  [[nodiscard]] bool disturbed() const { return undisturbed_for_ < 0.5 && age_ > 0.5; }

 private:
  struct Field {
    double strength = 0;
    double dip = 0;

    [[nodiscard]] bool is_like(const Field& other) const;
    void follow(const Field& other, double fraction);
  };

  void watch(const Field& seen, double duration);

  std::array<double, 2> state_{};
  std::array<double, 3> covariance_{};  ///< of the angle, between the two, and of the rate
  Field usual_;
  Field rival_;  ///< it becomes the usual one if it lasts longer than that did, or long enough
  double age_ = 0;
  double usual_for_ = 0;
  double rival_for_ = 0;
  double undisturbed_for_ = 0;
  bool started_ = false;
};

/// Of the sensor's x axis: clockwise from north, from 0 to 2π.
double compass_heading(const Eigen::Quaterniond& oriented);

}  // namespace driftlab::inertial
