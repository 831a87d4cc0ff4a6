#pragma once

#include "driftlab/io/ros/laser_bag.hpp"
#include "driftlab/laser/calibration/hand_eye.hpp"
#include "driftlab/laser/calibration/self_hits.hpp"
#include "lab/lab.hpp"

namespace driftlab::laser_lab {

/// What a log has shown of its robot, beside what the log states.
struct RobotReport {
  struct Finding {
    bool fault = false;  ///< the user should change something
    std::string text;
  };

  laser::CalibrationFit fit;
  laser::RobotCalibration stated;
  std::optional<io::BagSources> bag;
  laser::DriveKind drive = laser::DriveKind::kUnknown;
  laser::SelfHits self_hits;
  bool attempted = true;  ///< false if the user has switched calibration off, or the poses are not the wheels'
  std::optional<laser::RobotCalibration> truth;  ///< of a simulation

  /// Whether a term differs from what is stated by more than its interval, and by enough to matter.
  [[nodiscard]] bool differs(laser::CalibrationFit::Term term) const;
  /// Whether the stated mount is so far off that nothing could localise with it.
  [[nodiscard]] bool mount_is_far_off() const;

  /// The faults first.
  [[nodiscard]] std::vector<Finding> findings() const;
  [[nodiscard]] std::vector<std::string> faults() const;
  [[nodiscard]] scene::Grid table() const;
  /// Which topics and frames were used. It has no rows for a log that is no bag.
  [[nodiscard]] scene::Grid sources() const;
  [[nodiscard]] std::string text() const;
  void add_results(Json& results) const;
};

}  // namespace driftlab::laser_lab
