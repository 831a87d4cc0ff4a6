// The labs when the robot has to sense what a simulation could tell it.

#include <fmt/core.h>

#include "driftlab/control/boats/slick_tracker.hpp"
#include "driftlab/io/logs/value_table.hpp"
#include "labs/docking/trial.hpp"
#include "sim/sonar/imaging_sonar.hpp"
#include "sim/sonar/tank.hpp"
#include "sim/sonar/tank_sonar.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

TEST(Unaided, AnAuvLearnsTheCoefficientsThatItsManoeuvresShow) {
  const Finished run = run_lab({"auv", "dynamics", "7", {{"particles", "100"}, {"legs", "3"}}});
  int learned = 0;
  for (const auto& [key, coefficient] : run.results["coefficients"].items()) {
    if (coefficient["learned"] != true) continue;
    ++learned;
    EXPECT_NEAR(coefficient["value"].get<double>() / coefficient["true"].get<double>(), 1, 0.15) << key;
  }
  EXPECT_GE(learned, 4);
  EXPECT_EQ(run.results["coefficients"]["added_along"]["learned"], false);
}

TEST(Unaided, AnAuvCoversItsAreaOnlyIfItKnowsWhereItIs) {
  const Settings lanes{
      {"legs", "2"}, {"leg_time", "55"}, {"particles", "200"}, {"mud_radius", "0"}, {"current_direction", "270"}};
  const Finished learned = run_lab({"auv", "survey", "7", lanes});
  EXPECT_GT(learned.number("coverage"), 0.98);
  EXPECT_LT(learned.number("off_lane_m"), 1.5);
  EXPECT_GT(learned.number("loops"), 1);
  Settings blind = lanes;
  blind.insert(blind.end(), {{"steering", "dead-reckoning"}, {"close_loops", "off"}});
  const Finished reckoned = run_lab({"auv", "survey", "7", blind});
  EXPECT_LT(reckoned.number("coverage"), 0.8);
  EXPECT_GT(reckoned.number("off_lane_m"), 10);
}

TEST(Unaided, ARollBendsASonarImageUnlessItIsKnown) {
  const sim::FanSonar sonar;
  const sim::Seabed seabed(1);
  const Image level = sonar.frame(seabed, {}, 6, 6);
  // Straight ahead a roll changes no brightness.
  const auto ahead_differs = [&](const Image& other) {
    double sum = 0;
    for (int y = 20; y < 180; ++y) sum += std::abs(other.at(level.width / 2, y) - level.at(level.width / 2, y)) / 160;
    return sum;
  };
  EXPECT_LT(ahead_differs(sonar.frame(seabed, {}, 6, 6, {0.1, 0}, {0.1, 0})), 0.001);
  EXPECT_GT(ahead_differs(sonar.frame(seabed, {}, 6, 6, {0.1, 0}, {})), 0.1);
  EXPECT_GT(ahead_differs(sonar.frame(seabed, {}, 6, 6, {0, 0.2}, {0, 0.2})), 0.1);
}

TEST(Unaided, LateSightingsOfASteadyDriftAreCarriedForward) {
  control::SlickTracker tracker;
  for (int taken = 0; taken <= 200; taken += 20) tracker.sight(taken, Vec2{0.1, -0.05} * taken, 0.1);
  EXPECT_LT((tracker.centre(260) - Vec2{26, -13}).norm(), 0.05);
}

TEST(Unaided, TheStationErrsAboutTheSlickAndStillRingsIt) {
  const Finished run = run_lab({"boom", "spill", "3", {{"vision", "ideal"}, {"hold_for", "10"}}});
  EXPECT_THAT(run.number("slick_rmse_m"), ::testing::AllOf(::testing::Gt(1), ::testing::Lt(8)));
  EXPECT_GT(run.number("contained_fraction"), 0.95);
}

TEST(Unaided, TheDetectorAnswersOnceASecondWhileTheTrackerGoesOn) {
  const Experiment experiment(all_labs(), {"docking"}, false);
  docking_lab::Trial trial(docking_lab::Scenario(experiment.setup().parameters), 1, nullptr, false, true);
  while (!trial.over()) trial.step();
  std::vector<std::size_t> answers;
  for (std::size_t i = 0; i < trial.looks().size(); ++i) {
    if (trial.looks()[i].finding.detection) answers.push_back(i);
  }
  ASSERT_GE(answers.size(), 4U);
  EXPECT_EQ(answers[0], 9U);  // its result is that of the tenth picture
  EXPECT_FALSE(trial.looks()[answers[0] - 1].sight);
  EXPECT_TRUE(trial.looks()[answers[3]].finding.tracked);
  EXPECT_TRUE(trial.looks()[answers[3] + 1].finding.tracked);
}

TEST(Unaided, SarsaLearnsInTrialsAndASavedTableKeepsItsMeaning) {
  const auto table_after = [](const char* keep_learning) {
    return run_lab({"docking",
                    "learning",
                    "",
                    {{"vision", "ideal"}, {"episodes", "0"}, {"trials", "3"}, {"keep_learning", keep_learning}}})
        .files.at("q_table.csv");
  };
  const std::string frozen = table_after("off");
  EXPECT_NE(table_after("on"), frozen);
  EXPECT_EQ(io::read_value_scales({"", frozen}).full_action, 5);
  std::string released = "pixel_error,action,value\n";
  for (int i = 0; i < 51 * 51; ++i)
    released += fmt::format("{},{},{}\n", i / 51 * 8 - 200, i % 51 * 0.04 - 1, i / 51 == i % 51 ? 1 : 0);
  const Finished run = run_lab({"docking", "", "", {{"vision", "ideal"}}, files_of({{"q_table.csv", released}})});
  EXPECT_EQ(run.column("q_table.csv", "lead")[0], "0");
  EXPECT_EQ(run.column("q_table.csv", "full_action")[0], "1");
}

TEST(Unaided, EchoesGiveTheRangeHeadOnAndFadeAtGrazingAngles) {
  const models::OccupancyGrid tank = sim::tank_grid({20, 10}, {});
  Random random(1);
  int facing = 0;
  int grazing = 0;
  for (int i = 0; i < 200; ++i) {
    const auto ahead = sim::ping(tank, {{17.1, 5}}, 5, random)[18];
    facing += std::abs(ahead.value_or(0) - 3) < 0.12 ? 1 : 0;
    grazing += sim::ping(tank, {{5, 0.7}}, 5, random)[14] ? 1 : 0;
  }
  EXPECT_GT(facing, 190);
  EXPECT_LT(grazing, 30);
}

TEST(Unaided, TheMapHoldsADriftingPose) {
  const auto run = [](const char* pose) {
    return run_lab({"explore", "realistic", "2", {{"rivals", "off"}, {"time_limit", "150"}, {"pose", pose}}});
  };
  const Finished corrected = run("corrected");
  EXPECT_EQ(corrected.number("collisions"), 0);
  EXPECT_GT(corrected.number("resolved_fraction"), 0.9);
  EXPECT_LT(corrected.number("pose_error_max_m"), 0.5 * run("drifting").number("pose_error_max_m"));
}

TEST(Unaided, ASlantedWallReadsShortAndThenNotAtAll) {
  const Json sonar = run_lab({"models", "incidence"}).results;
  EXPECT_GT(sonar["z_hit"][0], 0.98);
  // At 20° the edge of a beam of 25° meets the wall at 7.5°.
  EXPECT_NEAR(sonar["bias_m"][4], 2 * (std::cos(20 * kDegree) / std::cos(7.5 * kDegree) - 1), 0.03);
  EXPECT_GT(sonar["z_max"][15], 0.5);
  const Json laser = run_lab({"models", "incidence", "", {{"beam_width", "0.5"}, {"roughness", "1"}}}).results;
  EXPECT_GT(laser["z_hit"][12], 0.95);
  EXPECT_NEAR(laser["bias_m"][4], 0, 0.01);
}

}  // namespace
}  // namespace driftlab::testing
