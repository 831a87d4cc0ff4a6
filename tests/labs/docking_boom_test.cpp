#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

TEST(DockingLab, DocksFromPixelsInEveryPreset) {
  for (const char* preset : {"river", "calm", "ground", "approach"}) {
    const Finished run = run_lab({"docking", preset});
    EXPECT_EQ(run.results["outcome"], "docked") << preset;
    EXPECT_LT(run.number("contact_speed_m_s"), 0.5);
    EXPECT_EQ(run.column("trajectory.csv", "loop").back(), "sight");
    EXPECT_EQ(run.column("trajectory.csv", "loop").at(1), preset == std::string("approach") ? "gps" : "search");
  }
}

TEST(DockingLab, CopesWithNoiseAndDelayAndFailsInAStorm) {
  const auto rate = [](const char* preset, Settings settings) {
    settings.insert(settings.end(), {{"vision", "ideal"}, {"trials", "30"}});
    return run_lab({"docking", preset, "", settings}).number("success_rate");
  };
  EXPECT_EQ(rate("ground", {{"pixel_noise", "20"}}), 1);
  EXPECT_GT(rate("calm", {{"delay", "1"}}), 0.8);
  EXPECT_LT(rate("river", {{"waves", "2"}, {"wind", "10"}}), 0.8);
}

TEST(DockingLab, RejectionSteadiesTheImageAndASavedTableSteersAlike) {
  const Settings settings{
      {"vision", "ideal"}, {"trials", "20"}, {"episodes", "40"}, {"controller", "sarsa"}, {"compare", "on"}};
  const Finished run = run_lab({"docking", "river", "", settings});
  const Json& all = run.results["comparison"];
  ASSERT_EQ(all.size(), 4U);
  EXPECT_LT(all["pid_rejection"]["pixel_error_px"], all["pid"]["pixel_error_px"]);
  const Finished loaded =
      run_lab({"docking", "", "", {settings[0], settings[1]}, files_of({{"q.csv", run.files.at("q_table.csv")}})});
  EXPECT_EQ(loaded.number("pixel_error_px"), run.number("pixel_error_px"));
}

TEST(BoomLab, SixBoatsCloseTheRingBySight) {
  // On this seed, a boat that goes by plain GPS after docking runs into the other again.
  const Finished run = run_lab({"boom", "", "14"});
  EXPECT_EQ(run.results["ring_closed"], true);
  EXPECT_GE(run.number("contained_fraction"), 0.95);
  EXPECT_EQ(run.number("collisions"), 0);
}

TEST(BoomLab, RetriesAndPlansAroundALostBoat) {
  const Finished run = run_lab({"boom", "mishaps", "", {{"vision", "ideal"}, {"latch_failure", "0.5"}}});
  EXPECT_EQ(run.results["ring_closed"], true);
  EXPECT_GT(run.number("failed_dockings"), 0);
  EXPECT_EQ(run.number("boats_in_chain"), 5);
}

TEST(BoomLab, ClosesWithThreeBoatsAndWithTwelve) {
  for (const char* boats : {"3", "12"}) {
    const Finished run =
        run_lab({"boom", "", "", {{"vision", "ideal"}, {"boats", boats}, {"boom_length", "100"}, {"hold_for", "40"}}});
    EXPECT_GT(run.number("contained_fraction"), 0.9) << boats;
    EXPECT_EQ(run.number("collisions"), 0) << boats;
  }
}

TEST(BoomLab, SaysAtOnceThatTheBoomIsTooShort) {
  const Experiment experiment(all_labs(), {"boom", "", "", {{"boom_length", "20"}}}, true);
  EXPECT_THAT(experiment.warnings(), Contains(HasSubstr("Too little boom")));
  EXPECT_THAT(experiment.lab().scene({}).headline, HasSubstr("Too little boom"));
}

}  // namespace
}  // namespace driftlab::testing
