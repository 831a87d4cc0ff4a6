#pragma once

#include <variant>

#include "lab/parameters.hpp"
#include "models/map_constraint.hpp"
#include "models/odometry_model.hpp"
#include "models/velocity_model.hpp"

namespace driftlab::models {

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
class Spread {
 public:
  /// In the frame of the map, which is there even if it has no effect.
  static inline const Pose kStart{{1, 3}};

  Spread(const Parameters& parameters, std::uint32_t seed);
  Spread(const Spread&) = delete;
  Spread& operator=(const Spread&) = delete;

  [[nodiscard]] std::size_t steps() const { return samples_.size() - 1; }
  /// At least as many as were asked for: the density of later steps needs them.
  [[nodiscard]] const std::vector<Pose>& samples(std::size_t step) const { return samples_[step]; }
  /// With no noise and no walls. `steps` need not be whole.
  [[nodiscard]] Pose intended(double steps) const;
  [[nodiscard]] const OccupancyGrid* walls() const {
    return walls_.check == MapConstraint::Check::kNothing ? nullptr : &grid_;
  }

  /// After the first step it is the model's formula. After a later one it is that formula averaged over the samples of
  /// the step before, as Chapman and Kolmogorov's integral asks.
  [[nodiscard]] DensityMap density(std::size_t step) const;
  /// The formula over one step from the origin, with no map.
  [[nodiscard]] DensityMap one_step(int cells) const;

 private:
  [[nodiscard]] DensityMap averaged(std::size_t step) const;

  std::variant<VelocityModel, OdometryModel> model_;
  Control control_;
  OccupancyGrid grid_;
  MapConstraint walls_;
  Box one_step_area_;
  std::vector<std::vector<Pose>> samples_;
};

}  // namespace driftlab::models
