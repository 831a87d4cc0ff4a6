#pragma once

// The work that our filter and MRPT's are both timed on.

#include <chrono>
#include <cstdio>

#include "sim/laser/floor_plans.hpp"
#include "sim/laser/laser_tour.hpp"

namespace driftlab::testing {

struct LaserWorkload {
  static constexpr std::size_t kParticles = 10000;
  static constexpr std::size_t kBeams = 100;
  static constexpr std::size_t kSteps = 40;
  static constexpr models::OdometryAlphas kAlphas{0.02, 0.01, 0.03, 0.015};
  static constexpr double kSigma = 0.1;

  models::RangeMap map{square_floor()};
  /// Every beam returns, so that none is skipped.
  sim::LaserTour tour =
      sim::LaserTour::drive(map, {kSteps + 1, kAlphas, {{{1, 0, 0, 0}, 0.03}, 50, kBeams}}, Random(1)).value();

  /// `begin` makes a filter, and `step` moves it on to a scan and gives its estimate. Prints the best of five runs.
  template <class Begin, class Step>
  void time(const char* name, Begin begin, Step step) const {
    double best = HUGE_VAL;
    double squares = 0;
    for (int attempt = 0; attempt < 5; ++attempt) {
      begin();
      squares = 0;
      const auto start = std::chrono::steady_clock::now();
      for (std::size_t scan = 1; scan <= kSteps; ++scan)
        squares += square((step(scan) - tour.truth[scan].position).norm());
      best =
          std::min(best, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
    }
    std::printf("{\"filter\": \"%s\", \"ms\": %.3f, \"error\": %.3f}\n", name, best / kSteps,
                std::sqrt(squares / kSteps));
  }

 private:
  /// The sample building, with its first rows repeated to fill 600 by 600 cells.
  static models::OccupancyGrid square_floor() {
    models::OccupancyGrid grid = sim::office_building();
    const std::vector<models::Cell> cells = grid.cells.pixels;
    grid.cells = Raster<models::Cell>(600, 600);
    for (std::size_t i = 0; i < grid.cells.pixels.size(); ++i) grid.cells.pixels[i] = cells[i % cells.size()];
    return grid;
  }
};

}  // namespace driftlab::testing
