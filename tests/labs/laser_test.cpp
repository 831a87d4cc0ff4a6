#include "driftlab/models/range/beam_model.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

Finished laser(const std::string& preset, const Settings& settings, const std::string& seed = "1",
               const Texts& files = {}) {
  return run_lab({"laser", preset, seed, settings, files_of(files)});
}

/// A short simulated run, as the files that it writes.
Texts sample_files(std::initializer_list<const char*> names) {
  static const Finished kRun = laser("building", {{"scans", "80"}, {"learning", "off"}});
  Texts texts;
  for (const char* name : names) texts.emplace_back(name, kRun.files.at(name));
  return texts;
}

void expect_alphas_recovered(const Finished& run) {
  for (const char* key : {"alpha1", "alpha2", "alpha3", "alpha4"})
    EXPECT_NEAR(run.results["learned"][key].get<double>() / run.results["true"][key].get<double>(), 1, 0.25) << key;
}

}  // namespace

TEST(LaserLab, LearnsTheAlphasAndGainsByThem) {
  const Finished run = laser("building", {}, "2");
  expect_alphas_recovered(run);
  EXPECT_LT(run.number("rmse_m"), 0.8 * run.number("static_rmse_m"));
  EXPECT_LT(run.number("mean_particles"), run.number("static_mean_particles"));
  EXPECT_THAT(run.warnings, ::testing::IsEmpty());
  // ROS refuses a whole number for a real parameter.
  for (const char* key : {"alpha1", "alpha4", "sigma_hit", "z_hit", "z_rand", "laser_max_range"})
    EXPECT_THAT(run.files.at("nav2_amcl.yaml"),
                ::testing::ContainsRegex(std::string("\n    ") + key + ": [0-9]+\\.[0-9]+\n"));
}

TEST(LaserLab, BatchClimbsOutOfAlphasThatAreFarTooSmall) {
  const Finished run = laser("building", {{"learning", "batch"},
                                          {"scans", "700"},
                                          {"iterations", "15"},
                                          {"alpha1", "1e-4"},
                                          {"alpha2", "1e-4"},
                                          {"alpha3", "1e-4"},
                                          {"alpha4", "1e-4"}});
  expect_alphas_recovered(run);
  EXPECT_EQ(run.results["converged"], true);
}

TEST(LaserLab, TracksWithEveryScanModelAndLearnsTheBeamMixture) {
  EXPECT_LT(laser("building", {{"scans", "80"}, {"scan_model", "correlation"}}).number("rmse_m"), 0.08);
  const Finished beam = laser("building", {{"scans", "200"}, {"scan_model", "beam"}});
  EXPECT_LT(beam.number("rmse_m"), 0.04);
  for (const char* key : {"z_hit", "z_short", "z_max", "z_rand", "sigma_hit"})
    EXPECT_NEAR(beam.results["learned"][key].get<double>(), beam.results["true"][key].get<double>(), 0.025) << key;
}

TEST(LaserLab, FindsTheRobotAndFindsItAgain) {
  for (const char* seed : {"1", "2", "3"}) {
    EXPECT_LT(laser("global", {{"learning", "off"}}, seed).results["found_at_scan"].get<int>(), 25) << seed;
    const int found = laser("kidnap", {{"scans", "100"}}, seed).results["found_at_scan"];
    EXPECT_THAT(found, ::testing::AllOf(::testing::Gt(60), ::testing::Lt(85))) << seed;
  }
  const Finished lost = laser("kidnap", {{"recovery", "off"}, {"learning", "off"}, {"scans", "80"}});
  EXPECT_TRUE(lost.results["found_at_scan"].is_null());
  EXPECT_THAT(lost.warnings, ::testing::Not(::testing::IsEmpty()));
}

TEST(LaserLab, LocalisesInARotatedMapFarFromTheOriginAndNeverSeesTheReference) {
  Texts files = sample_files({"scans.log", "floor.yaml", "floor.pgm"});
  const Finished upright = laser("", {{"start", "global"}}, "1", files);
  files.push_back(sample_files({"truth.csv"})[0]);
  const Finished scored = laser("", {{"start", "global"}}, "1", files);
  EXPECT_EQ(scored.files.at("estimate.csv"), upright.files.at("estimate.csv"));
  EXPECT_LT(scored.number("final_error_m"), 0.1);

  files.pop_back();
  files[1].second = replaced(files[1].second, "[0.000000, 0.000000, 0.000000]", "[500000, 4000000, 1.5707963268]");
  const Finished turned = laser("", {{"start", "global"}}, "1", files);
  ASSERT_EQ(turned.column("estimate.csv", "x").size(), 80);
  EXPECT_NEAR(std::stod(turned.column("estimate.csv", "x").back()),
              500000 - std::stod(upright.column("estimate.csv", "y").back()), 1e-4);
  EXPECT_NEAR(std::stod(turned.column("estimate.csv", "y").back()),
              4000000 + std::stod(upright.column("estimate.csv", "x").back()), 1e-4);
}

TEST(LaserLab, GivesARowAScanBetweenUpdates) {
  const Finished run =
      laser("building", {{"scans", "60"}, {"update_min_d", "1"}, {"update_min_a", "1"}, {"learning", "off"}});
  EXPECT_LT(run.number("updates"), 35);
  EXPECT_EQ(run.column("estimate.csv", "t").size(), 60);
  EXPECT_LT(run.number("rmse_m"), 0.2);
  EXPECT_FALSE(run.files.contains("nav2_amcl.yaml"));
}

TEST(LaserLab, TheExportIsWithinNav2sRangesAndCarriesItsWarnings) {
  const Finished run = laser("building", {{"scans", "40"}, {"update_min_d", "0.05"}, {"beams", "200"}});
  const std::string& yaml = run.files.at("nav2_amcl.yaml");
  const auto value = [&](const std::string& key) {
    return std::stod(yaml.substr(yaml.find(' ' + key + ": ") + key.size() + 3));
  };
  EXPECT_LE(value("max_beams"), 100);
  EXPECT_LE(value("z_hit"), 0.95);
  EXPECT_GE(value("z_rand"), 0.05);
  EXPECT_THAT(yaml, HasSubstr("# Warning: " + run.warnings.at(0)));
  EXPECT_THAT(run.files.at("ros1_amcl.yaml"), HasSubstr("odom_model_type: \"diff-corrected\""));
}

TEST(LaserLab, BatchConvergesOnAShortLog) {
  for (const char* seed : {"1", "2", "3"})
    EXPECT_EQ(laser("building", {{"learning", "batch"}, {"scans", "60"}}, seed).results["converged"], true) << seed;
}

TEST(LaserLab, ALogIsMappedFromItsOwnPosesOnlyIfTheyAreRight) {
  const auto mapped = [](const char* alpha) {
    const Settings settings{{"scans", "150"},       {"learning", "off"},    {"clutter", "0"},
                            {"true_alpha1", alpha}, {"true_alpha2", alpha}, {"true_alpha3", alpha},
                            {"true_alpha4", alpha}};
    return laser("", {{"learning", "off"}}, "1", {{"a.log", laser("building", settings).files.at("scans.log")}})
        .results;
  };
  EXPECT_FALSE(mapped("1e-5").contains("loops"));
  const Json raw = mapped("0.01");
  EXPECT_TRUE(raw.contains("loops"));
  EXPECT_GT(raw["agreement"].get<double>(), 0.9);
}

TEST(LaserLab, TheImitationOfAmclStartsFromAmclsOwnWeights) {
  const Json model =
      laser("building", {{"scans", "20"}, {"weighting", "amcl"}, {"learning", "off"}}).results["learned"];
  const models::BeamMixture mixture{{model["z_hit"], 0, 0, model["z_rand"]}, model["sigma_hit"]};
  EXPECT_NEAR(models::amcl_weights(mixture)[models::BeamMixture::kHit], 0.5, 1e-9);
}

TEST(LaserLab, TellsAGoodMapFromASmearedOne) {
  EXPECT_THAT(laser("mapping", {{"scans", "300"}}).warnings, ::testing::IsEmpty());
  EXPECT_THAT(laser("mapping", {{"scans", "300"}, {"poses", "odometry"}}).warnings, Contains(HasSubstr("smeared")));
}

TEST(LaserLab, ExplainsWhatItCannotUse) {
  const Texts all = sample_files({"scans.log", "floor.yaml", "floor.pgm"});
  const auto refused = [](const Settings& settings, const Texts& files) {
    return refusal([&] { laser("", settings, "1", files); });
  };
  EXPECT_THAT(refused({}, {all[0], all[1]}),
              HasSubstr("floor.yaml, line 1: the map's image, \"floor.pgm\", is missing"));
  EXPECT_THAT(refused({}, {all[0], all[2]}), HasSubstr("floor.pgm: the map's YAML is missing"));
  EXPECT_THAT(refused({{"mode", "localise"}}, {all[0]}), HasSubstr("there is no map to localise in"));
  EXPECT_THAT(refused({}, {{"a.log", "ODOM 0 0 0 0 0 0 1 h 1\n"}, all[1], all[2]}),
              HasSubstr("a.log: the log has no laser scans"));
  EXPECT_THAT(refused({}, {{"a.log", ""}, all[1], all[2]}), HasSubstr("a.log: it is empty"));
  EXPECT_THAT(refused({}, {all[0], {"b.log", all[0].second}}), HasSubstr("b.log: it is a second log"));
  EXPECT_THAT(refused({{"start", "23,8,0"}}, all), HasSubstr("parameter start: (23.00, 8.00) is inside a wall."));
  EXPECT_THAT(refused({{"start", "-5,8,0"}}, all), HasSubstr("outside the map"));
}

}  // namespace driftlab::testing
