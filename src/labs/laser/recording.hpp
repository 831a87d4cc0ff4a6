#pragma once

#include <optional>

#include "driftlab/laser/pass.hpp"
#include "lab/lab.hpp"
#include "sim/laser/laser_tour.hpp"

namespace driftlab::laser_lab {

/// What the lab works on, from files or from the simulator.
struct Recording {
  std::string source;  ///< "carmen" or "simulation"
  std::string log_name;
  bool mapping = false;  ///< a map is to be built, and not used
  std::vector<models::LaserSweep> sweeps;
  Pose robot_from_laser;
  std::shared_ptr<const models::RangeMap> map;
  /// For each sweep, the robot's true pose in the world's frame, where it is known. Empty if it never is.
  std::vector<std::optional<Pose>> reference;
  std::optional<sim::LaserTourOptions> simulated;
  std::vector<std::string> warnings;

  [[nodiscard]] laser::MappedLog mapped_log() const { return {map.get(), &sweeps, robot_from_laser}; }
  [[nodiscard]] std::optional<Pose> reference_at(std::size_t scan) const {
    return reference.empty() ? std::nullopt : reference[scan];
  }
  /// Scans for a second of playback, so that a run takes a minute at most.
  [[nodiscard]] double pace() const { return std::max(static_cast<double>(sweeps.size()) / 60, 2.5); }
};

/// Throws InputError.
Recording record(const Setup& setup);

/// Nothing for "random". Throws InputError.
std::optional<Vec2> parse_kidnap(const std::string& text);

}  // namespace driftlab::laser_lab
