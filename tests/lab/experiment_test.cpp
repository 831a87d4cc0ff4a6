#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "lab/player.hpp"
#include "lab/reference.hpp"
#include "lab/scene_link.hpp"
#include "labs/catalogue.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::HasSubstr;

const auto kNever = [] { return false; };

Request adaptive(const std::string& preset, Settings settings = {}) {
  return {"adaptive", preset, "3", std::move(settings)};
}

Json play_out(Player& player, double frame_time, const std::function<bool()>& out_of_time) {
  while (player.busy()) {
    player.advance(frame_time, out_of_time);
    EXPECT_LE(player.frame().timeline.cursor, player.frame().timeline.computed);
  }
  return player.experiment().report();
}

}  // namespace

TEST(Experiment, NamesTheCauseAndRemedyOfABadRequest) {
  const std::vector<std::pair<Request, std::string>> cases{
      {{"adaptiv"}, "there is no such lab. The nearest is adaptive."},
      {adaptive("fast"), "has no such preset. Use one of noise-leap,"},
      {adaptive("log"), "it runs on your own files"},
      {{"adaptive", "", "-1"}, "parameter seed: -1 is out of range"},
      {adaptive("", {{"particels", "5"}}), "The nearest is particles."},
      {adaptive("", {{"particles", "5"}}),
       "parameter particles: 5 is out of range. Use a whole number from 20 to 200000."},
      {adaptive("", {{"particles", "50.5"}}), "50.5 is not whole"},
      {adaptive("", {{"speed", "nan"}}), "\"nan\" is not a number"},
      {adaptive("", {{"learning", "deep"}}), "Use one of online, batch, off."},
      {adaptive("", {{"recovery", "maybe"}}), "neither on nor off"},
      {adaptive("", {{"start", "1,2"}}), "\"1,2\" is not a pose"},
      {adaptive("", {{"landmarks", "1,2;3"}}), "\"3\" is not a position"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { const Experiment experiment(all_labs(), entry.first, false); }), HasSubstr(entry.second));
  }
}

TEST(Experiment, WarnsOfAParameterThatCannotMatter) {
  EXPECT_THAT(Experiment(all_labs(), adaptive("", {{"robot", "2"}}), false).warnings(),
              ::testing::ElementsAre("The parameter robot has no effect on a simulation."));
}

TEST(Catalogue, DeclarationsAreConsistentAndTheReferencePagesCurrent) {
  for (const LabDefinition& lab : all_labs()) {
    const Json declared = to_json(lab);
    for (const Json& parameter : declared["parameters"]) {
      const Json& value = parameter["default"];
      Parameters parameters(lab.parameters);
      const Settings own_default{{parameter["key"], value.is_string() ? value.get<std::string>() : value.dump()}};
      EXPECT_EQ(refusal([&] { parameters.apply(own_default); }), "(accepted)");
    }
    for (const Json& preset : declared["presets"]) {
      for (const Json& key : preset["featured"]) EXPECT_TRUE(preset["values"].contains(key)) << key;
    }
    std::stringstream page;
    page << std::ifstream("docs/reference/" + lab.id + ".md").rdbuf();
    EXPECT_EQ(page.str(), reference_page(lab)) << "write it again with driftlab describe " << lab.id;
  }
}

TEST(Player, ResultsDoNotDependOnTheFrameRateOrOnBeingWatched) {
  Experiment unwatched(all_labs(), adaptive("noise-jump"), false);
  while (!unwatched.lab().status().finished) unwatched.lab().step();
  for (const double frame_time : {0.07, 3.0}) {
    Player player(all_labs());
    player.open(adaptive("noise-jump"));
    EXPECT_EQ(play_out(player, frame_time, [&] { return frame_time > 1; }), unwatched.report());
    EXPECT_EQ(player.state(), Player::State::kFinished);
  }
}

TEST(Player, AsksToBeCalledAgainWhileItCannotKeepUp) {
  Player player(all_labs());
  player.open(adaptive("steady"));
  player.set_speed(0);
  EXPECT_TRUE(player.advance(0.01, [] { return true; }));
  EXPECT_FALSE(player.advance(0.01, kNever));
}

TEST(Player, PausesStepsAndSeeks) {
  Player player(all_labs());
  player.open(adaptive("steady"));
  const auto cursor_after = [&](double elapsed) {
    player.advance(elapsed, kNever);
    return player.frame().timeline.cursor;
  };
  EXPECT_DOUBLE_EQ(cursor_after(0.25), 2.5);
  player.pause();
  EXPECT_EQ(cursor_after(5), 3);
  EXPECT_EQ(player.state(), Player::State::kPaused);
  player.step(1);
  EXPECT_EQ(cursor_after(5), 4);
  player.seek(150);
  EXPECT_EQ(cursor_after(5), 150);
  player.step(-1);
  EXPECT_EQ(cursor_after(5), 149);
  player.set_speed(4);
  player.play();
  EXPECT_EQ(cursor_after(1), 189);
  EXPECT_EQ(cursor_after(1), 200);
  player.play();
  EXPECT_EQ(cursor_after(0), 0);
}

TEST(Player, KeepsItsPlaceThroughAChangeAndEverythingThroughARefusedOne) {
  Player player(all_labs());
  player.open(adaptive("steady"));
  player.advance(5, kNever);
  const std::string before = scene::Link().encode(player.frame());
  EXPECT_THROW(player.open(adaptive("steady", {{"particles", "1"}})), InputError);
  EXPECT_EQ(scene::Link().encode(player.frame()), before);

  player.open(adaptive("steady", {{"particles", "100"}}));
  player.advance(0, kNever);
  EXPECT_EQ(player.frame().timeline.cursor, 50);
  player.open(adaptive("noise-jump"));
  EXPECT_EQ(player.frame().timeline.cursor, 0);
}

TEST(Player, BatchLearningShowsProgressAndCanBeCutShort) {
  Player player(all_labs());
  player.open(adaptive("steady", {{"learning", "batch"}}));
  for (int i = 0; i < 700; ++i) player.advance(0.01, [] { return true; });
  EXPECT_THAT(player.frame().timeline.task, HasSubstr("iteration 3"));
  player.act({"cancel"});
  const Json results = play_out(player, 1, kNever)["results"];
  EXPECT_EQ(results["iterations"], 2);
  EXPECT_EQ(results["converged"], false);
  EXPECT_THAT(player.experiment().warnings(), ::testing::ElementsAre(HasSubstr("stopped after 2 iterations")));
}

TEST(Player, AnActionAfterScrubbingBackPlaysOnFromWhereItActs) {
  Player player(all_labs());
  player.open(adaptive("free"));
  player.advance(3, kNever);
  player.step(-20);
  player.act({"kidnap"});
  EXPECT_EQ(player.frame().timeline.cursor, 30);
  EXPECT_EQ(player.state(), Player::State::kRunning);
}

TEST(Scene, SurvivesTheTripToTheViewer) {
  Player player(all_labs());
  player.open(adaptive("free"));
  player.show_tab("Model");
  player.advance(3, kNever);
  const scene::Frame sent = player.frame();
  const scene::Frame received = scene::Link().decode(scene::Link().encode(sent));
  EXPECT_EQ(scene::Link().encode(received), scene::Link().encode(sent));
  EXPECT_EQ(received.scene.headline, sent.scene.headline);
  EXPECT_EQ(received.scene.plots[0].series.back().path.points.back().y,
            sent.scene.plots[0].series.back().path.points.back().y);
}

TEST(Scene, EllipseHasTheCovariancesAxes) {
  const auto ellipse = scene::Ellipse::of_covariance({}, {5, 4, 5}, 2, {});  // eigenvalues 9 and 1
  EXPECT_FLOAT_EQ(ellipse.radii.x, 6);
  EXPECT_FLOAT_EQ(ellipse.radii.y, 2);
  EXPECT_NEAR(ellipse.angle, kPi / 4, 1e-6);
}

}  // namespace driftlab::testing
