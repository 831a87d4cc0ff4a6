#pragma once

#include "driftlab/laser/amcl/amcl_tuner.hpp"
#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

/// The tuning of AMCL for a recording, and what there is to show and to save of it.
class Tuning {
 public:
  /// `path` has the robot's pose in the world when each scan was taken, where that is known. What is referred to has to
  /// outlive it.
  Tuning(const Setup& setup, const Recording& recording, const models::OccupancyGrid& grid,
         const std::vector<std::optional<Pose>>& path);

  [[nodiscard]] laser::AmclTuner& tuner() { return tuner_; }
  [[nodiscard]] const laser::AmclTuner& tuner() const { return tuner_; }

  [[nodiscard]] std::vector<std::string> warnings() const;
  void add_results(Json& results) const;
  /// These two only once the tuner has a result.
  [[nodiscard]] std::string headline() const;
  void add_panels(scene::Scene& scene) const;
  /// `warnings` become comments.
  [[nodiscard]] std::string to_yaml(bool for_ros1, const std::vector<std::string>& warnings) const;

 private:
  const Recording* recording_;
  bool rotated_map_;
  laser::AmclTuner tuner_;
};

/// Whether AMCL can be tuned on a recording at all: not on poses that were corrected, or that disagree with the scans.
bool can_tune(const Setup& setup, const Recording& recording);

const char* laser_model_name(const laser::AmclParameters& parameters);

}  // namespace driftlab::laser_lab
