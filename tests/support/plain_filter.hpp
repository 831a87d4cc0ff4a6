#pragma once

// Monte Carlo localisation as a textbook gives it: one particle at a time, through the plain models. The vectorised
// filter is tested against it, and timed against it.

#include <algorithm>
#include <cmath>
#include <vector>

#include "driftlab/models/motion/robot_model.hpp"

namespace driftlab::testing {

/// Probabilistic Robotics, table 4.4. The weights sum to one.
template <class Weight>
std::vector<std::uint32_t> textbook_resampling(const std::vector<Weight>& weights, std::size_t count, double offset) {
  std::vector<std::uint32_t> parents(count);
  std::uint32_t i = 0;
  double cumulative = weights[0];
  for (std::size_t tooth = 0; tooth < count; ++tooth) {
    const double position = (static_cast<double>(tooth) + offset) / static_cast<double>(count);
    while (position > cumulative && i + 1 < weights.size()) cumulative += weights[++i];
    parents[tooth] = i;
  }
  return parents;
}

class PlainFilter {
 public:
  PlainFilter(std::size_t count, const Pose& start) : poses_(count, start), log_weights_(count), weights_(count) {}

  /// Returns the mean pose.
  Pose step(const models::MotionModel& motion, const std::vector<models::ObservationModel>& observations,
            Random& random) {
    for (std::size_t i = 0; i < poses_.size(); ++i) {
      poses_[i] = motion.sample(poses_[i], random);
      for (const models::ObservationModel& observation : observations)
        log_weights_[i] += observation.log_density(poses_[i]);
    }
    const double peak = *std::max_element(log_weights_.begin(), log_weights_.end());
    double total = 0;
    for (std::size_t i = 0; i < poses_.size(); ++i) total += weights_[i] = std::exp(log_weights_[i] -= peak);

    Vec2 position;
    Vec2 direction;
    double squares = 0;
    for (std::size_t i = 0; i < poses_.size(); ++i) {
      weights_[i] /= total;
      position = position + poses_[i].position * weights_[i];
      direction = direction + unit_vector(poses_[i].heading) * weights_[i];
      squares += square(weights_[i]);
    }
    if (1 / squares < static_cast<double>(poses_.size()) / 2) resample(random);
    return {position, direction.direction()};
  }

 private:
  void resample(Random& random) {
    spare_.clear();
    for (const auto parent : textbook_resampling(weights_, poses_.size(), random.uniform()))
      spare_.push_back(poses_[parent]);
    std::swap(poses_, spare_);
    std::fill(log_weights_.begin(), log_weights_.end(), 0);
  }

  std::vector<Pose> poses_;
  std::vector<Pose> spare_;
  std::vector<double> log_weights_;
  std::vector<double> weights_;
};

}  // namespace driftlab::testing
