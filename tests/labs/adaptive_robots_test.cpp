// The adaptive lab on robots that it was not built with.

#include "support/lab_run.hpp"
#include "support/robot_family.hpp"

namespace driftlab::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

Finished run_on(const std::string& log, Settings settings = {}, int seed = 1) {
  return run_lab({"adaptive", "", std::to_string(seed), std::move(settings), files_of({{"log.csv", log}})});
}

bool lies_within(double value, const Json& interval) {
  return interval.is_array() && interval[0] <= value && value <= interval[1];
}

}  // namespace

TEST(StrangeRobots, LearningDoesNoHarmAndKnowsItsError) {
  for (int number = 1; number <= 30; ++number) {
    const StrangeRobot robot = StrangeRobot::member(number);
    const Finished run = run_on(robot.log(number));
    EXPECT_LT(run.number("rmse_m"), 1.25 * run.number("static_rmse_m")) << number;
    // Round a single beacon a whole run has but one error, which is inside the ellipse or not.
    if (robot.landmarks == 1) continue;
    EXPECT_GT(run.number("coverage"), 0.85) << number;
    EXPECT_LT(run.number("claimed_rmse_m"), 3 * run.number("rmse_m")) << number;
  }
}

TEST(StrangeRobots, TheStaticFilterBesideTheLearnerIsThatOfLearningOff) {
  const std::string log = StrangeRobot{.seconds = 60, .turn_scale = 0.8}.log(1);
  EXPECT_EQ(run_on(log).number("static_rmse_m"), run_on(log, {{"learning", "off"}}).number("rmse_m"));
}

TEST(StrangeRobots, EachHalfOfTheModelCanBeLearnedAlone) {
  const std::string log = StrangeRobot{.seconds = 60, .turn_scale = 0.8}.log(1);
  const Json noise = run_on(log, {{"variant", "noise"}}).results["learned"];
  const Json calibration = run_on(log, {{"variant", "calibration"}}).results["learned"];
  EXPECT_NEAR(noise["turn_scale"], 1, 1e-6);
  EXPECT_LT(noise["range_deviation"], 0.1);
  EXPECT_NEAR(calibration["turn_scale"], 0.8, 0.05);
  EXPECT_NEAR(calibration["range_noise"], 0.2, 1e-6);
}

TEST(StrangeRobots, IntervalsHoldTheTrueValuesAndAreNarrow) {
  const StrangeRobot robot{
      .seconds = 150, .speed_scale = 1.1, .turn_scale = 0.8, .range_scale = 1.03, .delay = 0.2, .mount = {0.25, -0.05}};
  const std::map<std::string, double> truth{{"speed_scale", 1.1}, {"turn_scale", 0.8},  {"range_scale", 1.03},
                                            {"delay", 0.2},       {"sensor_x_m", 0.25}, {"sensor_y_m", -0.05}};
  int held = 0;
  for (int seed = 1; seed <= 10; ++seed) {
    const Json intervals = run_on(robot.log(seed), {{"particles", "300"}}).results["intervals"];
    for (const auto& [key, value] : truth) {
      ASSERT_TRUE(intervals[key].is_array()) << key;
      held += lies_within(value, intervals[key]) ? 1 : 0;
      EXPECT_LT(intervals[key][1].get<double>() - intervals[key][0].get<double>(), 0.25) << key;
    }
  }
  EXPECT_GE(held, 52);  // of 60, where 57 are expected
}

TEST(StrangeRobots, TheReportSaysWhatWasFoundAndWhatCannotBeShown) {
  const std::string found =
      run_on(StrangeRobot{.turn_scale = 0.67, .delay = 0.2, .wheel_noise = 0.01}.log(1)).files.at("report.txt");
  EXPECT_THAT(found, HasSubstr("turns are 0.67 of those commanded"));
  EXPECT_THAT(found, ::testing::ContainsRegex("commands act 0\\.(19|20|21) s late"));
  EXPECT_THAT(found, Not(HasSubstr("distances are")));

  // A robot that never turns.
  std::string straight = "type,t,id,x,y,theta,v,omega,range\nlandmark,,1,5,3\nlandmark,,2,10,-3\ntruth,0,,0,0,0\n";
  for (int t = 0; t <= 60; ++t) {
    straight += fmt::format("velocity,{0},,,,,0.2,0\nsighting,{0},1,,,,,,{1}\nsighting,{0},2,,,,,,{2}\n", t,
                            std::hypot(0.2 * t - 5, 3), std::hypot(0.2 * t - 10, 3));
  }
  const Finished open = run_on(straight);
  EXPECT_TRUE(open.results["intervals"].at("turn_scale").is_null());
  EXPECT_THAT(open.files.at("report.txt"), HasSubstr("This log cannot show: the turn scale"));
}

TEST(StrangeRobots, NamesSwappedLandmarksAndAWrongRowOfOdometry) {
  const std::string log = StrangeRobot{.seconds = 120}.log(1);
  EXPECT_THAT(run_on(log).files.at("report.txt"),
              Not(::testing::AnyOf(HasSubstr("Landmark"), HasSubstr("does not fit"))));
  const std::string swapped =
      replaced(replaced(replaced(log, "landmark,,2,", "@"), "landmark,,5,", "landmark,,2,"), "@", "landmark,,5,");
  const Finished misled = run_on(swapped);
  EXPECT_THAT(misled.warnings, ::testing::ElementsAre(HasSubstr("Landmarks 2 and 5 are swapped")));
  EXPECT_LT(misled.number("rmse_m"), 0.06);

  const std::size_t row = log.find("velocity,60.0,");
  const std::string spiked = log.substr(0, row) + "velocity,60.0,,,,,0.4,12" + log.substr(log.find('\n', row));
  const auto line = std::count(log.begin(), log.begin() + static_cast<std::ptrdiff_t>(row), '\n') + 1;
  const Finished run = run_on(spiked);
  EXPECT_THAT(run.files.at("report.txt"), HasSubstr(fmt::format("log.csv, line {}", line)));
  EXPECT_NEAR(run.results["learned"]["turn_scale"], 1, 0.03);
}

TEST(StrangeRobots, EstimatesTheAxleWhetherTheMountIsLearnedOrGiven) {
  const std::string log = StrangeRobot{.mount = {0.4, 0.1}}.log(1);
  const Finished learned = run_on(log, {{"score_from", "60"}});
  EXPECT_NEAR(learned.number("sensor_x_m"), 0.4, 0.03);
  EXPECT_NEAR(learned.number("sensor_y_m"), 0.1, 0.03);
  EXPECT_LT(learned.number("rmse_m"), 0.06);
  EXPECT_GT(learned.number("static_rmse_m"), 0.2);
  const Finished given = run_on(log, {{"mount", "0.4,0.1"}});
  EXPECT_NEAR(given.number("sensor_x_m"), 0.4, 1e-9);
  EXPECT_LT(given.number("static_rmse_m"), 0.1);
}

TEST(StrangeRobots, AStraightDriveInventsNoMount) {
  const std::array<Vec2, 3> map{{{0, 3}, {5, -2}, {10, 4}}};
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    Random random(seed);
    std::string log = "type,t,id,x,y,theta,v,omega,range\nlandmark,,0,0,3\nlandmark,,1,5,-2\nlandmark,,2,10,4\n";
    for (std::size_t i = 0; i <= 400; ++i) {
      const double t = 0.25 * static_cast<double>(i);
      const double range = (map[i % 3] - Vec2{0.1 * t, 0}).norm() + 0.01 * random.normal();
      log += fmt::format("velocity,{0},,,,,0.1,0\ntruth,{0},,{1},0,0\nsighting,{0},{2},,,,,,{3}\n", t, 0.1 * t, i % 3,
                         range);
    }
    EXPECT_LT(run_on(log).number("rmse_m"), 0.04) << seed;
  }
}

TEST(StrangeRobots, UnnamedSightingsDoNearlyAsWellAsNamedOnes) {
  StrangeRobot robot{.seconds = 120, .turn_scale = 0.9};
  const double named = run_on(robot.log(1)).number("rmse_m");
  robot.named = false;
  EXPECT_LT(run_on(robot.log(1)).number("rmse_m"), 1.3 * named);
}

TEST(StrangeRobots, FixesAloneCalibrateTheWheels) {
  const Finished run = run_on(
      StrangeRobot{.size = 60, .speed = 2, .landmarks = 0, .fixes = true, .speed_scale = 1.1, .range_noise = 1}.log(1));
  EXPECT_LT(run.number("rmse_m"), 0.7);  // A fix is 1.4 m off.
  EXPECT_TRUE(lies_within(1.1, run.results["intervals"]["speed_scale"]));
}

TEST(StrangeRobots, LearnsAMapFromAnyKindOfSighting) {
  for (const std::string kind : {"named", "unnamed", "ranges", "bearings"}) {
    const StrangeRobot robot{.reach = 0.6,
                             .ranges = kind != "bearings",
                             .bearings = kind != "ranges",
                             .named = kind != "unnamed",
                             .mapped = false,
                             .turn_scale = 0.9};
    const Finished run = run_on(robot.log(1));
    const auto [xs, ys] = std::pair(run.column("landmarks.csv", "x"), run.column("landmarks.csv", "y"));
    ASSERT_EQ(xs.size(), 8) << kind;
    for (const Vec2 place : robot.places(1)) {
      double nearest = HUGE_VAL;
      for (std::size_t i = 0; i < xs.size(); ++i)
        nearest = std::min(nearest, (Vec2{std::stod(xs[i]), std::stod(ys[i])} - place).norm());
      EXPECT_LT(nearest, 0.4) << kind;
    }
  }
}

TEST(StrangeRobots, BatchRefinementBeatsTheFilter) {
  const Finished run =
      run_on(StrangeRobot{.seconds = 150, .sighting_period = 2, .turn_scale = 0.8}.log(1), {{"learning", "batch"}});
  EXPECT_LT(run.number("smoothed_rmse_m"), 0.8 * run.number("rmse_m"));
}

TEST(StrangeRobots, EachEstimateHasItsCovariance) {
  for (const std::string lab : {"adaptive", "laser", "auv"}) {
    const Finished run = run_lab({lab, "", "1", {}, {}});
    EXPECT_THAT(run.files.at("covariance.csv"), ::testing::StartsWith("t,var_x,var_y,cov_xy,var_theta\n"));
    ASSERT_EQ(run.column("covariance.csv", "t"), run.column("estimate.csv", "t")) << lab;
    const auto numbers = [&](const char* file, const char* title) {
      std::vector<double> values;
      for (const std::string& cell : run.column(file, title)) values.push_back(std::stod(cell));
      return values;
    };
    const auto xx = numbers("covariance.csv", "var_x"), yy = numbers("covariance.csv", "var_y"),
               xy = numbers("covariance.csv", "cov_xy");
    const auto x = numbers("estimate.csv", "x"), y = numbers("estimate.csv", "y");
    const auto true_x = numbers("truth.csv", "x"), true_y = numbers("truth.csv", "y");
    const auto times = numbers("estimate.csv", "t"), true_times = numbers("truth.csv", "t");
    Moments inside;
    for (std::size_t i = 0, k = 0; i < x.size(); ++i) {
      while (true_times.at(k) < times[i] - 1e-3) ++k;
      const Vec2 error{x[i] - true_x[k], y[i] - true_y[k]};
      inside.add(Covariance2{xx[i], xy[i], yy[i]}.squared_distance(error) < square(kEllipse95) ? 1 : 0);
    }
    EXPECT_GT(inside.mean(), 0.85) << lab;
  }
}

}  // namespace driftlab::testing
