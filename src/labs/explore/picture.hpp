#pragma once

#include "labs/explore/mission.hpp"

namespace driftlab::explore_lab {

/// The first mission is the one that is shown; the others are its baselines.
scene::Scene draw(const Site& site, const std::vector<Mission>& missions, const scene::View& view, double duration);

/// The site's views at one sweep. They are in the world's frame, but for a map's turn.
class SiteViews {
 public:
  SiteViews(const Site& site, const Mission& mission, double time);

  [[nodiscard]] scene::World occupancy(const std::vector<Mission>& missions) const;
  [[nodiscard]] scene::World truth() const;
  [[nodiscard]] scene::World sonar() const;
  [[nodiscard]] scene::World entropy() const;

 private:
  [[nodiscard]] scene::World bare(const char* id, const char* caption) const;
  [[nodiscard]] scene::Layer vehicle(const Mission& mission, scene::Role role) const;
  [[nodiscard]] scene::Layer candidates() const;
  [[nodiscard]] scene::Layer start_box() const;
  void add_handles(scene::World& world) const;

  const Site& site_;
  const Mission& mission_;
  double time_;
  std::size_t sweep_;
  const Mapping& mapping_;
  Box area_;
};

/// Where the grid's corner is drawn.
inline Vec2 view_origin(const Site& site) {
  return site.is_tank ? site.world.world_from_map.position : Vec2{};
}
scene::Role role_of(const std::vector<Mission>& missions, std::size_t index);

}  // namespace driftlab::explore_lab
