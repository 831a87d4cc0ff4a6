#include "driftlab/models/motion/body_motion.hpp"

#include <algorithm>

#include "driftlab/core/geometry.hpp"

namespace driftlab::models {
namespace {

auto part(Body::Matrix& matrix, int row, int column) {
  return matrix.block<3, 3>(row, column);
}

/// What a blind step's measurements may be off by, as densities.
constexpr double kBlindGyro = 0.2;
constexpr double kBlindAccel = 1;

}  // namespace

Body Body::plus(const Vector& error) const {
  Body moved = *this;
  moved.pose.position += error.segment<3>(kPosition);
  moved.pose.rotation = (rotation_by(error.segment<3>(kRotation)) * pose.rotation).normalized();
  moved.velocity += error.segment<3>(kVelocity);
  if (!inertial) {
    moved.spin += error.segment<3>(kSpin);
    return moved;
  }
  moved.gyro_bias += error.segment<3>(kGyroBias);
  moved.accel_bias += error.segment<3>(kAccelBias);
  moved.world_from_level = (world_from_level * rotation_by({error[kTilt], error[kTilt + 1], 0})).normalized();
  return moved;
}

Body::Vector Body::minus(const Body& other) const {
  Vector error;
  error << pose.position - other.pose.position, turn_of(pose.rotation * other.pose.rotation.conjugate()),
      velocity - other.velocity, inertial ? Vector3d(gyro_bias - other.gyro_bias) : Vector3d(spin - other.spin),
      accel_bias - other.accel_bias, turn_of(other.world_from_level.conjugate() * world_from_level).head<2>();
  return error;
}

Transition coast(const Body& body, double duration, const Agility& agility) {
  Transition step{body};
  const Vector3d turn = body.spin * duration;
  step.next.pose.position += body.velocity * duration;
  step.next.pose.rotation = (body.pose.rotation * rotation_by(turn)).normalized();
  part(step.slope, Body::kPosition, Body::kVelocity) = Matrix3d::Identity() * duration;
  part(step.slope, Body::kRotation, Body::kSpin) = body.pose.rotation * left_jacobian(turn) * duration;

  // An acceleration changes a velocity at the start of the step, so it acts as an error of that velocity would.
  const auto linear = step.slope.middleCols<3>(Body::kVelocity);
  const auto angular = step.slope.middleCols<3>(Body::kSpin);
  step.noise = square(agility.linear * duration) * linear.lazyProduct(linear.transpose()) +
               square(agility.angular * duration) * angular.lazyProduct(angular.transpose());
  return step;
}

std::vector<ImuStep> imu_steps(std::span<const ImuSample> log, double from, double to) {
  std::vector<ImuStep> steps;
  auto after = std::upper_bound(log.begin(), log.end(), from, [](double t, const ImuSample& s) { return t < s.time; });
  for (double time = from; time < to && !log.empty(); after += after == log.end() ? 0 : 1) {
    const ImuSample& earlier = after == log.begin() ? *after : *(after - 1);
    const ImuSample& later = after == log.end() ? earlier : *after;
    const double end = after == log.end() ? to : std::min(later.time, to);
    const double middle = (time + end) / 2;
    const double span = later.time - earlier.time;
    const double share = span > 0 ? (middle - earlier.time) / span : 0;
    const double unseen = span > 0 ? span : std::max(std::abs(time - later.time), std::abs(end - later.time));
    steps.push_back({earlier.accel + share * (later.accel - earlier.accel),
                     earlier.gyro + share * (later.gyro - earlier.gyro), end - time, unseen > kLongestImuStep});
    time = end;
  }
  return steps;
}

Transition integrate(const Body& body, std::span<const ImuStep> steps, const ImuDensities& densities) {
  Transition whole{body};
  Body& now = whole.next;
  const Eigen::Matrix<double, 3, 2> gravity_by_tilt =
      (-cross_matrix(body.gravity()) * body.world_from_level.toRotationMatrix()).leftCols<2>();
  for (const auto& [accel, gyro, dt, blind] : steps) {
    const Vector3d turn = (gyro - now.gyro_bias) * dt;
    const Matrix3d before = now.pose.rotation.toRotationMatrix();
    const Matrix3d midway = before * rotation_by(turn / 2).toRotationMatrix();
    const Vector3d force = midway * (accel - now.accel_bias);

    // The acceleration's Jacobian, which reaches the velocity by dt and the position by dt² / 2.
    Eigen::Matrix<double, 3, Body::kMostStates> pull = Eigen::Matrix<double, 3, Body::kMostStates>::Zero();
    pull.middleCols<3>(Body::kRotation) = -cross_matrix(force);
    pull.middleCols<3>(Body::kGyroBias) = cross_matrix(force) * before * left_jacobian(turn / 2) * (dt / 2);
    pull.middleCols<3>(Body::kAccelBias) = -midway;
    pull.middleCols<2>(Body::kTilt) = gravity_by_tilt;
    Body::Matrix jacobian = Body::Matrix::Identity();
    part(jacobian, Body::kPosition, Body::kVelocity) = Matrix3d::Identity() * dt;
    part(jacobian, Body::kRotation, Body::kGyroBias) = -before * left_jacobian(turn) * dt;
    jacobian.middleRows<3>(Body::kPosition) += pull * (dt * dt / 2);
    jacobian.middleRows<3>(Body::kVelocity) += pull * dt;

    const Vector3d acceleration = force + now.gravity();
    now.pose.position += now.velocity * dt + acceleration * (dt * dt / 2);
    now.velocity += acceleration * dt;
    now.pose.rotation = (now.pose.rotation * rotation_by(turn)).normalized();

    whole.slope = jacobian.lazyProduct(whole.slope).eval();
    const Body::Matrix carried = jacobian.lazyProduct(whole.noise);
    whole.noise = carried.lazyProduct(jacobian.transpose());
    const auto add = [&](int row, int column, double variance) {
      part(whole.noise, row, column).diagonal().array() += variance;
    };
    const double jolt = square(blind ? kBlindAccel : densities.accel) * dt;
    add(Body::kPosition, Body::kPosition, jolt * dt * dt / 3);
    add(Body::kPosition, Body::kVelocity, jolt * dt / 2);
    add(Body::kVelocity, Body::kPosition, jolt * dt / 2);
    add(Body::kVelocity, Body::kVelocity, jolt);
    add(Body::kRotation, Body::kRotation, square(blind ? kBlindGyro : densities.gyro) * dt);
    add(Body::kGyroBias, Body::kGyroBias, square(densities.gyro_walk) * dt);
    add(Body::kAccelBias, Body::kAccelBias, square(densities.accel_walk) * dt);
  }
  return whole;
}

}  // namespace driftlab::models
