#include "driftlab/landmarks/joint/joint_solution.hpp"

#include <algorithm>

namespace driftlab::landmarks {
namespace {

bool is_unnamed(const models::Observation& observation) {
  return observation.kind == models::Observation::Kind::kUnnamed;
}

}  // namespace

void note_misfit(std::vector<MotionMisfit>& misfits, MotionMisfit misfit,
                 const bayes::KalmanSmoother::Residual& residual) {
  constexpr double kBeyondChance = 7;
  constexpr std::size_t kNeighbours = 30;
  if (residual.information <= 0 || square(residual.score) < square(kBeyondChance) * residual.information) return;
  misfit.size = residual.score / residual.information;
  misfit.deviations = std::abs(residual.score) / std::sqrt(residual.information);
  if (misfits.empty() || misfit.step > misfits.back().step + kNeighbours) {
    misfits.push_back(misfit);
  } else if (misfit.deviations > misfits.back().deviations) {
    misfits.back() = misfit;
  }
}

JointSolution completed(JointSolution solution, const models::Odometry& odometry,
                        const std::vector<models::Step>& steps) {
  Trajectory& path = solution.path;
  const std::size_t skipped = steps.size() + 1 - path.size();
  path.insert(path.begin(), skipped, TimedPose{});
  const models::MotionParameters& motion = solution.model.motion;
  const auto reckon_back = [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i-- > to;) {
      const models::Control control = odometry.between(steps[i].from, steps[i].to, std::max(motion.delay, 0.0));
      path[i] = {steps[i].from, models::MotionModel(motion, control).retrodict(path[i + 1].pose)};
    }
  };
  for (std::size_t i = solution.breaks.size(); i-- > 0;) {
    Break& each = solution.breaks[i];
    each = {each.lost + skipped, each.found + skipped};
    if (each.found + 1 < path.size()) reckon_back(each.found + 1, each.lost + 1);
  }
  reckon_back(skipped, 0);
  for (MotionMisfit& misfit : solution.misfits) misfit.step += skipped;
  for (std::size_t i = 0; i < skipped; ++i) {
    const auto unnamed = std::count_if(steps[i].sightings.begin(), steps[i].sightings.end(), is_unnamed);
    solution.associations.insert(solution.associations.begin(), static_cast<std::size_t>(unnamed), std::nullopt);
  }
  return solution;
}

std::vector<models::Step> with_names(std::vector<models::Step> steps, const JointSolution& solution,
                                     const LandmarkMap& known) {
  using Kind = models::Observation::Kind;
  auto association = solution.associations.begin();
  for (models::Step& step : steps) {
    for (models::Observation& observation : step.sightings) {
      if (!is_unnamed(observation) || association == solution.associations.end()) continue;
      const std::optional<int> landmark = *association++;
      if (!landmark) continue;
      observation.landmark = *landmark;
      if (const auto mapped = known.find(*landmark); mapped != known.end()) {
        observation.kind = Kind::kMapped;
        observation.position = mapped->second;
      } else if (solution.landmarks.contains(*landmark)) {
        observation.kind = Kind::kUnmapped;
      }
    }
    std::erase_if(step.sightings, is_unnamed);
  }
  return steps;
}

}  // namespace driftlab::landmarks
