#pragma once

#include "labs/laser/scores.hpp"

namespace driftlab::laser_lab {

/// Draws a comparison. It keeps what does not change.
class Painter {
 public:
  explicit Painter(const Comparison& comparison);

  [[nodiscard]] scene::Scene draw(const scene::View& view) const;
  /// A point of the picture in the world's frame.
  [[nodiscard]] Vec2 to_world(Vec2 point) const { return point + offset_; }

 private:
  [[nodiscard]] scene::World plan(double time) const;
  [[nodiscard]] scene::Layer track(const std::string& name, scene::Role role, double time,
                                   const std::function<std::optional<Pose>(std::size_t)>& pose_in_view) const;
  [[nodiscard]] scene::Layer particles(const laser::Pass& pass, const std::string& name, scene::Role role,
                                       std::size_t scan) const;
  [[nodiscard]] scene::Layer beams(std::size_t scan) const;

  const Comparison* comparison_;
  Vec2 offset_;  ///< taken off the world's coordinates, if they are too large for single precision
  Pose view_from_map_;
  scene::Picture map_;
  Box bounds_;
};

/// The panels of one tab, for the run up to and including `scan`.
void add_panels(const Comparison& comparison, std::size_t scan, scene::Scene& scene);

}  // namespace driftlab::laser_lab
