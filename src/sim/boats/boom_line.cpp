#include "sim/boats/boom_line.hpp"

namespace driftlab::sim {
namespace {

constexpr double kMass = 8;         // kg of a piece, with the water that it moves
constexpr double kStiffness = 600;  // N/m
constexpr double kDamping = 30;     // N s/m
/// N for each metre at 1 m/s: a skirt of 6 cm broadside on, and its friction lengthwise.
constexpr double kCrossDrag = 35;
constexpr double kAlongDrag = 0.7;

}  // namespace

void BoomLine::unreel() {
  const std::size_t last = nodes_.size() - 1;
  const Vec2 way = nodes_[last] - nodes_[last - 1];
  last_piece_ = std::clamp(way.norm(), last_piece_, last_piece_ + std::max(length_ - paid_out(), 0.0));
  if (last_piece_ < 1.5 * kPiece) return;
  nodes_.insert(nodes_.end() - 1, nodes_[last - 1] + way * (kPiece / last_piece_));
  velocities_.insert(velocities_.end() - 1, last > 1 ? velocities_[last - 1] : velocities_[0]);
  last_piece_ -= kPiece;
}

void BoomLine::step(Vec2 near_end, Vec2 far_end, Vec2 water, double duration) {
  velocities_.front() = (near_end - nodes_.front()) * (1 / duration);
  velocities_.back() = (far_end - nodes_.back()) * (1 / duration);
  nodes_.front() = near_end;
  nodes_.back() = far_end;
  if (!locked_) unreel();

  const std::size_t last = nodes_.size() - 1;
  const auto tension = [&](std::size_t i) {
    const Vec2 way = nodes_[i + 1] - nodes_[i];
    const double stretch = way.norm() - (i + 1 == last ? last_piece_ : kPiece);
    if (stretch <= 1e-9) return Vec2{};
    const Vec2 along = way * (1 / way.norm());
    return along * std::max(kStiffness * stretch + kDamping * (velocities_[i + 1] - velocities_[i]).dot(along), 0.0);
  };
  Vec2 behind = near_pull_ = tension(0);
  for (std::size_t i = 1; i < last; ++i) {
    const Vec2 ahead = tension(i);
    const Vec2 chord = nodes_[i + 1] - nodes_[i - 1];
    const Vec2 along = chord * (1 / std::max(chord.norm(), 1e-9));
    const double lengthwise = (water - velocities_[i]).dot(along);
    const double across = (water - velocities_[i]).dot(along.left());
    const Vec2 drag = along * (kAlongDrag * lengthwise * (std::abs(lengthwise) + 0.2)) +
                      along.left() * (kCrossDrag * across * (std::abs(across) + 0.02));
    velocities_[i] = velocities_[i] + (ahead - behind + drag * kPiece) * (duration / kMass);
    behind = ahead;
  }
  far_pull_ = behind * -1;
  for (std::size_t i = 1; i < last; ++i) nodes_[i] = nodes_[i] + velocities_[i] * duration;
}

}  // namespace driftlab::sim
