#pragma once

// A body in empty space, pushed and turned in its own axes.

#include "driftlab/core/se3.hpp"

namespace driftlab::sim {

struct FreeFlight {
  Pose3 pose;
  Vector3d velocity = Vector3d::Zero();

  /// In closed form: the part of the push along the axis of the turn stays, and the rest goes round in a circle.
  void fly(const Vector3d& push, const Vector3d& spin, double duration) {
    const double rate = spin.norm();
    const bool turns = rate * duration > 1e-5;
    const Vector3d along = turns ? Vector3d(spin * (spin.dot(push) / (rate * rate))) : push;
    Vector3d sped = along * duration;
    Vector3d moved = along * (duration * duration / 2);
    if (turns) {
      const double angle = rate * duration;
      const Vector3d aside = spin.cross(push) / rate;
      sped += ((push - along) * std::sin(angle) + aside * (1 - std::cos(angle))) / rate;
      moved += ((push - along) * (1 - std::cos(angle)) + aside * (angle - std::sin(angle))) / (rate * rate);
    }
    pose.position += velocity * duration + pose.rotation * moved;
    velocity += pose.rotation * sped;
    pose.rotation *= rotation_by(spin * duration);
  }
};

}  // namespace driftlab::sim
