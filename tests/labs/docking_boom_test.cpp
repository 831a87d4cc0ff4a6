#include "driftlab/io/image/image_file.hpp"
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
  const Settings settings{{"vision", "ideal"}, {"trials", "20"},        {"keep_learning", "off"},
                          {"episodes", "40"},  {"controller", "sarsa"}, {"compare", "on"}};
  const Finished run = run_lab({"docking", "river", "", settings});
  const Json& all = run.results["comparison"];
  ASSERT_EQ(all.size(), 4U);
  EXPECT_LT(all["pid_rejection"]["pixel_error_px"], all["pid"]["pixel_error_px"]);
  const Finished loaded =
      run_lab({"docking",
               "",
               "",
               {settings[0], settings[1], settings[2]},
               files_of({{"frame.png", io::to_png({200, 150, 9})}, {"q.csv", run.files.at("q_table.csv")}})});
  EXPECT_EQ(loaded.number("pixel_error_px"), run.number("pixel_error_px"));
}

TEST(DockingLab, NeighbouringSeedsShareNoTrial) {
  const auto errors = [](const char* seed, const char* trials) {
    return run_lab({"docking", "", seed, {{"vision", "ideal"}, {"trials", trials}}}).column("trials.csv", "pixel_rms");
  };
  const auto four = errors("1", "4");
  EXPECT_THAT(errors("2", "2"), ::testing::ElementsAre(four.at(2), four.at(3)));
}

TEST(DockingLab, ASlowBoatIsGivenItsTime) {
  const Settings settings{{"vision", "ideal"}, {"cruise", "0.3"}, {"current", "0"}, {"wind", "0"}};
  EXPECT_EQ(run_lab({"docking", "approach", "", settings}).results["outcome"], "docked");
}

TEST(DockingLab, OfTwoPicturesTheSmallerIsTheTarget) {
  const Texts texts{{"photo.png", io::to_png({300, 200, 9})}, {"target.png", io::to_png({200, 10, 9})}};
  EXPECT_THAT(refusal([&] {
                run_lab({"docking", "", "", {}, files_of(texts)});
              }),
              HasSubstr("at 200×10 it is too small"));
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

TEST(BoomLab, ADrawnRingStaysAboutTheSlickOnAnotherSea) {
  Request request{"boom", "", "", {{"vision", "ideal"}, {"launch_at", "300"}, {"hold_for", "0"}}};
  Experiment drawn(all_labs(), request, true);
  run_until(drawn.lab(), 200);
  static_cast<void>(drawn.lab().scene({.time = 200}));
  const Finished so_far{{}, {{"oil.csv", drawn.lab().outputs()[1].bytes()}}};
  const Vec2 slick{std::stod(so_far.column("oil.csv", "x").back()), std::stod(so_far.column("oil.csv", "y").back())};
  ASSERT_GT(slick.norm(), 15);
  for (const auto& setting :
       drawn.lab().act({.id = "region", .position = slick + Vec2{22, 22}, .from = slick - Vec2{22, 22}}))
    request.settings.push_back(setting);
  request.seed = "2";
  EXPECT_GT(run_lab(request).number("contained_fraction"), 0.9);
}

TEST(BoomLab, SaysSoIfTheLastBoatIsLostAndTheBoomsCannotSpanItsStretch) {
  Settings settings{{"vision", "ideal"}, {"boom_length", "42"}, {"hold_for", "0"}};
  const Finished whole = run_lab({"boom", "", "", settings});
  ASSERT_EQ(whole.results["ring_closed"], true);
  const auto states = whole.column("boats.csv", "state");
  std::size_t fifth = 4;
  while (states.at(fifth) != "unreeling") fifth += 6;
  settings.insert(settings.end(), {{"lost_boat", "6"}, {"lost_at", whole.column("boats.csv", "t").at(fifth + 12)}});
  EXPECT_THAT(run_lab({"boom", "", "", settings}).warnings, Contains(HasSubstr("Too little boom")));
}

TEST(BoomLab, SaysAtOnceThatTheBoomIsTooShort) {
  const Experiment experiment(all_labs(), {"boom", "", "", {{"boom_length", "20"}}}, true);
  EXPECT_THAT(experiment.warnings(), Contains(HasSubstr("Too little boom")));
  EXPECT_THAT(experiment.lab().scene({}).headline, HasSubstr("Too little boom"));
}

}  // namespace
}  // namespace driftlab::testing
