#pragma once

// Three ways to decide where to go next. None sees more than the vehicle's own map.

#include "driftlab/control/exploration/survey_paths.hpp"

namespace driftlab::control {

enum class Strategy : std::uint8_t { kInformation, kLawnMower, kFrontier };

struct Candidate {
  SplinePath path;
  Appraisal appraisal;
  std::optional<Viewpoint> beyond;
};

struct Plan {
  Candidate winner;
  std::vector<Candidate> others;
  bool finished = false;  ///< nothing is left to see, so the winner only comes to rest
};

class Explorer {
 public:
  Explorer(Strategy strategy, const SurveyOptions& options, const models::StartBox& box, std::uint32_t seed)
      : strategy_(strategy), options_(options), box_(box), random_(seed, 7) {}

  /// `current` is what is left of the last plan.
  Plan plan(const WaterChart& chart, const SplinePath& current);

 private:
  /// What is known at one replanning.
  struct Situation {
    const WaterChart& chart;
    const SplinePath& current;
    GridRoutes routes;
    std::vector<Viewpoint> viewpoints;
  };

  /// The fastest trajectory along a route that is safe, or else the least unsafe.
  [[nodiscard]] Candidate along(const Situation& now, const std::vector<Vec2>& route, Angle heading,
                                const Gaze& gaze) const;
  /// The same, looking ahead if that is safe, and with a fixed heading if not.
  [[nodiscard]] Candidate straight_to(const Situation& now, const std::vector<Vec2>& route, Angle heading) const;
  /// The safest of going on and stopping.
  [[nodiscard]] Candidate fall_back(const Situation& now) const;

  // explorer.cpp
  Plan most_informative(const Situation& now);
  void improve(const Situation& now, Candidate& candidate, int rounds);
  // explorer_baselines.cpp
  std::optional<Candidate> nearest_frontier(const Situation& now);
  std::optional<Candidate> mow(const Situation& now);

  Strategy strategy_;
  SurveyOptions options_;
  models::StartBox box_;
  Random random_;
  std::optional<Viewpoint> goal_;
  int waited_ = 0;
  std::optional<std::vector<Vec2>> lanes_;  ///< the ends that are still to be visited, the next one last
};

}  // namespace driftlab::control
