#pragma once

// A torpedo-shaped vehicle in six degrees of freedom, in Fossen's matrix form:
//
//     M dv/dt + C(v) v + D(v) v + g(pose) = tau
//
// v = (u, v, w, p, q, r) is the velocity through the water in the body's axes: forward, starboard and down, from the
// centre of buoyancy. The world's axes are north, east and down. In a current without eddies the equation holds for the
// velocity through the water as it stands, and the current only carries the vehicle along.

#include <Eigen/Geometry>

#include "driftlab/core/eigen_layout.hpp"

namespace driftlab::models {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/// A prolate spheroid of the size of a small survey AUV, with four fins and one propeller.
struct AuvParameters {
  double length = 1.6;          ///< m
  double diameter = 0.19;       ///< m
  double trim_density = 1025;   ///< kg/m³ of the water in which it neither floats nor sinks
  double gravity_below = 0.02;  ///< m from the centre of buoyancy down to that of gravity

  double damping = 1;                ///< a factor on all drag and lift; 0 is an ideal fluid
  double linear_drag = 1.5;          ///< N s/m
  double axial_drag = 0.38;          ///< coefficient, on the frontal area
  double cross_drag = 1.1;           ///< coefficient, on the side area
  double hull_lift = 1.2;            ///< per rad, on the diameter squared
  double fin_area = 0.024;           ///< m² of a pair
  double fin_lift = 3;               ///< per rad
  double fin_position = -0.7;        ///< m
  double propeller_diameter = 0.14;  ///< m
  double thrust_coefficient = 0.45;  ///< at rest; it falls in a straight line ...
  double idle_advance = 0.9;         ///< ... to none at this advance ratio
  double torque_coefficient = 0.02;

  // Factors on Lamb's added mass.
  double added_along = 1;
  double added_across = 1;
  double added_turning = 1;
};

struct Water {
  double density = 1025;                              ///< kg/m³
  Eigen::Vector3d current = Eigen::Vector3d::Zero();  ///< m/s
};

struct AuvControls {
  double propeller = 0;  ///< turns a second
  double rudder = 0;     ///< rad; positive turns to starboard
  double elevator = 0;   ///< rad; positive dives
};

struct AuvState {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  alignas(kAlignmentOf<Eigen::Quaterniond>) Eigen::Quaterniond world_from_body = Eigen::Quaterniond::Identity();
  alignas(kAlignmentOf<Vector6>) Vector6 velocity = Vector6::Zero();

  /// Clockwise from north, nose up, and starboard down.
  [[nodiscard]] double yaw() const;
  [[nodiscard]] double pitch() const;
  [[nodiscard]] double roll() const;
};

class AuvDynamics {
 public:
  AuvDynamics(const AuvParameters& parameters, Water water);

  /// One step of the classical Runge-Kutta method.
  [[nodiscard]] AuvState advanced(const AuvState& state, const AuvControls& controls, double duration) const;

  /// M: the rigid body's inertia, and that of the water which it has to move.
  [[nodiscard]] const Matrix6& inertia() const { return inertia_; }
  [[nodiscard]] Vector6 coriolis(const Vector6& velocity) const;
  [[nodiscard]] Vector6 damping(const Vector6& velocity) const;
  [[nodiscard]] Vector6 restoring(const Eigen::Quaterniond& world_from_body) const;
  [[nodiscard]] Vector6 propulsion(const Vector6& velocity, const AuvControls& controls) const;

  /// Kinetic and potential, in J.
  [[nodiscard]] double energy(const AuvState& state) const;

 private:
  /// Position, the quaternion's coefficients, and velocity.
  using Flat = Eigen::Matrix<double, 13, 1>;
  [[nodiscard]] Flat rates(const Flat& state, const AuvControls& controls) const;

  AuvParameters p_;
  Water water_;
  double weight_;
  double buoyancy_;
  alignas(kAlignmentOf<Matrix6>) Matrix6 inertia_;
  alignas(kAlignmentOf<Matrix6>) Matrix6 inverse_inertia_;
};

}  // namespace driftlab::models
