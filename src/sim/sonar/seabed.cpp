#include "sim/sonar/seabed.hpp"

namespace driftlab::sim {
namespace {

/// Each square of this side holds one rock at the most.
constexpr double kRockCell = 2.6;

double smooth_step(double t) {
  t = std::clamp(t, 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

int cell_of(double coordinate) {
  return static_cast<int>(std::floor(coordinate));
}

}  // namespace

std::uint32_t Seabed::hash(int x, int y, std::uint32_t layer) const {
  std::uint32_t h = seed_ * 0x9E3779B1U + layer * 0x7F4A7C15U + static_cast<std::uint32_t>(x) * 0x85EBCA6BU +
                    static_cast<std::uint32_t>(y) * 0xC2B2AE35U;
  h = (h ^ (h >> 16U)) * 0x7FEB352DU;
  h = (h ^ (h >> 15U)) * 0x846CA68BU;
  return h ^ (h >> 16U);
}

double Seabed::noise(Vec2 place, double size, std::uint32_t layer) const {
  // The lattice is turned, so that it does not line up with the vehicle's legs.
  const Vec2 at = Vec2{0.8 * place.x + 0.6 * place.y, 0.8 * place.y - 0.6 * place.x} * (1 / size);
  const int x = cell_of(at.x);
  const int y = cell_of(at.y);
  const double across = smooth_step(at.x - x);
  const auto row = [&](int line) { return hash(x, line, layer) * (1 - across) + hash(x + 1, line, layer) * across; };
  const double below = row(y);
  return (below + (row(y + 1) - below) * smooth_step(at.y - y)) * 0x1p-31 - 1;
}

double Seabed::rock_height(Vec2 place) const {
  const int x = cell_of(place.x / kRockCell);
  const int y = cell_of(place.y / kRockCell);
  const std::uint32_t bits = hash(x, y, 0);
  const auto part = [&](unsigned index) { return (bits >> (6 * index) & 63U) / 63.0; };
  const double radius = 0.2 + 0.75 * part(0) * part(0) * part(0);
  const double room = kRockCell - 2 * radius;
  const Vec2 centre{x * kRockCell + radius + room * part(1), y * kRockCell + radius + room * part(2)};
  const Vec2 offset = (place - centre) * (1 / radius);
  if (offset.dot(offset) >= 1 || part(3) > 0.4 + 0.45 * noise(centre, 22, 1)) return 0;
  const double dome = 1 - offset.dot(offset) * (1.35 + 0.35 * noise(place, 0.8 * radius, 2));
  return dome > 0 ? radius * (0.35 + 0.3 * part(4)) * std::sqrt(dome) : 0;
}

Seabed::Ground Seabed::at(Vec2 place) const {
  const double firm = mud_.radius > 0 ? smooth_step(((place - mud_.centre).norm() - mud_.radius) / 4) : 1;
  if (firm == 0) return {0, 0.6};
  const double region = noise(place, 17, 3);
  const double rippled = smooth_step(2 * region);
  const double patches = noise(place, 4.5, 4);
  double height = rock_height(place);
  double mottle = 0.45 * patches + (1 - 0.4 * rippled) * (0.7 * noise(place, 1.3, 5) + 0.6 * noise(place, 0.45, 6));
  if (height > 0) {
    mottle = 0.4 + 0.5 * mottle;
  } else if (rippled > 0) {
    height = 0.035 * rippled * std::sin(4.2 * place.x + 2.6 * place.y + 2.5 * patches + 9 * region);
  }
  return {firm * height, 0.6 + firm * (std::exp(mottle) - 0.6)};
}

}  // namespace driftlab::sim
