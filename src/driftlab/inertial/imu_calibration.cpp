#include "driftlab/inertial/imu_calibration.hpp"

#include <Eigen/LU>

#include "driftlab/core/angle.hpp"

namespace driftlab::inertial {
namespace {

constexpr double kSettleTime = 0.5;  // s
/// A face may be this far from level, as a board on its pins or its plug is.
constexpr double kFaceTolerance = 25 * kDegree;
/// The data sheets allow an ITG-3200 a bias of 40°/s on each axis.
constexpr double kLargestBias = 45 * kDegree;

}  // namespace

void Calibrator::add(const ImuSample& raw, double duration) {
  detector_.add(raw, duration);
  ++samples_;
  if (detector_.steady_for() < kSettleTime || detector_.mean_gyro().lpNorm<Eigen::Infinity>() > kLargestBias) {
    current_ = {.first = samples_};
    return;
  }
  const double share = 1 / static_cast<double>(++current_.count);
  ImuSample& mean = current_.mean;
  mean = {raw.time, mean.accel + share * (raw.accel - mean.accel), mean.gyro + share * (raw.gyro - mean.gyro)};
  current_.duration += duration;
  if (current_.duration < kEnough) return;

  const auto offer = [&](std::optional<Rest>& best) {
    if (!best || current_.duration > best->duration) best = current_;
  };
  offer(longest_);
  Eigen::Index axis = 0;
  if (mean.accel.cwiseAbs().maxCoeff(&axis) > std::cos(kFaceTolerance) * mean.accel.norm()) {
    offer(faces_.at(2 * axis + (mean.accel[axis] < 0 ? 1 : 0)));
  }
}

bool Calibrator::has_all_faces() const {
  return std::all_of(faces_.begin(), faces_.end(), [](const auto& face) { return face.has_value(); });
}

ImuCalibration Calibrator::calibration() const {
  ImuCalibration found;
  if (longest_) found.gyro_bias = longest_->mean.gyro;
  // Newton's method on six equations: on each face, the corrected measurement is 1 g long.
  for (int round = 0; has_all_faces() && round < 8; ++round) {
    Eigen::Matrix<double, 6, 6> derivative;
    Eigen::Matrix<double, 6, 1> excess;
    for (int face = 0; face < 6; ++face) {
      const Eigen::Vector3d seen = found.corrected(faces_.at(face).value().mean).accel;
      const Eigen::Vector3d by_offset = seen.normalized().cwiseQuotient(found.accel_gain);
      derivative.row(face) << by_offset.transpose(), by_offset.cwiseProduct(seen).transpose();
      excess[face] = seen.norm() - kStandardGravity;
    }
    const Eigen::Matrix<double, 6, 1> change = derivative.inverse() * excess;
    found.accel_offset += change.head<3>();
    found.accel_gain += change.tail<3>();
  }
  return found;
}

}  // namespace driftlab::inertial
