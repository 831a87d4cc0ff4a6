#include "driftlab/io/sonar/xtf.hpp"
#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/io/sonar/line_navigation.hpp"
#include "driftlab/io/sonar/waterfall.hpp"
#include "support/helpers.hpp"
#include "support/xtf_maker.hpp"

namespace driftlab::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

io::XtfReader indexed(const std::string& bytes, std::size_t pair = 0) {
  io::XtfReader reader(std::make_shared<io::MemoryFile>("line.xtf", bytes), pair);
  while (!reader.indexed()) reader.index_more();
  return reader;
}

/// The ground range to starboard of the brightest column.
double brightest(const io::XtfReader& reader) {
  const io::Waterfall waterfall(reader);
  const Image row = waterfall.rows(5, 1, {.gain = false});
  const auto column = std::max_element(row.pixels.begin(), row.pixels.end()) - row.pixels.begin();
  return (static_cast<double>(column) + 0.5 - row.width / 2.0) * waterfall.metres_per_column();
}

TEST(Xtf, PutsAnEchoAtItsGroundRangeHoweverItIsStored) {
  const auto echo = [](int, double across) { return 100 + 100 * std::exp(-square(across + 12)); };
  for (const XtfMaker& maker :
       {XtfMaker{.echo = echo}, XtfMaker{.sample_bytes = 1, .echo = echo},
        XtfMaker{.sample_bytes = 4, .format = 1, .echo = echo}, XtfMaker{.sample_bytes = 4, .format = 2, .echo = echo},
        XtfMaker{.sample_bytes = 4, .format = 5, .echo = echo}, XtfMaker{.port_reversed = false, .echo = echo},
        XtfMaker{.altitude = false, .echo = echo}}) {
    const io::XtfReader reader = indexed(maker.file());
    EXPECT_NEAR(brightest(reader), -12, 0.3);
    EXPECT_EQ(reader.read_echoes(0, 1)[0][1].samples.back(), 100);
  }
}

/// The file, with each ping's packet changed.
std::string rewritten(const XtfMaker& maker, const std::function<void(std::string&, int)>& change,
                      std::string header = "") {
  if (header.empty()) header = maker.header();
  for (int i = 0; i < maker.pings; ++i) {
    std::string ping = maker.ping(i);
    change(ping, i);
    header += ping;
  }
  return header;
}

TEST(Xtf, ReadsWhatOtherRecordersWrite) {
  const XtfMaker maker{.echo = [](int, double across) { return 100 + 100 * std::exp(-square(across - 12)); }};
  constexpr std::size_t kStarboard = 256 + 64 + 400;
  using Change = std::function<void(std::string&, int)>;
  const std::map<std::string, Change> changes{
      {"no channel numbers", [](std::string& ping, int) { put<std::uint16_t>(ping, kStarboard, 0); }},
      {"a wrong altitude", [](std::string& ping, int i) { put<float>(ping, 196, i < 30 ? 4 : 16); }},
      {"a range by the speed of sound",
       [](std::string& ping, int) {
         put<float>(ping, 32, 1400);
         for (const std::size_t head : {std::size_t{256}, kStarboard}) {
           put<float>(ping, head + 4, 0);
           put<float>(ping, head + 16, 40.0F / 700);
         }
       }},
      {"signs",
       [](std::string& ping, int) {
         for (std::size_t at = kStarboard + 64; at < ping.size(); at += 2)
           put<std::int16_t>(ping, at, static_cast<std::int16_t>(-static_cast<std::uint8_t>(ping[at])));
       }},
      {"starboard from far to near",
       [](std::string& ping, int) {
         for (std::size_t at = 0; at < 200; at += 2) std::swap(ping[kStarboard + 64 + at], ping[ping.size() - 2 - at]);
       }},
      {"a packet for each side", [](std::string& ping, int) {
         put<std::uint16_t>(ping, 4, 1);
         put<std::uint32_t>(ping, 10, kStarboard);
         ping.insert(kStarboard, XtfMaker::packet(6, 64) + ping.substr(0, 256));
       }}};
  for (const auto& [name, change] : changes) {
    const io::XtfReader reader = indexed(rewritten(maker, change));
    EXPECT_EQ(reader.pings().size(), 60) << name;
    EXPECT_NEAR(brightest(reader), 12, 0.4) << name;
  }
}

TEST(Xtf, PlacesTheSonarByLatencyOffsetAndNavigationPackets) {
  std::string header = XtfMaker{}.header();
  put<std::int32_t>(header, 204, 1000);
  put<float>(header, 216, 6);
  put<float>(header, 220, 2);
  const auto apart = [](std::string& ping, int i) {
    std::string fix = XtfMaker::packet(42, 64).replace(14, 7, ping.substr(14, 7)).replace(33, 16, ping.substr(160, 16));
    put<std::uint32_t>(fix, 21, i % 10 * 100'000);
    ping.replace(160, 16, 16, '\0').insert(0, i % 5 == 0 ? fix : "");
  };
  const io::LineNavigation navigation = navigation_of(indexed(rewritten({}, apart, header)));
  // 20 pings in, a second more at 2 m/s, 6 m behind the antenna, and 2 m to port of it.
  EXPECT_NEAR(navigation.track[20].pose.position.x, 4 + 2 - 6, 1e-3);
  EXPECT_NEAR(navigation.track[20].pose.position.y, 2, 1e-3);
}

TEST(Xtf, GainEvensOutTheFallWithRange) {
  const io::XtfReader reader =
      indexed(XtfMaker{.echo = [](int, double across) { return 240 * std::exp(-std::abs(across) / 20); }}.file());
  const Image row = io::Waterfall(reader).rows(5, 1, {});
  for (const int column : {30, 100, 160, 240, 300, 370}) EXPECT_NEAR(row.at(column, 0), 1, 0.08) << column;
}

TEST(Xtf, InterpolatesHeldFixesAndAppliesLayback) {
  const io::LineNavigation navigation =
      navigation_of(indexed(XtfMaker{.pings = 61, .layback = 30, .pings_per_fix = 10}.file()));
  EXPECT_NEAR(navigation.distance.back(), 12, 1e-6);
  EXPECT_NEAR(navigation.track[15].pose.position.x, 3 - 30, 1e-6);
  EXPECT_NEAR(navigation.track[15].pose.heading.radians(), 0, 1e-9);
  EXPECT_NEAR(navigation.track[15].time, 1709208001.5, 1e-6);  // date -ud '2024-02-29 12:00:01' +%s
}

TEST(Xtf, AFirstPingWithNoNavigationAndAWildFixDoNotBendTheTrack) {
  const XtfMaker maker;
  std::string bytes = maker.header() + XtfMaker{.navigation = false}.ping(0);
  for (int i = 1; i < 20; ++i) {
    std::string ping = maker.ping(i);
    if (i == 9) put<double>(ping, 160, 7);
    bytes += ping;
  }
  const io::LineNavigation navigation = navigation_of(indexed(bytes));
  EXPECT_NEAR(navigation.distance.back(), 3.6, 1e-6);
  EXPECT_NEAR(navigation.track[0].pose.heading.radians(), 0, 1e-9);
  EXPECT_THAT(navigation.warnings, ElementsAre(HasSubstr("1 position")));
}

TEST(Xtf, JitterJumpsAndAWrongUnitDoNotFalsifyTheDistance) {
  const XtfMaker maker;
  const auto navigated = [&](const std::function<Vec2(int)>& position) {
    std::string bytes = maker.header();
    for (int i = 0; i < 400; ++i) {
      std::string ping = maker.ping(i);
      put(ping, 160, std::array{position(i).y, position(i).x});
      bytes += ping;
    }
    return navigation_of(indexed(bytes));
  };
  const io::LineNavigation noisy = navigated([](int i) { return Vec2{500 + 0.2 * i, 500 + 0.5 * Random(i).normal()}; });
  EXPECT_NEAR(noisy.distance.back(), 80, 4);
  EXPECT_THAT(noisy.warnings, ElementsAre(HasSubstr("jitter")));
  const io::LineNavigation joined = navigated([](int i) { return Vec2{500 + 0.2 * (i % 200), 500}; });
  EXPECT_NEAR(joined.distance.back(), 79.6, 0.01);
  EXPECT_THAT(joined.warnings, ElementsAre(HasSubstr("jump by 40 m")));
  const io::LineNavigation degrees = navigated([](int i) { return Vec2{7, 45 + 2e-6 * i}; });
  EXPECT_NEAR(degrees.distance.back(), 88.7, 0.1);
}

TEST(Xtf, CountsOtherPacketsAndKeepsTheWholePingsOfACutFile) {
  const XtfMaker maker;
  const std::string start =
      maker.header() + maker.ping(0) + XtfMaker::packet(3, 64) + XtfMaker::packet(199, 21) + maker.ping(1);
  for (const std::size_t kept : {1, 13, 14, 300, 1000}) {
    const io::XtfReader reader = indexed(start + maker.ping(2).substr(0, kept));
    EXPECT_EQ(reader.pings().size(), 2U);
    EXPECT_THAT(reader.facts().skipped, ElementsAre(std::pair(3, 1), std::pair(199, 1)));
    EXPECT_THAT(reader.warnings(), ElementsAre(HasSubstr("cut off"))) << kept;
  }
}

TEST(Xtf, GoesOnAfterDamage) {
  const XtfMaker maker{.pings = 5000};  // longer than the piece that is read at once
  for (const std::uint32_t length : {0U, 7U, 9'000'000U, 4'000'000'000U}) {
    std::string bytes = maker.file();
    put<std::uint32_t>(bytes, 1024 + 3500 * maker.ping(0).size() + 10, length);
    const io::XtfReader reader = indexed(bytes);
    EXPECT_EQ(reader.pings().size(), 4999U) << length;
    EXPECT_THAT(reader.warnings(), ElementsAre(HasSubstr("damaged from byte")));
  }
}

TEST(Xtf, NamesWhatIsMissing) {
  const XtfMaker maker;
  EXPECT_THAT(refusal([&] { indexed(maker.header(0) + XtfMaker::packet(2, 64)); }), HasSubstr("no side-scan channel"));
  EXPECT_THAT(refusal([&] { indexed(maker.header() + XtfMaker::packet(2, 64)); }), HasSubstr("no side-scan pings"));
  EXPECT_THAT(refusal([&] { indexed(maker.header().substr(0, 500)); }), HasSubstr("inside its XTF header"));
  EXPECT_THAT(refusal([&] { indexed(maker.file(), 1); }), HasSubstr("only 1 pair"));
}

TEST(Xtf, RandomDamageIsReadOrRefused) {
  const std::string clean = XtfMaker{.pings = 6}.file();
  Random random(1);
  int read = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string bytes = clean;
    for (int i = 0; i < 60; ++i) bytes[random.index(bytes.size())] = static_cast<char>(random.bits());
    const std::string outcome = refusal([&] {
      const io::XtfReader reader = indexed(bytes);
      for (const double distance : navigation_of(reader).distance) ASSERT_TRUE(std::isfinite(distance));
      for (const float value : io::Waterfall(reader).rows(0, reader.pings().size(), {}).pixels)
        ASSERT_TRUE(std::isfinite(value));
    });
    read += outcome == "(accepted)" ? 1 : 0;
  }
  EXPECT_GT(read, 300);
}

TEST(Geodesy, AgreesWithTheMeridianArcAndWithItself) {
  // On the central meridian a northing is 0.9996 of the arc from the equator, which is integrated here.
  double arc = 0;
  for (int i = 0; i < 4800; ++i) {
    arc += 6335439.3273 / std::pow(1 - 0.00669437999014 * square(std::sin((i + 0.5) * 0.01 * kDegree)), 1.5) * 0.01 *
           kDegree;
  }
  const Vec2 place = io::place_of_utm({500'000, 0.9996 * arc}, 19);
  EXPECT_NEAR(place.x, -69, 1e-9);
  EXPECT_NEAR(place.y, 48, 1e-7);
  EXPECT_NEAR(io::place_of_utm({500'000, 1e7 - 0.9996 * arc}, -19).y, -48, 1e-7);

  // The two projections share no formula.
  const Vec2 local = io::LocalMap(place).to_metres(io::place_of_utm({500'100, 0.9996 * arc + 50}, 19));
  EXPECT_NEAR(local.x, 100 / 0.9996, 0.01);
  EXPECT_NEAR(local.y, 50 / 0.9996, 0.01);
  EXPECT_NEAR(io::LocalMap({179.9999, 0}).to_metres({-179.9999, 0}).x, 22.26, 0.01);
}

}  // namespace
}  // namespace driftlab::testing
