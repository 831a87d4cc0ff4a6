#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

const Settings kShort{{"legs", "2"}, {"leg_time", "50"}, {"particles", "300"}};

Finished run_auv(const std::string& preset, Settings settings) {
  settings.insert(settings.begin(), kShort.begin(), kShort.end());
  return run_lab({"auv", preset, "7", std::move(settings)});
}

TEST(AuvLab, LearnsTheCurrentFromTheSonarAndCrossesTheMudOnIt) {
  const Finished finished = run_auv("current", {{"current_direction", "90"}});
  EXPECT_NEAR(finished.number("dead_reckoning_final_error_m"), 0.25 * finished.number("duration_s"), 4);
  EXPECT_GT(finished.number("blind_steps"), 8);
  EXPECT_LT(finished.number("final_error_fraction"), 0.01);
  EXPECT_LT(finished.number("final_error_m"), 0.4 * finished.number("static_final_error_m"));
  EXPECT_NEAR(finished.results["learned"]["current_x"].get<double>(), 0.25, 0.04);

  const auto last = [&](const std::string& file) {
    return Vec2{std::stod(finished.column(file, "x").back()), std::stod(finished.column(file, "y").back())};
  };
  EXPECT_NEAR((last("estimate.csv") - last("truth.csv")).norm(), finished.number("final_error_m"), 1e-4);
}

TEST(AuvLab, KeepsUpWithAChangeOfWater) {
  const Finished finished = run_auv("river", {{"change_time", "30"}, {"mud_radius", "0"}});
  EXPECT_LT(finished.number("final_error_fraction"), 0.01);
  for (const char* key : {"current_x", "current_y"}) {
    EXPECT_NEAR(finished.results["learned"][key].get<double>(), finished.results["true"][key].get<double>(), 0.07);
  }
  EXPECT_GT(std::stod(finished.column("truth.csv", "pitch").back()), kDegree);  // heavy, so it flies nose up
}

TEST(AuvLab, WithNothingToSeeItLearnsNothing) {
  const Finished blind = run_auv("current", {{"legs", "1"}, {"mud_radius", "100"}});
  EXPECT_EQ(blind.number("blind_steps"), blind.number("frames") - 1);
  EXPECT_EQ(blind.results["learned"]["current_x"], 0);
  EXPECT_NEAR(blind.number("final_error_m"), blind.number("dead_reckoning_final_error_m"), 1);
}

TEST(AuvLab, WhatTheDvlTaughtOutlastsIt) {
  const Finished finished = run_auv("dvl-dropout", {{"legs", "1"}, {"dvl_lost_at", "20"}, {"landmarks", "off"}});
  EXPECT_NEAR(finished.number("dead_reckoning_final_error_m"), 0.25 * 30, 2);
  EXPECT_LT(finished.number("final_error_m"), 1.5);
}

}  // namespace
}  // namespace driftlab::testing
