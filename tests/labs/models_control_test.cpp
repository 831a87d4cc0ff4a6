#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

/// The results after a knob has been dragged to `to`.
Json dragged(Request request, const std::string& knob, Vec2 to) {
  for (const auto& change : Experiment(all_labs(), request, true).lab().act({knob, to}))
    request.settings.push_back(change);
  return run_lab(request).results;
}

}  // namespace

TEST(ModelsLab, TheHeatMapHasTheSamplesMeanOverManyStepsAndAmongWalls) {
  const std::vector<std::pair<std::string, Settings>> cases{
      {"velocity", {{"noise_shape", "triangular"}, {"speed", "-1"}}},
      {"many-steps", {}},
      {"walls", {}},
      {"walls", {{"walls", "way"}}},
      {"walls", {{"speed", "3"}, {"steps", "1"}}}};
  for (auto [preset, settings] : cases) {
    settings.emplace_back("samples", "10000");
    const Finished run = run_lab({"models", preset, "1", settings});
    EXPECT_NEAR(run.number("one_step_probability"), 1, 0.01) << preset;
    EXPECT_NEAR(run.number("density_mean_x_m"), run.number("sample_mean_x_m"), 0.04 * run.number("rms_miss_m"))
        << preset;
    EXPECT_NEAR(run.number("density_mean_y_m"), run.number("sample_mean_y_m"), 0.04 * run.number("rms_miss_m"))
        << preset;
  }
}

TEST(ModelsLab, TheCommandsKnobPutsTheArcsEndWhereItIsDropped) {
  for (const Vec2 to : {Vec2{1, -1}, {-1.5, 0.5}}) {
    const Json results =
        dragged({"models", "velocity", "1", {{"v_alpha3", "1e-4"}, {"v_alpha4", "1e-4"}}}, "command", to + Vec2{1, 3});
    EXPECT_NEAR(results["density_mean_x_m"].get<double>(), to.x, 0.02);
    EXPECT_NEAR(results["density_mean_y_m"].get<double>(), to.y, 0.02);
  }
}

TEST(ModelsLab, FitsAUsersColumnWithoutBeingToldTheWallOrTheLimit) {
  const Finished simulated = run_lab({"models", "sonar", "1", {{"expected", "2.4"}}});
  const Finished own = run_lab({"models", "", "1", {}, files_of({{"ranges.csv", simulated.files.at("ranges.csv")}})});
  EXPECT_NEAR(own.number("expected_m"), 2.4, 0.01);
  EXPECT_EQ(own.number("max_range_m"), 5);
  for (const char* key : {"z_hit", "z_short", "z_max", "z_rand", "sigma_hit"})
    EXPECT_NEAR(own.results["learned"][key].get<double>(), simulated.results["true"][key].get<double>(), 0.02) << key;
  std::string same;
  for (int i = 0; i < 50; ++i) same += "2\n";
  EXPECT_GT(run_lab({"models", "", "1", {}, files_of({{"same.txt", same}})}).results["learned"]["z_hit"].get<double>(),
            0.99);
  EXPECT_THAT(refusal([] {
                run_lab({"models", "", "1", {}, files_of({{"few.txt", "1\n2\n"}})});
              }),
              ::testing::HasSubstr("it has 2 ranges"));
}

TEST(ModelsLab, EverySensorModelPeaksAtTheRobotAndTheBeamModelIsTheRougher) {
  for (const char* preset : {"beam", "field", "correlation", "landmarks"}) {
    const Finished run = run_lab({"models", preset, "2"});
    EXPECT_LT(run.number("best_error_m"), 0.4) << preset;
    EXPECT_GT(run.results["largest_jump"]["beam"].get<double>(),
              2 * run.results["largest_jump"]["field"].get<double>());
  }
  EXPECT_LT(run_lab({"models", "matching"}).number("error_m"), 0.05);
  EXPECT_GT(dragged({"models", "matching"}, "guess", {1, 4})["error_m"].get<double>(), 1);
}

TEST(ControlLab, TheOpenLoopIsExactWithoutNoiseAndOnlyFeedbackSurvivesIt) {
  for (const char* path : {"dubins", "reeds-shepp", "clothoid"}) {
    const Settings task{{"path", path}, {"goal", "-3.5,-3,0"}, {"robots", "1"}, {"noise", "0"}};
    EXPECT_LT(run_lab({"control", "race", "1", task}).number("open_loop_error_m"), 0.005) << path;
  }
  const Finished race = run_lab({"control", "race"});
  EXPECT_GT(race.number("open_loop_error_m"), 0.3);
  EXPECT_LT(race.number("feedback_error_m"), 0.011);
  const double by_filter = run_lab({"control", "estimate"}).number("feedback_error_m");
  EXPECT_LT(by_filter, 0.1);
  EXPECT_GT(run_lab({"control", "estimate", "1", {{"feedback", "odometry"}}}).number("feedback_error_m"),
            4 * by_filter);
}

TEST(ControlLab, SlowGainsGetTheirTimeOrAWarning) {
  EXPECT_LT(run_lab({"control", "ring", "", {{"k_rho", "0.2"}}}).number("feedback_error_m"), 0.03);
  EXPECT_THAT(run_lab({"control", "ring", "", {{"speed", "0.2"}, {"start", "-40,0,0"}}}).warnings,
              ::testing::Contains(::testing::HasSubstr("two minutes")));
}

TEST(ControlLab, AClothoidPathToANearGoalDeadAheadIsStraight) {
  EXPECT_NEAR(run_lab({"control", "paths", "", {{"start", "0,0,0"}, {"goal", "1.5,0,0"}}}).number("clothoid_length_m"),
              1.5, 1e-9);
}

TEST(ControlLab, DraggingTheGainsOutOfTheRegionLosesTheHeading) {
  EXPECT_LT(run_lab({"control", "ring"}).number("feedback_heading_error_rad"), 0.01);
  const Json results = dragged({"control", "ring"}, "gains", {8, 0.6});
  EXPECT_EQ(results["stable"], false);
  EXPECT_GT(results["feedback_heading_error_rad"].get<double>(), 0.5);
}

}  // namespace driftlab::testing
