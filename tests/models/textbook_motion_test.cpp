#include <map>

#include "driftlab/models/motion/map_constraint.hpp"
#include "driftlab/models/motion/odometry_model.hpp"
#include "driftlab/models/motion/velocity_model.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

const Pose kStartPose{{1, -2}, Angle(2.5)};
constexpr std::array kShapes{models::NoiseShape::kNormal, models::NoiseShape::kTriangular};

/// Integrates the density over all poses, and compares its mass in boxes of x, y and heading with the samples' share.
/// The nodes lie on rings round the start, where a density has a pole; their edges are those of the boxes.
template <class Model>
void expect_sampler_matches_density(const Model& model, double reach, int rings, int spokes, int headings) {
  using Key = std::array<int, 3>;
  const auto key_of = [&](const Pose& pose) {
    const Pose seen = kStartPose.inverse() * pose;
    const auto sector = [](Angle angle, int count) {
      return static_cast<int>((angle.radians() + kPi) / kTwoPi * count);
    };
    return Key{static_cast<int>(seen.position.norm() / reach * 8), sector(seen.position.direction(), 24),
               sector(seen.heading, 12)};
  };
  std::map<Key, double> difference;
  double total = 0;
  double marginal = 0;
  for (int ring = 0; ring < rings; ++ring) {
    const double radius = (ring + 0.5) * reach / rings;
    const double area = radius * (reach / rings) * (kTwoPi / spokes);
    for (int spoke = 0; spoke < spokes; ++spoke) {
      const Vec2 place = kStartPose * (unit_vector(Angle((spoke + 0.5) * kTwoPi / spokes)) * radius);
      const double here = model.position_density(kStartPose, place) * area;
      marginal += here;
      for (int turn = 0; turn < headings && here > 1e-9; ++turn) {
        const Pose pose{place, kStartPose.heading + (turn + 0.5) * kTwoPi / headings};
        const double mass = model.density(kStartPose, pose) * area * kTwoPi / headings;
        total += mass;
        if (mass > 0) difference[key_of(pose)] += mass;
      }
    }
  }
  EXPECT_NEAR(total, 1, 0.005);
  EXPECT_NEAR(marginal, 1, 0.005);
  Random random(5);
  constexpr int kSamples = 100000;
  for (int i = 0; i < kSamples; ++i) difference[key_of(model.sample(kStartPose, random))] -= 1.0 / kSamples;
  double variation = 0;
  for (const auto& [key, excess] : difference) variation += std::abs(excess) / 2;
  EXPECT_LT(variation, 0.025);
}

}  // namespace

TEST(VelocityModel, SamplerAndDensityAgreeAndIntegrateToOne) {
  const models::VelocityAlphas alphas{0.02, 0.03, 0.05, 0.06, 0.04, 0.05};
  // Left, right, straight, reversing straight and round a bend, on the spot, and more than half a circle.
  for (const models::Control control :
       {models::Control{1, 0.8}, {1, -0.8}, {1, 0}, {-1, 0}, {-1, 0.7}, {0, 1.2}, {2, 3.5}}) {
    for (const models::NoiseShape shape : kShapes) {
      SCOPED_TRACE(::testing::Message() << control.distance << " " << control.turn << " " << static_cast<int>(shape));
      const double reach = std::abs(control.distance) + 0.8 * std::hypot(control.distance, control.turn);
      expect_sampler_matches_density(models::VelocityModel(alphas, control, shape), reach, 96, 240, 72);
    }
  }
}

TEST(OdometryModel, SamplerAndDensityAgreeAndIntegrateToOne) {
  const models::OdometryAlphas alphas{0.05, 0.04, 0.02, 0.03};
  for (const Pose step :
       {Pose{{1, 0.4}, Angle(0.9)}, {{1, 0}}, {{-1, 0}}, {{-1, 0.3}, Angle(-0.6)}, {{0.02, 0.02}, Angle(1.5)}}) {
    for (const models::NoiseShape shape : kShapes) {
      SCOPED_TRACE(::testing::Message() << step.position.x << " " << step.position.y << " " << static_cast<int>(shape));
      expect_sampler_matches_density(models::OdometryModel(alphas, models::OdometryMotion::between({}, step), shape), 2,
                                     96, 240, 72);
    }
  }
  // On the spot the robot stays on the line of its heading, give or take a thousandth of a radian.
  for (const models::NoiseShape shape : kShapes)
    expect_sampler_matches_density(
        models::OdometryModel(alphas, models::OdometryMotion::between({}, {{}, Angle(1.2)}), shape), 1, 48, 28800, 72);
}

TEST(OdometryModel, HasNav2sVariancesAndNeitherHalfTurnsNorInventedDirections) {
  const models::OdometryAlphas alphas{0.1, 0.2, 0.3, 0.4};
  for (const double way : {1.0, -1.0}) {
    const models::OdometryMotion motion =
        models::OdometryMotion::between(kStartPose, kStartPose * Pose{unit_vector(Angle(0.3)) * (2 * way), Angle(0.8)});
    const models::OdometryMotion deviation = models::OdometryModel(alphas, motion).deviation();
    EXPECT_NEAR(motion.distance, 2 * way, 1e-12);
    EXPECT_NEAR(square(deviation.first_turn), 0.1 * 0.09 + 0.2 * 4, 1e-12);
    EXPECT_NEAR(square(deviation.distance), 0.3 * 4 + 0.4 * (0.09 + 0.25), 1e-12);
    EXPECT_NEAR(square(deviation.second_turn), 0.1 * 0.25 + 0.2 * 4, 1e-12);
  }
  const models::OdometryMotion spot = models::OdometryMotion::between({}, {{0, 0.004}, Angle(0.5)});
  EXPECT_EQ(spot.first_turn, 0);
  EXPECT_EQ(spot.second_turn, 0.5);
}

TEST(WheelBias, ALaserAheadOfTheAxleSwingsSidewaysInATurn) {
  const Vec2 swing = models::WheelBias{.laser_ahead = 0.04}.corrected({0, 0, 0.2}).position;
  EXPECT_LT((swing - Vec2{std::cos(0.2) - 1, std::sin(0.2)} * 0.04).norm(), 1e-12);
}

TEST(WheelStep, ItsNormalFormHasTheEntropyOfItsSamples) {
  // For the right normal density, the squared Mahalanobis distance of samples has a mean of three.
  Random random(2);
  for (const Pose step : {Pose{{1, 0.2}, Angle(0.5)}, {{-0.6, 0}}, {{}, Angle(0.6)}}) {
    const models::WheelStep model({0.01, 0.005, 0.01, 0.01}, 0.01, models::OdometryMotion::between({}, step));
    Moments distance;
    for (int i = 0; i < 20000; ++i)
      distance.add(2 * (model.log_density(kStartPose, kStartPose * step) -
                        model.log_density(kStartPose, model.sample(kStartPose, random))));
    EXPECT_NEAR(distance.mean(), 3, 0.08);
  }
}

TEST(MapConstraint, OnlyCheckingTheWayKeepsARobotFromJumpingAWall) {
  models::OccupancyGrid grid{Raster<models::Cell>(100, 100, models::Cell::kFree)};
  grid.fill({{2, 0}, {2.2, 5}}, models::Cell::kOccupied);
  const models::VelocityModel model({0.1, 0, 0.01}, {1.1, 0});
  Random random(1);
  for (const auto check : {models::MapConstraint::Check::kEnd, models::MapConstraint::Check::kWay}) {
    Moments beyond;
    for (int i = 0; i < 2000; ++i) {
      const Vec2 end = models::MapConstraint{&grid, check}.sample(model, {{1, 2.5}}, random).position;
      ASSERT_NE(grid.at(end), models::Cell::kOccupied);
      beyond.add(end.x > 2 ? 1 : 0);
    }
    EXPECT_NEAR(beyond.mean(), check == models::MapConstraint::Check::kEnd ? 0.5 : 0, 0.04);
  }
}

}  // namespace driftlab::testing
