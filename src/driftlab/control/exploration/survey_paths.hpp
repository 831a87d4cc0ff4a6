#pragma once

// Makes trajectories along routes, and says what one costs.

#include "driftlab/control/exploration/water_chart.hpp"
#include "driftlab/control/paths/spline_path.hpp"

namespace driftlab::control {

/// The terms of a trajectory's cost, or their weights.
struct SurveyTerms {
  static constexpr std::array kNames{"Information", "Time", "Avoidance circle", "Stern boundaries", "Unexplored water"};
  enum Term : std::size_t { kInformation, kTime, kIntrusion, kStern, kUnexplored };

  std::array<double, 5> values{};
};

struct SurveyOptions {
  models::HoverDynamics vehicle;
  double top_speed = 1;   ///< m/s
  double top_turn = 0.7;  ///< rad/s
  SurveyTerms weights{{1, 1, 0.5, 1, 0.3}};
  double least_bits = 15;       ///< that are worth going for
  double lane_spacing = 5;      ///< m, of the lawn-mower
  double frontier_bits = 1800;  ///< the least that the nearest-frontier planner goes for, while there are such places
};

/// Where to look on the way.
struct Gaze {
  double offset = 0;            ///< rad from the direction of travel
  double weave = 0;             ///< rad to either side of that
  std::optional<double> fixed;  ///< a heading, in place of all that
};

/// s after which a trajectory brakes, wherever it is.
inline constexpr std::size_t kLongestPath = 24;

/// A trajectory that goes on from `current` along the route, and ends on `heading`. It uses `effort` of the speeds and
/// accelerations that the thrusters usually allow; a very long one ends on the way.
SplinePath follow_route(const SplinePath& current, const std::vector<Vec2>& route, Angle heading, const Gaze& gaze,
                        const SurveyOptions& options, double effort);
/// The centres of a route's cells.
std::vector<Vec2> route_points(const WaterChart& chart, const GridRoutes& routes, models::CellIndex goal);

struct Appraisal {
  SurveyTerms terms;  ///< weighted
  double bits = 0;
  double load = 0;   ///< the largest share of a thruster's limit
  double fault = 0;  ///< 0 if it keeps to the limits and to known water, and ends with room to turn

  [[nodiscard]] double cost() const;
  /// Whatever the weights are, what is safe comes first.
  [[nodiscard]] bool beats(const Appraisal& other) const {
    return std::pair(fault, cost()) < std::pair(other.fault, other.cost());
  }
};

/// All but the information, which is the dear part.
Appraisal check_path(const SplinePath& path, const WaterChart& chart, const models::StartBox& box,
                     const SurveyOptions& options);
/// `beyond` is a viewpoint that the path heads for but is too short to reach.
void add_information(Appraisal& appraisal, const SplinePath& path, const WaterChart& chart,
                     const SurveyOptions& options, const std::optional<Viewpoint>& beyond = {});

}  // namespace driftlab::control
