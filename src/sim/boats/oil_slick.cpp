#include "sim/boats/oil_slick.hpp"

namespace driftlab::sim {
namespace {

/// m. Oil is kept this far from a boom's line, which is more than either moves in a step: so it cannot cross unseen.
constexpr double kStandOff = 0.4;
/// m/s: nothing nears anything faster.
constexpr double kFastest = 3;

struct Nearest {
  Vec2 point;
  Vec2 velocity;
  double distance_squared = HUGE_VAL;
};

Nearest nearest_on(const std::vector<const BoomLine*>& booms, Vec2 particle) {
  Nearest nearest;
  for (const BoomLine* boom : booms) {
    const std::vector<Vec2>& nodes = boom->nodes();
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i) {
      const Vec2 piece = nodes[i + 1] - nodes[i];
      const Vec2 point =
          nodes[i] + piece * std::clamp((particle - nodes[i]).dot(piece) / (piece.dot(piece) + 1e-12), 0.0, 1.0);
      const double distance_squared = (particle - point).dot(particle - point);
      if (distance_squared < nearest.distance_squared) nearest = {point, boom->velocities()[i], distance_squared};
    }
  }
  return nearest;
}

}  // namespace

OilSlick::OilSlick(std::size_t count, double radius, std::uint32_t seed) : random_(seed, 60), clearances_(count) {
  std::array<Vec2, 4> blobs;
  for (Vec2& blob : blobs) blob = Vec2{random_.uniform(-0.55, 0.55), random_.uniform(-0.35, 0.35)} * radius;
  for (std::size_t i = 0; i < count; ++i)
    particles_.push_back(blobs.at(i % blobs.size()) + Vec2{random_.normal(), random_.normal()} * (0.2 * radius));
}

void OilSlick::step(Vec2 drift, Vec2 water, double spreading, const std::vector<const BoomLine*>& booms,
                    double duration) {
  if (booms.size() != booms_) std::fill(clearances_.begin(), clearances_.end(), 0);
  booms_ = booms.size();
  // Even steps of this reach have the variance of diffusion.
  const double reach = std::sqrt(6 * spreading * duration);
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    Vec2& particle = particles_[i];
    particle = particle + drift * duration + Vec2{random_.uniform(-reach, reach), random_.uniform(-reach, reach)};
    clearances_[i] -= kFastest * duration;
    if (clearances_[i] > kStandOff) continue;
    const Nearest nearest = nearest_on(booms, particle);
    clearances_[i] = std::sqrt(nearest.distance_squared);
    if (clearances_[i] >= kStandOff) continue;
    const Vec2 away = (particle - nearest.point) * (1 / std::max(clearances_[i], 1e-9));
    if ((nearest.velocity - water).dot(away) < kEntrainment) particle = nearest.point + away * kStandOff;
  }
}

Vec2 OilSlick::centre() const {
  Vec2 sum;
  for (const Vec2 particle : particles_) sum = sum + particle;
  return sum * (1 / static_cast<double>(particles_.size()));
}

double OilSlick::share_inside(const std::vector<Vec2>& polygon) const {
  const auto inside = [&](Vec2 point) {
    bool odd = false;
    for (std::size_t i = 0, j = polygon.size() - 1; i < polygon.size(); j = i++) {
      const Vec2 a = polygon[i] - point;
      const Vec2 b = polygon[j] - point;
      if ((a.y > 0) != (b.y > 0) && (a.left().dot(b) > 0) == (b.y > a.y)) odd = !odd;
    }
    return odd;
  };
  return static_cast<double>(std::count_if(particles_.begin(), particles_.end(), inside)) /
         static_cast<double>(particles_.size());
}

}  // namespace driftlab::sim
