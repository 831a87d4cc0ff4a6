#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

TEST(KalmanLab, TheNoiseFreeFlightsMatchClosedForms) {
  const auto end_of = [](const char* preset, const Settings& settings) {
    return run_lab({"kalman", preset, "", settings}).results["final_position_m"].get<std::vector<double>>();
  };
  EXPECT_NEAR(end_of("straight", {})[0], 50, 1e-9);
  EXPECT_NEAR(end_of("straight", {{"integration", "euler"}})[0], 50 - 1.0 / 6, 1e-9);
  // 5 s along x, a quarter circle of the push in 0.1 s, and 4.9 s along -z.
  const double rate = kPi / 2 / 0.1;
  const std::vector<double> turned = end_of("one-turn", {});
  EXPECT_NEAR(turned[0], 12.5 + 25 + 1 / square(rate) + 4.9 / rate, 1e-9);
  EXPECT_NEAR(turned[2], -((kPi / 2 - 1) / square(rate) + 4.9 / rate + square(4.9) / 2), 1e-9);
  EXPECT_LT(run_lab({"kalman", "three-turns"}).number("rmse_m"), 1e-9);
  EXPECT_LT(run_lab({"kalman", "no-noise"}).number("rmse_m"), 1e-9);
}

TEST(KalmanLab, TheFiltersAreConsistentUnlessTheyAreMisinformed) {
  const auto nees = [](const char* preset, const Settings& settings = {}) {
    double sum = 0;
    for (int seed = 1; seed <= 40; ++seed)
      sum += run_lab({"kalman", preset, std::to_string(seed), settings}).number("mean_nees");
    return sum / 40;
  };
  for (const char* preset : {"small-noise", "large-noise", "poor-imu"}) EXPECT_NEAR(nees(preset), 9, 0.8) << preset;
  EXPECT_NEAR(nees("tracking"), 4, 0.4);
  EXPECT_GT(nees("tracking", {{"assumed_noise", "0.3"}}), 15);
}

TEST(KalmanLab, CurvesAndCorridors) {
  const Finished exponential =
      run_lab({"kalman", "curve", "", {{"function", "exp"}, {"mean", "0.5"}, {"deviation", "0.8"}}});
  EXPECT_NEAR(exponential.number("true_mean"), std::exp(0.5 + 0.32), 1e-9);
  EXPECT_NEAR(exponential.number("ekf_deviation"), 0.8 * std::exp(0.5), 1e-12);
  EXPECT_GT(run_lab({"kalman", "bayes", "", {{"steps", "60"}, {"reliability", "1"}}}).number("belief_near_truth"), 0.9);
  EXPECT_NEAR(run_lab({"kalman", "bayes", "", {{"reliability", "0.5"}}}).number("entropy_bits"), std::log2(200), 1e-9);
}

TEST(KalmanLab, AStrideBetweenTwoCellsDoesNotLeaveTheBeliefBehind) {
  const Settings settings{{"stride", "1.03"}, {"stride_noise", "0.02"}, {"steps", "200"}};
  EXPECT_GT(run_lab({"kalman", "bayes", "", settings}).number("belief_near_truth"), 0.9);
}

TEST(MonoslamLab, ClosesTheLoopConsistentlyByEitherKindOfDepth) {
  for (const char* preset : {"smooth", "particles"}) {
    const Finished run = run_lab({"monoslam", preset, "", {{"motion", "imu"}}});
    EXPECT_LT(run.number("rmse_m"), 0.03);
    EXPECT_EQ(run.number("tracked_frames"), 901);
    EXPECT_EQ(run.results["closed_loop"], true);
    EXPECT_THAT(run.number("mean_nees"), ::testing::AllOf(::testing::Gt(2), ::testing::Lt(15)));
    EXPECT_EQ(io::split(run.files.at("estimate.tum"), '\n').size(), 902U);
    EXPECT_THAT(run.files.at("map.ply"), HasSubstr("end_header"));
  }
}

TEST(MonoslamLab, ConstantVelocityIsMisledNeitherBySlidingCornersNorByLookAlikes) {
  for (const char* seed : {"8", "11"}) {
    const Finished run = run_lab({"monoslam", "smooth", seed, {{"motion", "constant-velocity"}}});
    EXPECT_LT(run.number("mean_nees"), 20) << seed;
    EXPECT_EQ(run.results["closed_loop"], true) << seed;
  }
}

TEST(MonoslamLab, JerksLoseConstantVelocityButNotTheImu) {
  const Finished run = run_lab({"monoslam", "jerky", "", {{"duration", "14"}, {"landmarks", "60"}}});
  EXPECT_EQ(run.number("losses"), 0);
  EXPECT_GT(run.number("constant_velocity_losses"), 0);
  EXPECT_LE(run.number("landmarks"), 60);
}

TEST(MonoslamLab, ACoveredLensIsAnnouncedAndBothModelsResume) {
  const Finished run = run_lab({"monoslam", "covered"});
  EXPECT_THAT(run.warnings, Contains(HasSubstr("Tracking was lost 1 time, first at 5.1 s")));
  for (const std::string prefix : {"", "constant_velocity_"}) {
    EXPECT_GT(run.number(prefix + "tracked_frames"), 860);
    EXPECT_LT(run.number(prefix + "rmse_m"), 0.1);
  }
}

TEST(MonoslamLab, CirclingBeforeAWallIsNoTurnOnTheSpot) {
  const Finished run = run_lab({"monoslam", "smooth", "3", {{"motion", "constant-velocity"}, {"search", "flow"}}});
  EXPECT_EQ(run.number("tracked_frames"), run.number("frames"));
  EXPECT_LT(run.number("orientation_error_max_deg"), 3);
}

TEST(MonoslamLab, CalibrationFindsTheRenderedCamera) {
  const Finished run = run_lab({"monoslam", "calibration"});
  const models::Camera camera = io::read_camera({"camera.yaml", run.files.at("camera.yaml")});
  EXPECT_LT((camera.focal - Vec2{400, 400}).norm(), 1.5);
  EXPECT_LT((camera.centre - Vec2{322, 243}).norm(), 1.5);
  EXPECT_NEAR(camera.polynomial[0], -0.22, 0.01);
  EXPECT_THAT(run_lab({"monoslam",
                       "recording",
                       "",
                       {{"task", "calibrate"}},
                       files_of({{"1.png", io::to_png({200, 150, 9})}, {"2.png", io::to_png({200, 150, 9})}})})
                  .warnings,
              Contains(HasSubstr("Check board_columns")));
}

TEST(MonoslamLab, BadInputIsExplained) {
  const std::string image = io::to_png({200, 150, 9});
  const auto refused = [&](const Settings& settings, Texts more) {
    more.insert(more.end(), {{"a/1.png", image}, {"a/2.png", image}});
    return refusal([&] { run_lab({"monoslam", "", "", settings, files_of(more)}); });
  };
  const Settings calibrated{{"calibration", "150,150,100,75"}};
  EXPECT_THAT(refused({{"calibration", "500,500,320,240"}}, {}), HasSubstr("these are 200×150"));
  EXPECT_THAT(refused({{"calibration", "150,150,100,75,0.504"}}, {}), HasSubstr("radius in pixels"));
  EXPECT_THAT(refused(calibrated, {{"imu.csv", "50,0,0,0,0,0,9.8\n50.01,0,0,0,0,0,9.8\n"}}), HasSubstr("one clock"));
  EXPECT_THAT(refused(calibrated, {{"imu.csv", "0,0,0,0,0,0,9.8\n0.05,0,0,0,0,0,9.8\n"}}),
              HasSubstr("where the camera sits"));
  EXPECT_THAT(refusal([] { run_lab({"monoslam", "webcam"}); }), HasSubstr("only on the page"));
}

TEST(MonoslamLab, AWrongCalibrationMisleadsTheFilterInTheRoom) {
  const auto nees = [](const char* calibration) {
    return run_lab({"monoslam", "smooth", "", {{"duration", "10"}, {"motion", "imu"}, {"calibration", calibration}}})
        .number("mean_nees");
  };
  EXPECT_GT(nees("185,185,161,121.5,5e-6"), 3 * nees("200,200,161,121.5,5e-6"));
}

}  // namespace
}  // namespace driftlab::testing
