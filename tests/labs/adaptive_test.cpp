#include <fmt/core.h>

#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

Finished run_adaptive(const std::string& preset, int seed, Settings settings = {}, const Texts& inputs = {}) {
  return run_lab({"adaptive", preset, std::to_string(seed), std::move(settings), files_of(inputs)});
}

/// The median over 20 seeds of each filter's error, and the worst ratio of the adaptive filter's to the oracle's.
struct Errors {
  double adaptive, fixed, oracle, worst_ratio = 0;

  Errors(const std::string& preset, const Settings& settings) {
    std::map<std::string, std::vector<double>> all;
    for (int seed = 1; seed <= 20; ++seed) {
      const Json results = run_adaptive(preset, seed, settings).results;
      for (const char* key : {"rmse_m", "static_rmse_m", "oracle_rmse_m"}) all[key].push_back(results[key]);
      worst_ratio = std::max(worst_ratio, all["rmse_m"].back() / all["oracle_rmse_m"].back());
    }
    const auto median = [](std::vector<double> values) {
      std::sort(values.begin(), values.end());
      return (values[9] + values[10]) / 2;
    };
    adaptive = median(all["rmse_m"]);
    fixed = median(all["static_rmse_m"]);
    oracle = median(all["oracle_rmse_m"]);
  }
};

/// The rows of a CSV for which `keep` holds, and its header.
std::string rows_where(const std::string& csv, const std::function<bool(const std::vector<std::string_view>&)>& keep) {
  std::string kept;
  for (const std::string_view line : io::split(csv, '\n')) {
    if (!line.empty() && (kept.empty() || keep(io::split(line, ',')))) kept += std::string(line) + "\n";
  }
  return kept;
}

const std::string& sample_log() {
  static const std::string kLog = run_adaptive("free", 1, {{"steps", "150"}, {"delay", "0.3"}}).files.at("log.csv");
  return kLog;
}

}  // namespace

class ThesisPreset : public ::testing::TestWithParam<std::string> {};

TEST_P(ThesisPreset, LearningComesCloseToTheOracle) {
  const Errors errors(GetParam(), {});
  EXPECT_LT(errors.adaptive, (GetParam() == "steady" ? 1.05 : 1.25) * errors.oracle);
  if (GetParam() != "steady") {
    EXPECT_GT(errors.fixed, 1.4 * errors.adaptive);
  }
}

TEST_P(ThesisPreset, EverySeedRecoversFromVariancesTwentyTimesTooSmall) {
  const Errors errors(GetParam(), {{"initial_scale", "0.05"}});
  EXPECT_LT(errors.adaptive, 1.25 * errors.oracle);
  EXPECT_LT(errors.worst_ratio, 1.6);
}

INSTANTIATE_TEST_SUITE_P(Adaptive, ThesisPreset,
                         ::testing::Values("steady", "noise-jump", "noise-leap", "drift-offset", "drift-scale",
                                           "sensor-jump"));

TEST(Adaptive, BatchLearningRecoversTheDominantVariancesUnderVariedControls) {
  const Json results = run_adaptive("free", 1, {{"learning", "batch"}}).results;
  for (const char* key : {"forward_per_speed", "turn_per_speed", "turn_per_turn"}) {
    EXPECT_NEAR(results["learned"][key].get<double>() / results["true"][key].get<double>(), 1, 0.25) << key;
  }
}

TEST(Adaptive, StretchedStepsDoNotPassForSlip) {
  for (int seed = 1; seed <= 8; ++seed) {
    const Json results = run_adaptive("noise-leap", seed).results;
    EXPECT_LT(results["learned"]["slip_variance"], 10 * results["true"]["slip_variance"].get<double>()) << seed;
  }
}

TEST(Adaptive, OneWildStepDoesNotSetTheVariance) {
  for (int seed = 1; seed <= 20; ++seed) {
    const Json results = run_adaptive("drift-scale", seed).results;
    EXPECT_LT(results["learned"]["forward_variance"], 5 * results["true"]["forward_variance"].get<double>()) << seed;
  }
}

TEST(Adaptive, WithLearningOffTheEstimateIsTheStaticFilter) {
  const Finished off = run_adaptive("noise-leap", 1, {{"learning", "off"}});
  EXPECT_EQ(off.files.at("estimate.csv"), off.files.at("static.csv"));
}

TEST(Adaptive, ThesisVariantWithItsOwnSmootherLearnsVariancesOnly) {
  const Json results = run_adaptive("drift-scale", 1, {{"variant", "paper"}, {"smoother", "exact"}}).results;
  EXPECT_EQ(results["learned"]["speed_scale"], 1);
  EXPECT_EQ(results["learned"]["range_noise"], 1);
  EXPECT_GT(results["learned"]["forward_variance"], 4);  // It takes the drift for noise.
  EXPECT_LT(results["rmse_m"], results["static_rmse_m"]);
}

TEST(Adaptive, GroundTruthDoesNotReachTheLearner) {
  const std::string blind = rows_where(sample_log(), [](const auto& cells) { return cells[0] != "truth"; });
  for (const char* learning : {"online", "batch"}) {
    const Settings settings{{"start", "global"}, {"learning", learning}, {"iterations", "3"}, {"particles", "300"}};
    const Finished with = run_adaptive("", 1, settings, {{"log", sample_log()}}),
                   without = run_adaptive("", 1, settings, {{"log", blind}});
    for (const char* file : {"estimate.csv", "smoothed.csv", "covariance.csv", "learned.csv", "ekf.csv"})
      EXPECT_EQ(with.files.at(file), without.files.at(file)) << file;
    EXPECT_TRUE(with.results.contains("rmse_m"));
    EXPECT_FALSE(without.results.contains("rmse_m"));
  }
}

TEST(Adaptive, WarnsOfAWrongMapAndOfScantGroundTruth) {
  using ::testing::ElementsAre;
  using ::testing::HasSubstr;
  const auto warnings = [](const std::string& log) {
    return run_adaptive("", 1, {{"particles", "300"}}, {{"log", log}}).warnings;
  };
  EXPECT_THAT(warnings(sample_log()), ElementsAre());
  EXPECT_THAT(warnings(replaced(sample_log(), "landmark,,2,320,80", "landmark,,2,80,320")),
              ElementsAre(HasSubstr("not to be trusted"), HasSubstr("Landmark 2 is not where the map has it")));
  const auto early_truth = [](const auto& cells) {
    return cells[0] != "truth" || io::parse_number(cells[1]).value_or(0) <= 15;
  };
  EXPECT_THAT(warnings(rows_where(sample_log(), early_truth)), ElementsAre(HasSubstr("covers 10% of the run")));
}

TEST(Adaptive, OnlineEstimatesDoNotDependOnTheFuture) {
  const std::string cut =
      rows_where(sample_log(), [](const auto& cells) { return io::parse_number(cells[1]).value_or(0) <= 80; });
  const std::string early = run_adaptive("", 1, {}, {{"log", cut}}).files.at("estimate.csv");
  EXPECT_GT(early.size(), 5000);
  EXPECT_THAT(run_adaptive("", 1, {}, {{"log", sample_log()}}).files.at("estimate.csv"), ::testing::StartsWith(early));
}

TEST(Adaptive, KeepsItsPrecisionInUnixTimeAndMapCoordinates) {
  // A robot that drives along x at 0.1 m/s, with ranges good to a centimetre, and none for 20 s.
  constexpr double kEast = 500000, kNorth = 5400000, kEpoch = 1.7e9;
  const std::array<Vec2, 3> landmarks{{{0, 3}, {5, -2}, {10, 4}}};
  std::string log = "type,t,id,x,y,theta,v,omega,range\n";
  for (std::size_t id = 0; id < 3; ++id)
    log += fmt::format("landmark,,{},{},{}\n", id, kEast + landmarks[id].x, kNorth + landmarks[id].y);
  Random random(1);
  for (int i = 0; i <= 400; ++i) {
    const double t = 0.25 * i;
    log += fmt::format("velocity,{0},,,,,0.1,0\ntruth,{0},,{1},{2},0\n", kEpoch + t, kEast + 0.1 * t, kNorth);
    const double range = (landmarks[i % 3] - Vec2{0.1 * t, 0}).norm() + 0.01 * random.normal();
    if (t < 50 || t > 70) log += fmt::format("sighting,{},{},,,,,,{}\n", kEpoch + t, i % 3, range);
  }
  const Finished finished = run_adaptive("", 1, {{"learning", "batch"}}, {{"log", log}});
  EXPECT_LT(finished.results["rmse_m"], 0.03);
  const auto lines = io::split(finished.files.at("estimate.csv"), '\n');
  double time = kEpoch;
  for (std::size_t i = 1; i + 1 < lines.size(); ++i) {
    const auto cells = io::split(lines[i], ',');
    EXPECT_LE(io::parse_number(cells[0]).value() - time, 1);
    time = io::parse_number(cells[0]).value();
    EXPECT_NEAR(io::parse_number(cells[2]).value(), kNorth, 0.2);
  }
  EXPECT_EQ(time, kEpoch + 100);
}

TEST(Adaptive, FreePlayTakesACurrentAKidnapAndAMovedLandmarkInMidRun) {
  Request request{"adaptive", "free", "1", {{"steps", "500"}, {"score_from", "350"}}};
  Experiment experiment(all_labs(), request, true);
  Lab& lab = experiment.lab();
  run_until(lab, 100);
  request.settings.emplace_back("current", "1");
  request.settings.push_back(lab.act({"landmark-2", {300.4, 150}}).at(0));
  EXPECT_EQ(request.settings.back().second, "80,80;300,150;320,320;80,320");
  ASSERT_TRUE(experiment.retune(request));
  run_until(lab, 300);
  lab.act({"robot", {20, 380}});
  run_until(lab, HUGE_VAL);
  const Json results = lab.results();
  EXPECT_EQ(results["relocations"], 1);
  EXPECT_NEAR(results["learned"]["current_x"], 1, 0.2);
  EXPECT_LT(results["rmse_m"], 1.25 * results["oracle_rmse_m"].get<double>());
  request.settings.emplace_back("particles", "50");
  EXPECT_FALSE(experiment.retune(request));
}

TEST(Adaptive, AnyValidSettingsGiveFiniteResultsAndAScene) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    Settings settings;
    for (const Parameter& parameter : find_lab(all_labs(), "adaptive").parameters) {
      if (random.uniform() > 0.3) continue;
      if (parameter.kind == Parameter::Kind::kChoice) {
        settings.emplace_back(parameter.name.key, parameter.choices[random.index(parameter.choices.size())]);
      } else if (parameter.range.high > parameter.range.low) {
        settings.emplace_back(parameter.name.key,
                              fmt::format("{}", random.uniform() < 0.5 ? parameter.range.low : parameter.range.high));
      }
    }
    settings.insert(settings.end(), {{"steps", "25"}, {"particles", "21"}, {"iterations", "3"}});
    if (trial % 5 == 0) settings.emplace_back("landmarks", "200,200");
    Experiment experiment(all_labs(), {"adaptive", "", std::to_string(trial), settings}, true);
    for (Lab& lab = experiment.lab(); !lab.status().finished; lab.step()) {
      ASSERT_FALSE(lab.scene({lab.status().time, trial % 2 == 0 ? "Model" : ""}).plots.empty());
    }
    Json whole = experiment.report();
    for (const Json& interval : whole["results"].value("intervals", Json::object()))
      EXPECT_TRUE(interval.is_null() || interval[0].get<double>() <= interval[1].get<double>()) << whole;
    whole["results"].erase("intervals");
    const std::string report = whole.dump();
    EXPECT_EQ(report.find("null"), std::string::npos) << report;
  }
}

}  // namespace driftlab::testing
