#pragma once

#include <cstdint>
#include <span>

#include "driftlab/models/range/scan.hpp"

namespace driftlab::laser {

/// A point of a surface, with the normal on the side from which it was seen.
struct Surfel {
  float x = 0;
  float y = 0;
  float normal_x = 0;
  float normal_y = 0;
  float weight = 1;

  [[nodiscard]] Vec2 position() const { return {x, y}; }
  [[nodiscard]] Vec2 normal() const { return {normal_x, normal_y}; }
  [[nodiscard]] Surfel placed(const models::Placement& place) const {
    return of(place.point(position()), place.direction(normal()), weight);
  }
  static Surfel of(Vec2 position, Vec2 normal, double weight) {
    return {static_cast<float>(position.x), static_cast<float>(position.y), static_cast<float>(normal.x),
            static_cast<float>(normal.y), static_cast<float>(weight)};
  }
};

using Surfels = std::vector<Surfel>;

/// A sweep's returns in the laser's frame, about 5 cm apart. Those that lie alone are left out. The beams of a laser
/// that is `upside_down` are mirrored.
Surfels surfels_of(const models::LaserSweep& sweep, bool upside_down = false);

/// Up to `most` of them, evenly spread.
Surfels thinned(const Surfels& surfels, std::size_t most);

/// Adds them to `all`, as seen from `pose`.
void add_placed(const Surfels& surfels, const Pose& pose, Surfels& all);

/// The surfaces that many scans have seen. Surfels that lie together are merged, and kept in a spatial hash.
class SurfaceMap {
 public:
  /// m. A point further than this from every surfel meets no surface.
  static constexpr double kReach = 0.25;

  struct Contact {
    double distance = 0;  ///< along the normal
    Vec2 normal;
    bool found = false;
  };

  SurfaceMap() = default;
  explicit SurfaceMap(const Surfels& surfels);

  /// By a weighted mean over the surfels nearby that face the same way, so that the two sides of a wall stay apart.
  [[nodiscard]] Contact contact(const Surfel& point) const;
  [[nodiscard]] const Surfels& surfels() const { return surfels_; }

 private:
  [[nodiscard]] std::uint32_t bucket(int column, int row) const;

  Surfels surfels_;
  std::vector<std::uint32_t> starts_{0, 0};  ///< of each bucket in `surfels_`
  std::uint32_t mask_ = 0;
};

}  // namespace driftlab::laser
