#include <gtest/gtest.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>

#include "driftlab/control/paths/shortest_paths.hpp"
#include "driftlab/core/random.hpp"

namespace driftlab::testing {
namespace {

template <class Space>
double ompl_length(const Pose& from, const Pose& to, double radius) {
  const auto space = std::make_shared<Space>(radius);
  std::array<ompl::base::ScopedState<Space>, 2> states{ompl::base::ScopedState<Space>(space),
                                                       ompl::base::ScopedState<Space>(space)};
  for (std::size_t i = 0; i < 2; ++i) {
    const Pose& pose = i == 0 ? from : to;
    states.at(i)->setXY(pose.position.x, pose.position.y);
    states.at(i)->setYaw(pose.heading.radians());
  }
  return space->distance(states[0].get(), states[1].get());
}

}  // namespace

TEST(ShortestPaths, LengthsAgreeWithOmplOnTenThousandPairs) {
  Random random(1);
  double worst = 0;
  for (int pair = 0; pair < 10000; ++pair) {
    // Near pairs need the rarer kinds of path.
    const double reach = pair % 2 == 0 ? 1.5 : 8;
    const auto draw = [&] {
      return Pose{{random.uniform(-reach, reach), random.uniform(-reach, reach)}, Angle(random.uniform(-kPi, kPi))};
    };
    const Pose from = draw();
    const Pose to = draw();
    const double radius = random.uniform(0.3, 3);
    const double dubins =
        control::dubins_path(from, to, radius).length() - ompl_length<ompl::base::DubinsStateSpace>(from, to, radius);
    const double reeds_shepp = control::reeds_shepp_path(from, to, radius).length() -
                               ompl_length<ompl::base::ReedsSheppStateSpace>(from, to, radius);
    ASSERT_NEAR(dubins, 0, 1e-6) << pair;
    ASSERT_NEAR(reeds_shepp, 0, 1e-6) << pair;
    worst = std::max({worst, std::abs(dubins), std::abs(reeds_shepp)});
  }
  std::printf("Largest difference from OMPL: %.2g m\n", worst);
}

}  // namespace driftlab::testing
