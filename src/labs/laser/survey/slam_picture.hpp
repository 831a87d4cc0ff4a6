#pragma once

#include "labs/laser/survey/survey.hpp"
#include "labs/laser/tuning.hpp"

namespace driftlab::laser_lab {

/// Draws a survey as it was at any scan. It keeps its last picture of the walls.
class SlamPainter {
 public:
  explicit SlamPainter(const Survey& survey) : survey_(&survey) {}

  /// `grid` and `tuning` are null until they are ready.
  [[nodiscard]] scene::Scene draw(const scene::View& view, const models::OccupancyGrid* grid,
                                  const Tuning* tuning) const;

 private:
  /// The view is the world, less the odometry's first position.
  [[nodiscard]] Pose view_from_slam() const;
  [[nodiscard]] scene::World plan(std::size_t scan, const models::OccupancyGrid* grid) const;
  void paint_returns(const std::vector<Pose>& poses) const;
  void describe_mapping(std::size_t scan, scene::Scene& scene) const;

  const Survey* survey_;
  mutable std::size_t painted_ = 0;  ///< key frames; SIZE_MAX for the grid
  mutable scene::Picture picture_;
  mutable Box bounds_;
};

/// The tab on the robot.
void add_robot_panels(const RobotReport& report, scene::Scene& scene);

}  // namespace driftlab::laser_lab
