#include "driftlab/models/motion/velocity_model.hpp"

namespace driftlab::models {
namespace {

/// An arc's chord over its length.
double sinc(double half_turn) {
  return std::abs(half_turn) < 1e-9 ? 1 : std::sin(half_turn) / half_turn;
}

}  // namespace

Pose along_arc(const Pose& from, double length, double turn) {
  return {from.position + unit_vector(from.heading + turn / 2) * (length * sinc(turn / 2)), from.heading + turn};
}

VelocityModel::VelocityModel(const VelocityAlphas& alphas, const Control& control, NoiseShape shape)
    : control_(control),
      length_(alphas.speed_from_speed * square(control.distance) + alphas.speed_from_turn * square(control.turn),
              shape),
      turn_(alphas.turn_from_speed * square(control.distance) + alphas.turn_from_turn * square(control.turn), shape),
      spin_(alphas.spin_from_speed * square(control.distance) + alphas.spin_from_turn * square(control.turn), shape) {}

Pose VelocityModel::sample(const Pose& from, Random& random) const {
  const double length = control_.distance + length_.sample(random);
  const Pose end = along_arc(from, length, control_.turn + turn_.sample(random));
  return {end.position, end.heading + spin_.sample(random)};
}

template <class Factor>
double VelocityModel::over_arcs(const Pose& from, Vec2 to, Factor factor) const {
  // The chord points half way round the arc, or the opposite way when reversing. So each half turn that is added to its
  // bearing gives another arc to the same place, and no centre of a circle has to be found.
  const Vec2 chord = to - from.position;
  const double distance = std::max(chord.norm(), 1e-9);
  const double bearing = chord.direction() - from.heading;
  const auto first = static_cast<int>(std::ceil(((control_.turn - turn_.reach()) / 2 - bearing) / kPi));
  double sum = 0;
  for (int k = first; 2 * (bearing + k * kPi) < control_.turn + turn_.reach(); ++k) {
    const double half_turn = bearing + k * kPi;
    const double ratio = sinc(half_turn);
    const double length = (k % 2 == 0 ? distance : -distance) / ratio;
    const double of_length = length_.density(length - control_.distance);
    if (of_length == 0) continue;
    const double area = distance * std::abs(ratio) / 2;  // swept by a unit of length and of turn
    sum += of_length * turn_.density(2 * half_turn - control_.turn) * factor(2 * half_turn) / area;
  }
  return sum;
}

double VelocityModel::density(const Pose& from, const Pose& to) const {
  return over_arcs(from, to.position,
                   [&](double turn) { return spin_.wrapped_density(to.heading - (from.heading + turn)); });
}

double VelocityModel::position_density(const Pose& from, Vec2 to) const {
  return over_arcs(from, to, [](double /*turn*/) { return 1; });
}

}  // namespace driftlab::models
