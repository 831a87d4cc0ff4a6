#include "driftlab/io/image/geotiff.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/sonar/sonar_files.hpp"
#include "support/helpers.hpp"
#include "support/sonar_makers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

io::FrameSequence polar_of(const std::string& bytes) {
  return io::polar_file_sequence(io::sort_sonar_files(files_of({{"a", bytes}})).polar);
}

std::unique_ptr<io::PingReader> line_of(const Texts& files) {
  auto reader = io::open_line(io::sort_sonar_files(files_of(files)).lines.at(0), 0);
  while (!reader->indexed()) reader->index_more();
  return reader;
}

/// Its range, and its bearing to the left in degrees.
Vec2 brightest_echo(const io::FrameSequence& sequence, std::size_t frame) {
  const Image image = sequence.read(frame);
  const auto at = static_cast<int>(std::max_element(image.pixels.begin(), image.pixels.end()) - image.pixels.begin());
  const int rows_below = image.height - 1 - at / image.width;
  return {sequence.beams.value().near + (rows_below + 0.5) * sequence.plane.pixel.y,
          sequence.beams.value().bearings.at(at % image.width) / kDegree};
}

TEST(SonarFormats, SoundMetricsPutsBeamZeroOnTheRightAndCountsWholeFrames) {
  const std::string whole = sound_metrics_file(5, 4);
  const io::FrameSequence aris = polar_of(whole.substr(0, whole.size() - 1));
  EXPECT_EQ(aris.size(), 3);
  EXPECT_THAT(aris.warnings, ElementsAre(HasSubstr("cut off")));
  EXPECT_EQ(aris.entries[2].time, 1.5);
  EXPECT_NEAR(brightest_echo(aris, 1).x, 1.5 + 10.5 * 0.0075, 1e-9);
  EXPECT_NEAR(brightest_echo(aris, 1).y, -14 + 3.5 * 28 / 48, 1e-9);
  for (const int version : {3, 4})
    EXPECT_NEAR(brightest_echo(polar_of(sound_metrics_file(version, 2)), 1).x, 1.5 + 10.5 * 4.5 / 40, 1e-9);
  EXPECT_THAT(refusal([] { polar_of(sound_metrics_file(5, 1)); }), HasSubstr("ARIS file has 1 whole frame"));
}

TEST(SonarFormats, OculusSkipsOtherMessagesAndFollowsAChangeOfRange) {
  for (const int version : {1, 2}) {
    const io::FrameSequence sequence =
        polar_of(oculus_ping(version) + "SO and other bytes" + oculus_ping(version) + oculus_ping(version, 0.2));
    EXPECT_EQ(sequence.size(), 3);
    EXPECT_NEAR(brightest_echo(sequence, 1).x, 1.05, 1e-9);
    EXPECT_NEAR(brightest_echo(sequence, 1).y, 9, 1e-9);
    EXPECT_NEAR(brightest_echo(sequence, 2).x, 2.1, 0.06);
  }
}

TEST(SonarFormats, LowranceGivesItsSideScanInEitherLayout) {
  for (const int version : {2, 3}) {
    const auto together = line_of({{"a", lowrance_file(version, 5, {0, 5})}});
    EXPECT_EQ(together->pings().size(), 5);
    EXPECT_NEAR(together->pings()[0].position.y, 45, 1e-4);
    EXPECT_NEAR(together->pings()[0].altitude, 6.096, 1e-4);
    EXPECT_EQ(together->read_echoes(4, 1)[0][1].samples.size(), 50);
    const io::Echoes apart = line_of({{"a", lowrance_file(version, 5, {3, 0, 4})}})->read_echoes(4, 1)[0];
    EXPECT_EQ(apart[0].samples.back() + 10 * apart[1].samples.back(), 43);
    EXPECT_NEAR(apart[1].range, 30.48, 1e-4);
  }
  EXPECT_EQ(line_of({{"a", lowrance_file(2, 5, {5}).replace(8 + 244 + 28, 2, "\xFF\xFF")}})->pings().size(), 4);
  EXPECT_THAT(refusal([] {
                line_of({{"a", lowrance_file(2, 7, {0, 2})}});
              }),
              HasSubstr("Lowrance log has 14 pings of downward"));
}

TEST(SonarFormats, HumminbirdPairsItsSidesByTime) {
  const auto reader = line_of({{"R/B000.SON", humminbird_file(0, 6)},
                               {"R/B002.SON", humminbird_file(2, 6)},
                               {"R/B003.SON", humminbird_file(3, 6, 2)}});
  EXPECT_NEAR(reader->pings()[0].position.x, -111.5143, 1e-4);
  EXPECT_NEAR(reader->pings()[0].position.y, 36.8788, 1e-4);
  const std::vector<io::Echoes> echoes = reader->read_echoes(0, 6);
  EXPECT_TRUE(echoes[1][1].samples.empty());
  EXPECT_EQ(echoes[4][0].samples[1], 2);
  EXPECT_EQ(echoes[4][1].samples[0], 4);
  EXPECT_THAT(refusal([] {
                line_of({{"B000.SON", humminbird_file(0, 6)}});
              }),
              HasSubstr("Humminbird recording has 6 pings"));
}

TEST(SonarFormats, NamesAnEdgeTechFileAndHowToConvertIt) {
  const std::string bytes = "\x01\x16" + std::string(40, '\0');
  EXPECT_THAT(refusal([&] { line_of({{"a.jsf", bytes}}); }), ::testing::AllOf(HasSubstr("EdgeTech"), HasSubstr("XTF")));
}

TEST(GeoTiff, IsATiffOfTheSamePixels) {
  ByteImage levels(3, 5, 51);
  levels.at(2, 4) = 255;
  const auto read = io::read_image(io::MemoryFile("a", io::to_geotiff(levels, {{5e5, 4e6}, {0.5, 0.5}, 32610}))).colour;
  ASSERT_EQ(read.height, 5);
  EXPECT_EQ(read.at(0, 0)[0], 51);
  EXPECT_EQ(read.at(2, 4)[0], 255);
}

}  // namespace
}  // namespace driftlab::testing
