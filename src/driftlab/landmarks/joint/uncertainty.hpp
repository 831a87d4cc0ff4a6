#pragma once

#include <functional>

#include "driftlab/landmarks/joint/joint_solution.hpp"

namespace driftlab::landmarks {

/// How well a run determines one number of the model.
struct Uncertainty {
  double deviation = 0;
  double prior_deviation = 0;  ///< the same before any data; 0 if the number is not one that is learned

  /// Whether the data have at least halved its variance.
  [[nodiscard]] bool shown() const { return 2 * square(deviation) < square(prior_deviation); }
};

/// Of any function of the model, to first order.
Uncertainty uncertainty_of(const std::function<double(const models::RobotModel&)>& value,
                           const JointSolution& solution);

}  // namespace driftlab::landmarks
