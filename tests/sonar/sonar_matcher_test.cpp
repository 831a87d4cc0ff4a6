#include "driftlab/sonar/registration/sonar_matcher.hpp"

#include <Eigen/LU>

#include "driftlab/sonar/mosaic.hpp"
#include "driftlab/sonar/registration/burnt_in.hpp"
#include "driftlab/sonar/registration/sonar_filter.hpp"
#include "sim/sonar/sonar_display.hpp"
#include "support/ground.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

constexpr int kWidth = 300;
constexpr int kHeight = 200;
constexpr Vec2 kMiddle{149.5, 99.5};

sonar::Registration match_views(const Pose& motion, double speckle, int seed,
                                sonar::MatchMethod method = sonar::MatchMethod::kSift, Vec2 pixel = {1, 1}) {
  const sonar::SonarMatcher matcher({.features = {.upright = true}}, {kMiddle, pixel}, {kWidth, kHeight});
  const Ground ground(seed);
  Random random(seed);
  const sonar::SonarFrame earlier = matcher.prepare(ground.view(kWidth, kHeight, {}, speckle, random, pixel));
  return matcher.match(earlier, matcher.prepare(ground.view(kWidth, kHeight, motion, speckle, random, pixel)), method);
}

Eigen::Vector3d error_of(const PoseEstimate& found, const Pose& truth) {
  const Vec2 miss = found.mean.position - truth.position;
  return {miss.x, miss.y, found.mean.heading - truth.heading};
}

TEST(RigidFit, IgnoresOutliersAndKnowsItsOwnError) {
  Random random(1);
  Moments squared_error;
  for (int trial = 0; trial < 200; ++trial) {
    const Pose truth{{random.uniform(-50, 50), random.uniform(-50, 50)}, Angle(random.uniform(-kPi, kPi))};
    std::vector<vision::PointPair> pairs;
    for (int i = 0; i < 60; ++i) {
      const Vec2 later{random.uniform(0, 200), random.uniform(-100, 100)};
      const Vec2 noise = Vec2{random.normal(), 2 * random.normal()} * (i % 2 == 0 ? 0.4 : 80);
      pairs.push_back({truth * later + noise, later});
    }
    const PoseEstimate found = vision::fit_rigid(pairs, {.pixel = {1, 2}}).value().earlier_from_later;
    squared_error.add(error_of(found, truth).dot(found.covariance.inverse() * error_of(found, truth)));
  }
  EXPECT_NEAR(squared_error.mean(), 3, 0.6);
}

TEST(SonarMatcher, FindsMotionUnderSingleLookSpeckleWithAnHonestCovariance) {
  Random random(2);
  Moments squared_error;
  int matched = 0;
  for (int seed = 1; seed <= 20; ++seed) {
    const Pose truth{{random.uniform(-15, 15), random.uniform(-50, 50)}, Angle(random.uniform(-0.15, 0.15))};
    const auto motion = match_views(truth, 1, seed).earlier_from_later;
    if (!motion) continue;
    ++matched;
    const PoseEstimate& found = *motion;
    const Eigen::Vector3d error = error_of(found, truth);
    EXPECT_LT(error.head<2>().norm(), 0.4) << seed;
    squared_error.add(error.dot(found.covariance.inverse() * error));
  }
  EXPECT_GE(matched, 18);
  EXPECT_GT(squared_error.mean(), 1);
  EXPECT_LT(squared_error.mean(), 7);
}

TEST(SonarMatcher, FindsLargeTurnsAndTurnsAmongOblongPixels) {
  for (const auto& [turn, pixel] : {std::pair(1.2, Vec2{1, 1}), std::pair(0.08, Vec2{0.7, 1.1})}) {
    const Pose truth{{4.3, 11.6}, Angle(turn)};
    const auto error =
        error_of(match_views(truth, 0.2, 1, sonar::MatchMethod::kSift, pixel).earlier_from_later.value(), truth);
    EXPECT_LT(error.head<2>().norm(), 0.1);
    EXPECT_LT(std::abs(error.z()), 1e-3);
  }
}

TEST(SonarMatcher, PhaseCorrelationFindsShiftsPastHalfTheFrame) {
  for (const Vec2 shift : {Vec2{0.4, 7.3}, Vec2{-3, -125.5}, Vec2{180.2, 5}}) {
    const auto found = match_views({shift, {}}, 0.5, 3, sonar::MatchMethod::kPhase).earlier_from_later;
    EXPECT_LT((found.value().mean.position - shift).norm(), 0.25);
  }
}

TEST(SonarMatcher, ThePapersVariantFollowsFourKeypointsAndNeverTurns) {
  const sonar::Registration found = match_views({{0, 12}, Angle(0.01)}, 0, 4, sonar::MatchMethod::kPaper);
  EXPECT_LE(found.matches.size(), 4U);
  EXPECT_NEAR(found.earlier_from_later.value().mean.position.y, 12, 1.5);
  EXPECT_EQ(found.earlier_from_later.value().mean.heading.radians(), 0);
}

TEST(SonarMatcher, RefusesFramesOfDifferentGround) {
  const sonar::SonarMatcher matcher({.features = {.upright = true}, .fall_back = true}, {kMiddle}, {kWidth, kHeight});
  Random random(5);
  std::vector<sonar::SonarFrame> frames;
  for (int i = 0; i < 9; ++i) {
    frames.push_back(matcher.prepare(Ground(100 + i).view(kWidth, kHeight, {}, 1, random)));
    for (int k = 0; k < i; ++k)
      EXPECT_FALSE(matcher.match(frames[k], frames[i], sonar::MatchMethod::kSift).earlier_from_later);
  }
}

TEST(SonarFilter, RemovesStripesOnOneSide) {
  Random random(6);
  const Image clean = Ground(1).view(2 * kWidth, kHeight, {}, 0, random);
  Image striped = clean;
  for (int y = 5; y < kHeight; y += 9) {
    for (float& pixel : striped.row(y).first(kWidth)) pixel *= 3;
  }
  const auto harm = [&](bool remove) {
    const ByteImage mask(clean.width, clean.height);
    const Image a = sonar::flattened(clean, mask, remove);
    const Image b = sonar::flattened(striped, mask, remove);
    Moments difference;
    for (std::size_t i = 0; i < a.pixels.size(); ++i) difference.add(a.pixels[i] - b.pixels[i]);
    return difference.mean_square();
  };
  EXPECT_LT(harm(true), 0.1 * harm(false));
}

TEST(SonarFilter, MasksAWaterColumnOnlyWhereThereIsOne) {
  Random random(7);
  Image image = Ground(1).view(kWidth, kHeight, {}, 1, random);
  ByteImage mask(kWidth, kHeight);
  sonar::mask_water_column(image, mask);
  EXPECT_THAT(mask.pixels, ::testing::Each(sonar::kSeabed));
  for (int y = 0; y < kHeight; ++y) {
    const int half = 40 + y / 4;
    for (float& pixel : image.row(y).subspan(150 - half, 2 * half)) pixel *= 0.3F;
  }
  sonar::mask_water_column(image, mask);
  EXPECT_EQ(mask.at(150 - 55, 190), sonar::kWaterColumn);
  EXPECT_EQ(mask.at(150 - 55, 10), sonar::kSeabed);
}

TEST(BurntIn, FindsSolidAndHalfTransparentLettering) {
  Random random(8);
  std::vector<Image> frames;
  Image faint(kWidth, kHeight);
  sim::burn_text(faint, 20, 150, "88888888", 2);
  for (int i = 0; i < 10; ++i) {
    Image& frame = frames.emplace_back(Ground(1).view(kWidth, kHeight, {{0, 17.0 * i}, {}}, 0.5, random));
    sim::burn_text(frame, 20, 20, "88888888", 2);
    for (std::size_t k = 0; k < faint.pixels.size(); ++k) frame.pixels[k] += 0.5F * faint.pixels[k];
  }
  const ByteImage mask = sonar::burnt_in_mask(frames);
  EXPECT_EQ(mask.at(50, 24), sonar::kBurntIn);
  EXPECT_EQ(mask.at(50, 154), sonar::kBurntIn);
  EXPECT_LT(std::count(mask.pixels.begin(), mask.pixels.end(), sonar::kBurntIn), 0.07 * kWidth * kHeight);
}

TEST(Mosaic, PutsAPixelWhereItsPoseSaysAndHidesLaterFrames) {
  Image frame(41, 41, 0.1F);
  frame.at(30, 20) = 1;
  sonar::Mosaic mosaic(1, {});
  mosaic.paint(frame, ByteImage(41, 41, 255), {{20, 20}}, {{-300.5, 100.5}, Angle(kPi / 2)}, 3);
  const auto [area, levels] = mosaic.whole();
  const auto peak =
      static_cast<int>(std::max_element(levels->pixels.begin(), levels->pixels.end()) - levels->pixels.begin());
  const int row = peak / levels->width;
  EXPECT_EQ((Vec2{area.low.x + peak % levels->width + 0.5, area.high.y - row - 0.5}), (Vec2{-300.5, 110.5}));
  EXPECT_TRUE(mosaic.tiles(2).empty());
  EXPECT_EQ(mosaic.tiles(3).at(0).levels, mosaic.tiles(4).at(0).levels);
}

TEST(Mosaic, StaysSmallAlongALongTrack) {
  sonar::Mosaic mosaic(1, {});
  const Image frame(60, 60, 0.5F);
  for (int i = 0; i < 3000; ++i) mosaic.paint(frame, ByteImage(60, 60, 255), {}, {{40.0 * i, 30.0 * i}, {}}, i);
  EXPECT_LE(mosaic.tiles(3000).size(), 104U);
  EXPECT_LT(mosaic.whole().levels->pixels.size(), 25'000'000U);
}

}  // namespace
}  // namespace driftlab::testing
