#include "lab/sweep.hpp"

#include "lab/player.hpp"
#include "lab/plot_table.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Sweep, IsTheSameRunsOneByOne) {
  const Finished sweep = run_lab({"kalman", "", "5", {{"steps", "30"}, {"sweep", "fix_noise=2,0.5"}, {"seeds", "3"}}});
  Moments alone;
  for (const char* seed : {"5", "6", "7"})
    alone.add(run_lab({"kalman", "", seed, {{"steps", "30"}, {"fix_noise", "2"}}}).number("rmse_m"));
  const Json& point = sweep.results["means"]["rmse_m"][1];
  EXPECT_NEAR(point["mean"], alone.mean(), 1e-12);
  EXPECT_NEAR(point["high"], alone.mean() + 4.303 * std::sqrt(alone.variance() / 2), 1e-9);
  EXPECT_EQ(sweep.column("runs.csv", "seed").back(), "7");
  EXPECT_THAT(sweep.files.at("sweep.svg"), HasSubstr("rmse_m: the mean"));
}

TEST(Sweep, SpacesItsValuesAsTheSliderDoesAndChecksThemFirst) {
  const Experiment experiment(all_labs(), {"adaptive"}, false);
  const auto values = [&](const char* text) { return SweepAxis(text, experiment.setup().parameters).values; };
  EXPECT_THAT(values("particles=100:10000:3"), ElementsAre("100", "1000", "10000"));
  EXPECT_THAT(values("current=0:1:3"), ElementsAre("0", "0.5", "1"));
  EXPECT_THAT(values("learning=off, batch"), ElementsAre("off", "batch"));
  EXPECT_THAT(values("landmarks=1,2;30,4|5,6;70,8"), ElementsAre("1,2;30,4", "5,6;70,8"));
  EXPECT_THAT(refusal([&] { values("particles=100,7"); }), HasSubstr("7 is out of range"));
  EXPECT_THAT(refusal([&] { values("partciles=100"); }), HasSubstr("particles"));
  EXPECT_THAT(refusal([] { run_lab({"imu", "virtual", "", {{"sweep", "roaming=1"}}}); }), HasSubstr("cannot be swept"));
}

TEST(Sweep, ARunThatIsRefusedLeavesAGapAndAWarning) {
  const Finished sweep = run_lab(
      {"explore", "", "", {{"rivals", "off"}, {"time_limit", "10"}, {"sweep", "start=corner|7,6,0"}, {"seeds", "1"}}});
  EXPECT_THAT(sweep.warnings, Contains(HasSubstr("inside an obstacle")));
  EXPECT_EQ(sweep.column("means.csv", "runs").at(0), "1");
  EXPECT_TRUE(std::isnan(sweep.results["means"]["collisions"][1]["mean"].get<double>()));
}

TEST(Sweep, IsRefusedOnlyIfEveryValueIs) {
  const auto sweep = [](const char* values) {
    return run_lab({"explore", "", "", {{"rivals", "off"}, {"time_limit", "10"}, {"sweep", values}, {"seeds", "1"}}});
  };
  EXPECT_EQ(sweep("start=7,6,0|corner").column("means.csv", "runs").at(1), "1");
  EXPECT_THAT(refusal([&] { sweep("start=7,6,0|7,6,1"); }), HasSubstr("inside an obstacle"));
}

TEST(Sweep, GoesOnAfterARunThatIsRefusedHalfWay) {
  struct Brittle : Lab {
    double steps = 0;
    double breaks_at = 0;

    void step() override {
      if (++steps == breaks_at) throw InputError("a file", "it has gone", "Load it again");
    }
    [[nodiscard]] Status status() const override { return {.finished = steps >= 3}; }
    [[nodiscard]] scene::Scene scene(const scene::View& /*view*/) const override { return {}; }
    [[nodiscard]] Json results() const override { return {{"steps", steps}}; }
    [[nodiscard]] std::vector<Output> outputs() const override { return {}; }
  };
  const Catalogue labs{{"brittle",
                        "",
                        "",
                        "",
                        {Parameter::integer({"breaks_at", "", ""}, 1, {1, 9})},
                        {{"plain"}},
                        [](const auto& setup) {
                          auto lab = std::make_unique<Brittle>();
                          lab->breaks_at = setup.parameters.number("breaks_at");
                          return lab;
                        }}};
  Experiment experiment(labs, {"brittle", "", "", {{"sweep", "breaks_at=2,9"}}}, false);
  run_until(experiment.lab(), HUGE_VAL);
  EXPECT_NEAR(experiment.lab().results()["means"]["steps"][1]["mean"], 3, 1e-12);
  EXPECT_THAT(experiment.warnings(), Contains(HasSubstr("it has gone")));
}

TEST(Moves, BringBackARunThatTheUserTookPartIn) {
  Request request{"adaptive", "free", "", {{"steps", "80"}}};
  Experiment played(all_labs(), request, true);
  run_until(played.lab(), 10);
  played.lab().act({"steer", {1, 0}});
  run_until(played.lab(), 20);
  request.settings.push_back(played.lab().act({"landmark-1", {200, 90}}).at(0));
  ASSERT_TRUE(played.retune(request));
  run_until(played.lab(), 30);
  played.lab().act({"kidnap"});
  run_until(played.lab(), HUGE_VAL);

  EXPECT_NE(run_lab(request).results, played.lab().results());
  request.settings.emplace_back("moves", played.moves());
  EXPECT_EQ(run_lab(request).results, played.lab().results());
  EXPECT_EQ(Experiment(all_labs(), request, true).moves(), played.moves());
}

TEST(Moves, DamagedOnesAreRefused) {
  for (const std::string& moves : {std::string("[[1,\"steer\",0"), std::string("{}"), std::string("[[1,2,3,4]]"),
                                   std::string("[[1,\"steer\",1e300,0]]"), std::string(200'000, '[')})
    EXPECT_THAT(refusal([&] { run_lab({"adaptive", "free", "", {{"moves", moves}}}); }), HasSubstr("damaged"));
  EXPECT_THAT(refusal([] {
                run_lab({"adaptive", "free", "", {{"moves", "[[5,\"current\",\"fast\"]]"}}});
              }),
              HasSubstr("current"));
}

TEST(PlotTable, HasEveryPointInItsOwnUnits) {
  scene::Plot plot{.title = "Error",
                   .x_label = "τ (s)",
                   .y_label = "m",
                   .series = {{"=a", {}, {{{1, 0.1}, {2, NAN}}}}},
                   .logarithmic_x = true};
  EXPECT_EQ(plot_csv(plot), "series,τ (s),Error (m)\n'=a,10,0.1\n'=a,100,\n");
  plot.title = "Innovation of each observation";
  EXPECT_THAT(plot_csv(plot), ::testing::StartsWith("series,τ (s),Miss of each sighting (m)\n"));
}

/// At the start, and a little way in.
TEST(Scenes, OfEveryPresetCanBeDrawnOnEveryTab) {
  std::size_t drawn = 0;
  for (const LabDefinition& lab : all_labs()) {
    for (const Preset& preset : lab.presets) {
      if (preset.for_files) continue;
      Player player(all_labs());
      player.open({lab.id, preset.name});
      for (const double elapsed : {0.0, 0.4}) {
        int steps = 0;
        player.advance(elapsed, [&] { return ++steps > 400; });
        for (const std::string& tab : player.frame().scene.tabs) {
          player.show_tab(tab);
          EXPECT_EQ(player.frame().scene.tab, tab);
          ++drawn;
        }
        EXPECT_FALSE(player.frame().scene.headline.empty()) << lab.id << " " << preset.name;
      }
    }
  }
  EXPECT_GT(drawn, 200U);
}

}  // namespace
}  // namespace driftlab::testing
