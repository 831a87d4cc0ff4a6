#include <fmt/core.h>

#include <map>

#include "driftlab/io/image/image_file.hpp"
#include "lab/player.hpp"
#include "support/ground.hpp"
#include "support/lab_run.hpp"
#include "support/xtf_maker.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Frames at these distances up the ground.
Texts frames_at(const std::vector<double>& offsets) {
  Random random(1);
  Texts files;
  for (const double offset : offsets) {
    files.emplace_back(fmt::format("f{}.pgm", files.size() + 1),
                       as_pgm(Ground(1).view(200, 140, {{0, offset}, {}}, 0.3, random)));
  }
  return files;
}

const Texts& even_frames() {
  static const Texts kFrames = frames_at({0, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200});
  return kFrames;
}

Texts with(Texts files, const std::string& name, const std::string& bytes) {
  std::erase_if(files, [&](const auto& file) { return file.first == name; });
  files.emplace_back(name, bytes);
  return files;
}

Finished run_sonar(const Texts& files, Settings settings = {}) {
  return run_lab({"sonar", "", "", std::move(settings), files_of(files)});
}

TEST(SonarLab, GivesPixelsUntilItHasAScale) {
  const Finished bare = run_sonar(even_frames());
  EXPECT_NEAR(bare.number("distance_px"), 200, 0.4);
  EXPECT_TRUE(bare.results["distance_m"].is_null());
  EXPECT_THAT(bare.warnings, IsEmpty());
  EXPECT_EQ(bare.column("steps.csv", "name").back(), "f11.pgm");
  EXPECT_NEAR(std::stod(bare.column("track.csv", "y").back()), 200, 0.4);
  const Finished scaled = run_sonar(even_frames(), {{"metres_per_pixel", "0.1"}, {"metres_per_pixel_along", "0.25"}});
  EXPECT_NEAR(scaled.number("distance_m"), 50, 0.1);
  EXPECT_NEAR(scaled.number("distance_px"), 200, 0.4);
  EXPECT_NEAR(run_sonar(even_frames(), {{"every", "3"}}).number("distance_px"), 200, 0.4);
}

TEST(SonarLab, MeasuresPausesAndCreepingRightly) {
  std::vector<double> offsets(12, 0);
  for (int i = 1; i <= 30; ++i) offsets.push_back(1.3 * i);
  const Finished finished = run_sonar(frames_at(offsets));
  EXPECT_NEAR(finished.number("distance_px"), 39, 0.4);
  EXPECT_EQ(finished.number("bridged_steps"), 0);
}

TEST(SonarLab, BridgesABrokenOrBlankFrameAndSaysWhy) {
  const Texts broken = with(even_frames(), "f4.pgm", even_frames()[3].second.substr(0, 900));
  const Finished finished = run_sonar(with(with(broken, "f8.pgm", as_pgm(Image(200, 140, 0.5F))), "f1.pgm", ""));
  EXPECT_NEAR(finished.number("distance_px"), 200, 0.5);
  EXPECT_THAT(finished.warnings, Contains(HasSubstr("f1.pgm (the file is empty); f4.pgm (the file is cut off)")));
  EXPECT_THAT(finished.warnings, Contains(HasSubstr("1 blank frame: f8.pgm")));
  const std::vector<std::string> status = finished.column("steps.csv", "status");
  EXPECT_THAT(std::vector(status.begin(), status.begin() + 5),
              ElementsAre("bridged", "measured", "spanned", "spanned", "measured"));
}

TEST(SonarLab, RefusesWhatItCannotMeasure) {
  const auto refused = [](const Texts& files) { return refusal([&] { run_sonar(files); }); };
  const std::string& frame = even_frames()[0].second;
  const std::string blank = as_pgm(Image(200, 140));
  EXPECT_THAT(refused({{"a.pgm", frame}}), HasSubstr("single image"));
  EXPECT_THAT(refused(with(even_frames(), "f5.pgm", as_pgm(Image(90, 50)))),
              HasSubstr("f5.pgm: the images have mixed sizes"));
  EXPECT_THAT(refused({{"a.pgm", blank}, {"b.pgm", blank}}), HasSubstr("blank"));
  EXPECT_THAT(refused({{"a.pgm", frame}, {"b.pgm", frame}}), HasSubstr("all alike"));
  EXPECT_THAT(refused({{"a.pgm", frame}, {"b.png", "text"}}), HasSubstr("b.png: its content is not an image"));
  EXPECT_THAT(refused(with(even_frames(), "f5.pgm", "P5 6000 6000 255\n")), HasSubstr("size limit"));
  EXPECT_THAT(refused({{"a.mp4", "....ftypisom"}}), HasSubstr("video"));
  Random random(2);
  EXPECT_THAT(refused({{"a.pgm", frame}, {"b.pgm", as_pgm(Ground(2).view(200, 140, {}, 1, random))}}),
              HasSubstr("could be matched"));
}

TEST(SonarLab, TiesEachKindOfReferenceToTheFrames) {
  const Settings settings{{"metres_per_pixel", "0.1"}, {"frame_interval", "2"}};
  for (const char* table :
       {"t,vx\n0,1\n10,1\n20,1\n30,1\n", "frame,distance\n1,5\n11,25\n", "t,x,y\n1000,7,3\n1020,19,19\n"}) {
    const Finished finished = run_sonar(with(even_frames(), "nav.csv", table), settings);
    EXPECT_NEAR(finished.number("reference_m"), 20, 1e-9) << table;
    EXPECT_NEAR(finished.number("fused_distance_m"), 20, 0.1) << table;
  }
  const Finished unscaled = run_sonar(with(even_frames(), "nav.csv", "t,speed\n0,1\n30,1\n"));
  EXPECT_NEAR(unscaled.number("fused_metres_per_pixel"), 0.15, 0.001);
  EXPECT_THAT(unscaled.warnings, ElementsAre(HasSubstr("spread evenly"), HasSubstr("proves little")));
}

TEST(SonarLab, IsNotMisledByAFaultyReference) {
  const Settings settings{{"metres_per_pixel", "0.1"}, {"frame_interval", "1"}};
  std::string spiked = "t,x,y\n";
  for (int t = 0; t <= 10; ++t) spiked += t == 4 ? "4,0,0\n" : fmt::format("{},500000,{}\n", t, 5'000'000 + 2 * t);
  const Finished mended = run_sonar(with(even_frames(), "nav.csv", spiked), settings);
  EXPECT_NEAR(mended.number("fused_distance_m"), 20, 0.1);
  EXPECT_THAT(mended.warnings, ElementsAre(HasSubstr("1 position far")));

  const Finished early = run_sonar(with(even_frames(), "nav.csv", "t,vx\n0,2\n1,2\n2,2\n3,2\n"), settings);
  EXPECT_NEAR(early.number("fused_distance_m"), 20, 0.1);
  EXPECT_FALSE(early.results.contains("distance_error"));
  EXPECT_THAT(early.warnings, ElementsAre(HasSubstr("misses 7 steps")));
  EXPECT_THAT(run_sonar(with(even_frames(), "nav.csv", "t,vx\n0,0.2\n10,0.2\n"), settings).warnings,
              ElementsAre(HasSubstr("10 times")));
}

TEST(SonarLab, OrdersTimesAsDecimalsAndCountsAsCounts) {
  for (const double step : {0.25, 0.0}) {
    Texts files = even_frames();
    for (std::size_t i = 0; i < files.size(); ++i) {
      files[i].first =
          step > 0 ? fmt::format("t{}.pgm", 9 + step * static_cast<double>(i)) : fmt::format("line1.{}.pgm", i);
    }
    EXPECT_NEAR(run_sonar(files).number("distance_px"), 200, 0.4);
  }
}

TEST(SonarLab, ALongPauseLeavesNoHolesInTheMosaic) {
  Texts files = even_frames();
  for (int i = 12; i < 70; ++i) files.emplace_back(fmt::format("f{}.pgm", i), even_frames().back().second);
  const Image mosaic = io::read_image(io::MemoryFile("m", run_sonar(files).files.at("mosaic.png"))).grey;
  for (int y = 2; y < 40; ++y) EXPECT_EQ(std::count(&mosaic.at(2, y), &mosaic.at(198, y), 0.0F), 0) << y;
}

XtfMaker line_with_a_rock() {
  return {.pings = 200, .echo = [](int ping, double across) {
            const double rock = std::exp(-(square(0.2 * ping - 20) + square(across - 15)) / 1.5);
            return 60 + 150 * rock + 30 * Random(ping, std::lround(500 + 5 * across)).uniform();
          }};
}

TEST(SonarLab, PutsAnXtfLandmarkWhereTheRockIs) {
  const Finished finished = run_sonar({{"line.xtf", line_with_a_rock().file()}}, {{"utm_zone", "31"}});
  EXPECT_NEAR(finished.number("navigation_m"), 39.8, 1e-6);
  EXPECT_NEAR(finished.number("distance_m"), 39.8, 0.1);
  EXPECT_THAT(finished.warnings, ElementsAre(HasSubstr("proves little")));
  const auto features = Json::parse(finished.files.at("landmarks.geojson"))["features"];
  const auto weaker = [](const Json& a, const Json& b) {
    return a["properties"]["strength"] < b["properties"]["strength"];
  };
  const auto rock =
      static_cast<std::size_t>(std::max_element(features.begin(), features.end(), weaker) - features.begin());
  // Heading east, starboard is south.
  EXPECT_NEAR(std::stod(finished.column("landmarks.csv", "x")[rock]), 500'020, 0.4);
  EXPECT_NEAR(std::stod(finished.column("landmarks.csv", "y")[rock]), 5'000'000 - 15, 0.4);
  EXPECT_NEAR(features[rock]["geometry"]["coordinates"][0].get<double>(), 3.00025, 1e-5);
}

TEST(SonarLab, AnXtfWithoutNavigationGivesPixels) {
  XtfMaker maker = line_with_a_rock();
  maker.navigation = false;
  const Finished finished = run_sonar({{"line.xtf", maker.file()}});
  EXPECT_TRUE(finished.results["navigation_m"].is_null());
  EXPECT_NEAR(finished.number("distance_px"), 199, 0.5);
  EXPECT_THAT(finished.warnings, ElementsAre(HasSubstr("no navigation")));
}

TEST(SonarLab, PresetsShowWhatTheySay) {
  const auto preset = [](const std::string& name, Settings settings) {
    return run_lab({"sonar", name, "2", std::move(settings)});
  };
  EXPECT_NEAR(preset("side-scan", {{"frames", "10"}}).number("distance_error"), 0, 0.003);
  EXPECT_LT(preset("burnt-in", {{"frames", "8"}}).number("distance_error"), -0.5);
  EXPECT_NEAR(preset("burnt-in", {{"frames", "8"}, {"mask_burnt_in", "on"}}).number("distance_error"), 0, 0.01);
  EXPECT_NEAR(preset("turning", {{"frames", "16"}}).number("rotation_rad"), -1.895, 0.03);
}

TEST(SonarLab, BridgesALongGapWithoutLeapingBackOnRipplesAndFusionBeatsEachSource) {
  // On one seed a source may bridge its gap well by luck, and the fused distance carries the DVL's 1% of scale error.
  std::map<std::string, double> miss;
  for (const char* seed : {"1", "2"}) {
    const Finished finished = run_lab({"sonar", "fusion", seed, {}});
    EXPECT_EQ(finished.number("guessed_steps"), 10);
    for (const char* key : {"distance_m", "reference_m", "fused_distance_m"})
      miss[key] += std::abs(finished.number(key) - finished.number("true_distance_m"));
  }
  EXPECT_LT(miss["fused_distance_m"], std::min(miss["distance_m"], miss["reference_m"]));
}

TEST(SonarLab, EveryTabCanBeShownOnTheWayAndStoppingKeepsWhatThereIs) {
  Player player(all_labs());
  player.open({"sonar", "", "", {}, files_of(with(even_frames(), "f2.pgm", "broken"))});
  for (int frame = 0; frame < 5; ++frame) {
    player.pause();
    player.seek(frame);
    player.advance(0, [] { return false; });
    for (const char* tab : {"Mosaic", "Filter", "Scales", "Matches"}) {
      player.show_tab(tab);
      const auto world = std::get<scene::World>(player.frame().scene.stage);
      EXPECT_TRUE(frame < 2 || !world.layers.at(0).pictures.at(0).levels->empty());
    }
  }
  player.act({"cancel"});
  player.advance(1, [] { return false; });
  EXPECT_EQ(player.state(), Player::State::kFinished);
  EXPECT_NEAR(player.experiment().lab().results()["distance_px"].get<double>(), 80, 0.3);
  EXPECT_THAT(player.experiment().warnings(), Contains("Stopped after 5 of 11 frames."));
}

}  // namespace
}  // namespace driftlab::testing
