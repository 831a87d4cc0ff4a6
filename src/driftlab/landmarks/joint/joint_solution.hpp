#pragma once

#include <map>
#include <optional>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/landmarks/joint/joint_noise.hpp"

namespace driftlab::landmarks {

using LandmarkMap = std::map<int, Vec2>;

/// A stretch in which the filter was lost. Both ends are indices of the path.
struct Break {
  std::size_t lost = 0;   ///< the last pose that the observations confirmed
  std::size_t found = 0;  ///< the last pose before the filter was put right
};

/// A step in which the robot did not move as its odometry says.
struct MotionMisfit {
  std::size_t step = 0;
  bool turn = false;      ///< or else it is the distance
  double size = 0;        ///< rad or m that the robot went further
  double deviations = 0;  ///< the size over its standard error
};

/// Adds a misfit if the step's disturbance is far beyond chance. Of neighbouring steps, the worst one stands for all.
void note_misfit(std::vector<MotionMisfit>& misfits, MotionMisfit misfit,
                 const bayes::KalmanSmoother::Residual& residual);

/// An estimate of a whole run.
struct JointSolution {
  Trajectory path;  ///< the start, and then a pose for each step
  models::RobotModel model;
  std::array<Calibration, kTerms> covariance{};  ///< of the model's terms
  Calibration prior_deviations{};                ///< of the same, before any data
  JointNoise noise;
  NoiseInformation noise_information{};
  LandmarkMap landmarks;                         ///< those that were learned
  std::vector<std::optional<int>> associations;  ///< for each unnamed observation, the landmark that it was taken for
  std::vector<Break> breaks;
  std::vector<MotionMisfit> misfits;
  Calibration as_guessed{};  ///< for each term, the probability that it is exactly so
};

/// Makes the solution of a filter that took only the last steps into one of all `steps`. The poses before its start,
/// and those where it was lost, come from dead reckoning backwards.
JointSolution completed(JointSolution solution, const models::Odometry& odometry,
                        const std::vector<models::Step>& steps);

/// The steps, with each unnamed observation given its landmark, or left out if it has none.
std::vector<models::Step> with_names(std::vector<models::Step> steps, const JointSolution& solution,
                                     const LandmarkMap& known);

}  // namespace driftlab::landmarks
