#pragma once

#include "driftlab/laser/grid_mapper.hpp"
#include "labs/laser/recording.hpp"

namespace driftlab::laser_lab {

/// Builds a grid from known poses, and keeps count of how well the scans agree with it.
class MapBuilder {
 public:
  /// Below this share of measurements that end at a wall which is there already, the poses do not agree.
  static constexpr double kSmeared = 0.75;

  struct Progress {
    int judged = 0;  ///< returns that end where the map knows something
    int agreeing = 0;
  };

  /// For a laser at these poses, one for each sweep. Throws InputError if the map would be too large.
  MapBuilder(const Recording& recording, const std::vector<Pose>& laser_poses, double resolution);

  void add(const Pose& laser_pose, const models::LaserSweep& sweep);

  [[nodiscard]] const Box& area() const { return area_; }
  [[nodiscard]] const models::OccupancyGrid& grid() const { return mapper_.grid(); }
  /// One for each scan that was added.
  [[nodiscard]] const std::vector<Progress>& progress() const { return progress_; }
  /// Over the first so many scans.
  [[nodiscard]] double agreement(std::size_t scans = SIZE_MAX) const;
  void add_results(Json& results) const;

 private:
  Box area_;
  laser::GridMapper mapper_;
  std::vector<Progress> progress_;
};

/// NAME.yaml and NAME.pgm. `grid` has to outlive them.
void add_map_outputs(const models::OccupancyGrid& grid, const std::string& name, std::vector<Output>& outputs);

}  // namespace driftlab::laser_lab
