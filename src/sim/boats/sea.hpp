#pragma once

// Current, wind and waves, as functions of time and place. Their strengths and directions wander.

#include <array>

#include "driftlab/core/random.hpp"
#include "driftlab/models/vehicle/boat_model.hpp"

namespace driftlab::sim {

class Sea {
 public:
  struct Options {
    double current = 0;  ///< m/s
    double wind = 0;     ///< m/s; gusts add half as much
    double waves = 0;    ///< m/s², the root mean square of the level acceleration
  };

  Sea(const Options& options, std::uint32_t seed);

  [[nodiscard]] Vec2 current(double time) const;
  [[nodiscard]] Vec2 wind(double time) const;
  [[nodiscard]] Vec2 wave_acceleration(double time, Vec2 place) const { return waves_at(time, place).acceleration; }
  [[nodiscard]] models::BoatLoad load(double time, const Pose& boat) const;

 private:
  struct Wave {
    Vec2 direction;
    double rate = 0;  ///< rad/s
    double phase = 0;
    double twist = 0;  ///< rad/s² for each m/s²
  };

  [[nodiscard]] models::BoatLoad waves_at(double time, Vec2 place) const;
  /// From -1 to 1, changing over about `period` seconds. Each `index` is independent.
  [[nodiscard]] double wander(std::size_t index, double time, double period) const;

  Options options_;
  Angle current_direction_;
  Angle wind_direction_;
  std::array<Wave, 8> waves_;
  std::array<double, 12> phases_{};
};

}  // namespace driftlab::sim
