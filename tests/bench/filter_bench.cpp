// Times the vectorised filter against the plain one on the same work, and prints nanoseconds a particle and step as
// JSON.

#include <chrono>
#include <cstdio>

#include "driftlab/landmarks/landmark_filter.hpp"
#include "support/plain_filter.hpp"
#include "support/tour.hpp"

namespace driftlab::testing {
namespace {

constexpr std::size_t kParticles = 20000;
constexpr std::size_t kSteps = 40;

struct Timing {
  double nanoseconds = HUGE_VAL;
  double error = 0;  ///< m, at the end: a fast filter that loses the robot does not count
};

/// `take_step` gives the estimate. The best of several tries is kept in `timing`.
template <class TakeStep>
void time_tour(const Tour& tour, TakeStep take_step, Timing& timing) {
  const models::RobotModel model = usual_robot();
  Pose estimate;
  const auto start = std::chrono::steady_clock::now();
  for (const models::Step& step : tour.steps)
    estimate = take_step(tour.motion(model, step), Tour::observations(model, step));
  const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
  timing = {std::min(timing.nanoseconds, took.count() / (kParticles * kSteps)),
            (estimate.position - tour.truth.back().position).norm()};
}

void compare(const char* name, models::SensorKind sensor) {
  const Tour tour(usual_robot(), kSteps, 1, sensor);
  Random random(1);
  Timing plain;
  Timing vectorised;
  for (int attempt = 0; attempt < 5; ++attempt) {
    PlainFilter slow(kParticles, tour.start);
    time_tour(
        tour, [&](const auto& motion, const auto& observations) { return slow.step(motion, observations, random); },
        plain);
    landmarks::LandmarkFilter fast(kParticles, [&] { return tour.start; });
    time_tour(
        tour,
        [&](const auto& motion, const auto& observations) { return fast.step(motion, observations, random).mean; },
        vectorised);
  }
  std::printf(R"({"sensor": "%s", "plain": %.1f, "vectorised": %.1f, "errors": [%.3f, %.3f]})"
              "\n",
              name, plain.nanoseconds, vectorised.nanoseconds, plain.error, vectorised.error);
}

}  // namespace
}  // namespace driftlab::testing

int main() {
  driftlab::testing::compare("range", driftlab::models::SensorKind::kRange);
  driftlab::testing::compare("range-bearing", driftlab::models::SensorKind::kRangeBearing);
}
