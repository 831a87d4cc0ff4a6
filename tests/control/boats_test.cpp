#include "driftlab/control/paths/perimeter.hpp"
#include "driftlab/core/intervals.hpp"
#include "driftlab/vision/prosac.hpp"
#include "labs/docking/lookout.hpp"
#include "sim/boats/oil_slick.hpp"
#include "sim/boats/vessel.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

TEST(VisualServo, TheInteractionMatrixIsHowAPointMovesInTheImage) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const Vec2 point{random.uniform(1, 5), random.uniform(-1, 1)};
    const control::BoatCommand command{random.normal(), random.normal()};
    const auto feature = [&](double time) {
      const Vec2 seen = Pose{{command.speed * time, 0}, Angle(command.turn_rate * time)}.inverse() * point;
      return control::ImageFeature{-seen.y / seen.x, seen.x};
    };
    const control::ImageFeature rates = control::feature_rates(feature(0), command);
    EXPECT_NEAR(rates.x, (feature(1e-6).x - feature(-1e-6).x) / 2e-6, 1e-6);
    EXPECT_NEAR(rates.z, (feature(1e-6).z - feature(-1e-6).z) / 2e-6, 1e-6);
    EXPECT_NEAR(control::servo(feature(0), rates).speed, command.speed, 1e-9);
    EXPECT_NEAR(control::servo(feature(0), rates).turn_rate, command.turn_rate, 1e-9);
  }
}

TEST(Sarsa, FollowsTheAlgorithmByHandAndClearsItsTraces) {
  control::Sarsa learner({0.5, 0.9, 0.5, 0, false}, 1);
  learner.step(0, 3);
  learner.step(2, 4);
  learner.finish(8);
  learner.step(100, 7);
  learner.finish(4);
  EXPECT_FLOAT_EQ(learner.table().at(3, 25), 0.5 * 2 + 0.5 * 8 * 0.45);
  EXPECT_FLOAT_EQ(learner.table().at(4, 25), 4);
  EXPECT_FLOAT_EQ(learner.table().at(7, 25), 2);
  EXPECT_EQ(control::Sarsa::state_of(-500) + control::Sarsa::state_of(3) + control::Sarsa::state_of(200), 0 + 25 + 50);
}

TEST(Sarsa, GuidanceAndTheDiagonalCanEachBeSwitchedOff) {
  for (const bool guided : {true, false}) {
    control::Sarsa learner({0, 0.9, 0.5, 1, true, guided}, 1);
    int farthest = 0;
    for (int i = 0; i < 2000; ++i) farthest = std::max(farthest, learner.step(0, 5));
    EXPECT_EQ(farthest, guided ? 25 : 50);
    EXPECT_EQ(learner.best_action(40), 40);
  }
  EXPECT_EQ(control::Sarsa({.diagonal = false}, 1).best_action(40), 25);
}

TEST(Prosac, FindsAFewGoodMatchesAmongManyInFewDraws) {
  Random random(2);
  const vision::Similarity truth{std::polar(1.2, 0.3), {40, -7}};
  std::vector<vision::RankedMatch> matches;
  for (int i = 0; i < 300; ++i) {
    const Vec2 from{random.uniform(0, 100), random.uniform(0, 100)};
    matches.push_back({from, i < 30 && i % 2 == 1 ? truth * from + Vec2{random.normal(), random.normal()} * 0.3
                                                  : Vec2{random.uniform(0, 600), random.uniform(0, 400)}});
  }
  const vision::SimilarityFit fit = vision::prosac(matches, 2, 7).value();
  EXPECT_EQ(fit.inliers.size(), 15U);
  EXPECT_LT(std::abs(fit.similarity.factor - truth.factor), 0.01);
  // Plain RANSAC needs 400 draws on average to hit on one good pair.
  EXPECT_LT(fit.draws, 60);
  matches.erase(matches.begin(), matches.begin() + 30);
  EXPECT_FALSE(vision::prosac(matches, 2, 7));
}

TEST(TargetFinder, DetectsTracksAndDetectsAgainAfterALoss) {
  vision::TargetFinder finder(std::make_shared<const vision::KnownTarget>(sim::cube_face(), std::vector{0.0}));
  const auto look = [&](Vec2 place, std::uint32_t seed) {
    const vision::Finding finding =
        finder.find(sim::render_water({{}, {{rotation_by({0, 0, 0.3}), {place.x, place.y, 0}}}, 1, seed}));
    if (finding.box) {
      const control::Pilot::Sight truth = docking_lab::true_sight({}, place).value();
      EXPECT_NEAR(finding.box->centre().x - 319.5, truth.pixels, 6);
      EXPECT_NEAR(docking_lab::depth_of(finding.box->size().y) / truth.depth.value(), 1, 0.08);
    }
    return std::pair(finding.detection.has_value(), finding.box.has_value());
  };
  for (std::uint32_t seed = 1; seed <= 6; ++seed) {
    EXPECT_EQ(look({4.5, 1}, seed), std::pair(true, true)) << seed;
    EXPECT_EQ(look({4.1, 0.8}, seed), std::pair(false, true)) << seed;
    EXPECT_EQ(look({-5, 0}, seed), std::pair(true, false)) << seed;
  }
}

TEST(TargetFinder, DoesNotTakeALikenessOfAnotherColour) {
  ColourImage image = sim::render_water({{}, {{rotation_by({0, 0, 0.1}), {3, 0, 0}}}});
  for (auto& pixel : image.pixels) pixel.fill(brightness_of(ColourImage(1, 1, pixel)).pixels[0]);
  const auto target = std::make_shared<const vision::KnownTarget>(sim::cube_face(), std::vector{0.0});
  ASSERT_TRUE(target->detector.detect(brightness_of(image)).outline);
  EXPECT_FALSE(vision::TargetFinder(target).find(image).box);
}

TEST(Sea, HasTheStatedWavesAndGpsItsStatedError) {
  const sim::Sea sea({0.3, 3, 0.5}, 1);
  sim::Vessel vessel({}, sea, {}, 0, 1, 0);
  Moments waves;
  Moments within;
  Moments speed;
  for (int tick = 0; tick < 200'000; ++tick) {
    if (const auto fix = vessel.step(sea, {}).gps) within.add((*fix - vessel.state().pose.position).norm() < 3 ? 1 : 0);
    waves.add(sea.wave_acceleration(vessel.time(), {}).norm());
    speed.add(sea.current(vessel.time()).norm());
  }
  EXPECT_NEAR(std::sqrt(waves.mean_square()), 0.5, 0.02);
  EXPECT_NEAR(within.mean(), 0.95, 0.025);
  EXPECT_NEAR(speed.mean(), 0.3, 0.005);
}

TEST(BoatModel, ReachesItsTerminalSpeedAndKeepsToItsThrust) {
  const models::BoatModel model;
  models::BoatState state;
  for (int tick = 0; tick < 2000; ++tick) state = model.advanced(state, {100, 100}, {}, models::kBoatTick);
  EXPECT_NEAR(state.velocity.x, (std::sqrt(16 + 24 * 30) - 4) / 12, 1e-6);
}

TEST(BoomLine, PaysOutNoMoreThanItHasAndItsEndsCarryItsDrag) {
  sim::BoomLine line({}, {1, 0}, 20);
  for (int tick = 0; tick < 16000; ++tick)
    line.step({}, {std::min(1 + 0.02 * tick, 19.0), 0}, {0, 0.2}, models::kBoatTick);
  EXPECT_NEAR(line.paid_out(), 20, 1e-9);
  // Nearly broadside on: 35 N/m at 1 m/s, on the 18 m that its nodes stand for.
  EXPECT_NEAR((line.near_pull() + line.far_pull()).y, 35 * 18 * 0.2 * 0.22, 5);
}

TEST(OilSlick, SpreadsByDiffusionAndCrossesABoomOnlyInAFastCurrent) {
  const auto beyond = [](double speed) {
    sim::OilSlick oil(400, 2, 1);
    sim::BoomLine wall({6, -500}, {6, 500}, 1);
    for (int step = 0; step < 600; ++step) oil.step({speed, 0}, {speed, 0}, 0.05, {&wall}, 0.1);
    return oil.share_inside({{6, -99}, {99, -99}, {99, 99}, {6, 99}});
  };
  EXPECT_EQ(beyond(0.3), 0);
  EXPECT_GT(beyond(0.45), 0.99);
  sim::OilSlick oil(4000, 1e-6, 1);
  for (int step = 0; step < 200; ++step) oil.step({}, {}, 0.05, {}, 0.1);
  Moments x;
  for (const Vec2 particle : oil.particles()) x.add(particle.x);
  EXPECT_NEAR(x.variance(), 2 * 0.05 * 20, 0.15);
}

TEST(Perimeter, HasRamanujansLengthAndDividesItEvenly) {
  const control::Perimeter ring({30, 12}, Angle(kPi / 2));
  EXPECT_NEAR(ring.length(), kPi * (3 * 42 - std::sqrt((90 + 12) * (30 + 36))), 0.03);
  EXPECT_LT((ring.at(0.25, 2) - Vec2{-32, 0}).norm(), 0.1);
  EXPECT_NEAR(ring.place_nearest(ring.at(0.4, 5)), 0.4, 0.005);
}

TEST(Intervals, MatchTheTables) {
  EXPECT_NEAR(share_interval(19, 20).low, 0.7639, 1e-4);
  EXPECT_NEAR(share_interval(19, 20).high, 0.9911, 1e-4);
  EXPECT_NEAR(mean_interval({1, 2, 3}).high, 2 + 4.303 / std::sqrt(3), 1e-3);
  EXPECT_NEAR(mean_interval({1, 2, 3, 4, 5, 6, 7, 8, 9, 10}).high, 5.5 + 2.262 * 0.95743, 2e-3);
}

}  // namespace
}  // namespace driftlab::testing
