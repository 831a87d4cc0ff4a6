#pragma once

#include <variant>

#include "driftlab/models/motion/map_constraint.hpp"
#include "driftlab/models/motion/odometry_model.hpp"
#include "driftlab/models/motion/velocity_model.hpp"
#include "lab/parameters.hpp"

namespace driftlab::models_lab {

/// A density over positions, per square metre.
struct DensityMap {
  Image values;  ///< the lowest row first
  Box area;

  [[nodiscard]] Vec2 cell() const { return {area.size().x / values.width, area.size().y / values.height}; }
  [[nodiscard]] Vec2 centre(int x, int y) const { return area.low + Vec2{(x + 0.5) * cell().x, (y + 0.5) * cell().y}; }
  [[nodiscard]] double total() const;
  /// Per metre, along x or along y.
  [[nodiscard]] std::vector<double> marginal(bool along_x) const;
};

/// How a robot's pose spreads over some steps of one motion model: as samples, and as a density.
class MotionStudy {
 public:
  /// In the frame of the map, which is there even if it has no effect.
  static inline const Pose kStart{{1, 3}};

  MotionStudy(const Parameters& parameters, std::uint32_t seed);
  MotionStudy(const MotionStudy&) = delete;
  MotionStudy& operator=(const MotionStudy&) = delete;

  [[nodiscard]] std::size_t steps() const { return samples_.size() - 1; }
  /// At least as many as were asked for: the density of later steps needs them.
  [[nodiscard]] const std::vector<Pose>& samples(std::size_t step) const { return samples_[step]; }
  /// With no noise and no walls. `steps` need not be whole.
  [[nodiscard]] Pose intended(double steps) const;
  [[nodiscard]] const models::OccupancyGrid* walls() const {
    return walls_.check == models::MapConstraint::Check::kNothing ? nullptr : &grid_;
  }

  /// After the first step it is the model's formula. After a later one it is that formula averaged over the samples of
  /// the step before, as Chapman and Kolmogorov's integral asks.
  [[nodiscard]] DensityMap density(std::size_t step) const;
  /// The formula over one step from the origin, with no map.
  [[nodiscard]] DensityMap one_step(int cells) const;

 private:
  [[nodiscard]] DensityMap averaged(std::size_t step) const;

  std::variant<models::VelocityModel, models::OdometryModel> model_;
  models::Control control_;
  models::OccupancyGrid grid_;
  models::MapConstraint walls_;
  Box one_step_area_;
  std::vector<std::vector<Pose>> samples_;
};

}  // namespace driftlab::models_lab
