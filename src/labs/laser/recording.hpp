#pragma once

#include <optional>

#include "driftlab/io/logs/laser_files.hpp"
#include "driftlab/laser/pass.hpp"
#include "labs/laser/survey/robot_report.hpp"
#include "sim/laser/laser_drive.hpp"

namespace driftlab::laser_lab {

/// What the lab works on, from files or from the simulator.
struct Recording {
  std::string source;  ///< "bag", "carmen" or "simulation"
  std::string log_name;
  bool mapping = false;  ///< a map is to be built, and not used
  std::vector<models::LaserSweep> sweeps;
  Pose robot_from_laser;
  std::shared_ptr<const models::RangeMap> map;
  /// For each sweep, the robot's true pose in the world's frame, where it is known. Empty if it never is.
  std::vector<std::optional<Pose>> reference;
  std::optional<sim::LaserTourOptions> simulated;
  std::vector<std::string> warnings;

  std::string map_name;
  std::optional<io::BagSources> bag;
  Trajectory odometry;                                      ///< at its own rate, of a bag or a simulated drive
  Trajectory reference_path;                                ///< from which `reference` is taken
  std::optional<laser::RobotCalibration> true_calibration;  ///< of a simulated drive
  std::shared_ptr<const sim::LaserDrive> drive;             ///< as it was before any calibration

  // What a Survey adds.
  std::optional<RobotReport> report;
  /// The odometry at each scan's stamp, once that of the sweeps has been moved to when the scan was taken.
  std::vector<Pose> stamped_odometry;
  std::optional<Pose> start;  ///< in the map's own frame

  /// For a laser that is upside down.
  void mirror_beams();
  void match_reference();
  /// The result `scans` after so many: at the end, it counts those of a bag that went unused too.
  [[nodiscard]] std::size_t scans_read(std::size_t done) const {
    return bag && done == sweeps.size() ? bag->scans_read : done;
  }
  [[nodiscard]] laser::MappedLog mapped_log() const { return {map.get(), &sweeps, robot_from_laser}; }
  [[nodiscard]] std::optional<Pose> reference_at(std::size_t scan) const {
    return reference.empty() ? std::nullopt : reference[scan];
  }
  /// Scans for a second of playback, so that a run takes a minute at most.
  [[nodiscard]] double pace() const { return std::max(static_cast<double>(sweeps.size()) / 60, 2.5); }
};

/// A bag among the files has to have been read to its end. Throws InputError.
Recording record(const Setup& setup, io::LaserFiles files);

/// Nothing for "random". Throws InputError.
std::optional<Vec2> parse_kidnap(const std::string& text);

}  // namespace driftlab::laser_lab
