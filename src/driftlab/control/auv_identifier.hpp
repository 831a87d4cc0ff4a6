#pragma once

// Learns an AUV's hydrodynamic coefficients from its own log, by the output-error method. The model is driven by the
// logged propeller and fins, and Gauss-Newton changes its coefficients until it turns, dives and travels as the sensors
// say that the vehicle did. The hull's size, its mass and its balance are known from the workshop.

#include <array>
#include <optional>
#include <vector>

#include "driftlab/bayes/kalman.hpp"
#include "driftlab/core/geometry.hpp"
#include "driftlab/models/vehicle/auv_dynamics.hpp"

namespace driftlab::control {

/// One short interval of the log.
struct AuvLogRow {
  double duration = 0;
  models::AuvControls controls;  ///< their mean
  Eigen::Vector3d turn;          ///< rad, by the gyros
  Eigen::Vector3d attitude;      ///< roll, pitch and yaw at its start
};

/// From one sonar frame to the next.
struct AuvLeg {
  std::vector<AuvLogRow> rows;
  double dive = 0;             ///< m, by pressure
  std::optional<Vec2> travel;  ///< m east and north by the estimated path, where that rests on measurements
};

class AuvIdentifier {
 public:
  struct Coefficient {
    const char* key;
    const char* label;
    double models::AuvParameters::*field;
  };
  using Current = std::array<bayes::Gaussian<2>, 2>;  ///< east and north
  static constexpr int kCount = 10;
  static const std::array<Coefficient, kCount> kCoefficients;

  explicit AuvIdentifier(const models::AuvParameters& guess);

  /// Gives the travel that the model and the current so far predict for it. Every few legs, all are fitted again.
  Vec2 add(AuvLeg leg);

  [[nodiscard]] models::AuvParameters parameters() const { return with(logarithms_); }
  /// Of a coefficient, as a share of it.
  [[nodiscard]] double deviation(int index) const { return deviations_[index]; }

 private:
  using Vector = Eigen::Matrix<double, kCount, 1, Eigen::DontAlign>;

  [[nodiscard]] models::AuvParameters with(const Vector& logarithms) const;
  void refit();

  models::AuvParameters guess_;
  Vector logarithms_ = Vector::Zero();  ///< of each over its guess
  Vector deviations_;
  std::vector<AuvLeg> legs_;
  models::AuvState state_;
  Current current_;
};

}  // namespace driftlab::control
