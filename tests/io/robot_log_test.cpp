#include "driftlab/io/logs/robot_log.hpp"

#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

const std::string kOwn =
    "type,t,id,x,y,theta,v,omega,range,bearing\n"
    "landmark,,7,10,0\n"
    "velocity,100,,,,,2,0.5\n"
    "sighting,100.5,7,,,,,,9.1,\n"
    "sighting,101,7,,,,,,,-0.25\n"
    "velocity,102,,,,,0,0\n"
    "truth,100,,0,0,0.1\n";

const Texts kPlaza{{"a", "10.1\t0.2\t0.01\r\n10.2\t0.3\t0.02\r\n10.3\t0.3\t0.02\r\n"},
                   {"b", "1.015e1 2.0e0 5.0e0 4.5\n1.025e1 2.0e0 0.0e0 7.5\n"},
                   {"c", "5.000000,1.5,2.5\n0.000000,-3.5,4.5\n"},
                   {"d", "10.0,0.1,0.1,0.05\n10.3,0.9,0.1,0.1\n"}};

const Texts kMrclam{{"Barcodes.dat", "# Subject # Barcode #\n1 5\n2 14\n6 63\n"},
                    {"Landmark_Groundtruth.dat", "6 \t 0.5 \t -4.2 \t 0.001 \t 0.001 \n"},
                    {"Robot1_Odometry.dat", "1.5 0.1 0.2\n2.5 0.1 0.2\n"},
                    {"Robot1_Measurement.dat", "2.1 63 1.5 0.1\n"},
                    {"Robot2_Odometry.dat", "1.5 0.3 0.2\n1.5 0.4 0.2\n3.5 0.0 0.0\n"},
                    {"Robot2_Measurement.dat", "2.1 63 2.5 0.1\n2.1 5 1.5 0.1\n2.2 99 1.5 0.1\n"}};

io::RobotLog read(const Texts& texts, int robot = 0) {
  return io::read_robot_log(files_of(texts), robot);
}

Texts with(Texts texts, std::size_t index, const std::string& text) {
  texts[index].second = text;
  return texts;
}

Texts plus(Texts texts, const Texts& more) {
  texts.insert(texts.end(), more.begin(), more.end());
  return texts;
}

}  // namespace

TEST(RobotLog, ReadsDriftlabsOwnCsv) {
  const io::RobotLog log = read({{"x.txt", replaced(kOwn, "type,t,id", "My run\nType,T (Seconds),ID")}});
  EXPECT_EQ(log.format, "driftlab");
  EXPECT_DOUBLE_EQ(log.odometry.between(100, 102).distance, 4);
  ASSERT_EQ(log.observations.size(), 2);
  EXPECT_EQ(log.observations[0].observation.position, (Vec2{10, 0}));
  EXPECT_EQ(log.observations[0].observation.range, 9.1);
  EXPECT_FALSE(log.observations[0].observation.bearing);
  EXPECT_EQ(log.observations[1].observation.bearing, -0.25);
  EXPECT_EQ(log.truth.size(), 1);
  EXPECT_TRUE(log.warnings.empty());
}

TEST(RobotLog, JoinsSeveralOwnFilesAndReadsIncrements) {
  const io::RobotLog log =
      read({{"map", "type,id,x,y\nlandmark,1,5,5\n"},
            {"run", "t,type,distance,turn,id,range\n1,odometry,0.5,0\n2,odometry,0.7,0\n2,sighting,,,1,6\n"}});
  EXPECT_DOUBLE_EQ(log.odometry.start_time(), 0);
  EXPECT_DOUBLE_EQ(log.odometry.between(1, 2).distance, 0.7);
  EXPECT_EQ(log.observations.size(), 1);
}

TEST(RobotLog, RecognisesPlazaByContentAlone) {
  const io::RobotLog log = read(kPlaza);
  EXPECT_EQ(log.format, "plaza");
  EXPECT_NEAR(log.odometry.between(10, 10.2).distance, 0.5, 1e-9);
  ASSERT_EQ(log.observations.size(), 2);
  EXPECT_EQ(log.observations[1].observation.position, (Vec2{-3.5, 4.5}));
  EXPECT_EQ(log.observations[1].observation.range, 7.5);
  EXPECT_NEAR(log.truth[0].pose.heading.radians(), 0.05, 1e-12);
}

TEST(RobotLog, TurnsATrueHeadingThatFacesBackwards) {
  const io::RobotLog log = read(with(kPlaza, 3, "10.0,0.1,0.1,3.1\n10.3,0.9,0.1,3.1\n"));
  EXPECT_NEAR(log.truth[0].pose.heading.radians(), 3.1 - kPi, 1e-12);
  EXPECT_THAT(log.warnings, Contains(HasSubstr("half a circle")));
}

TEST(RobotLog, ChoosesAnMrclamRobotAndLeavesOutRobotsAndUnknownBarcodes) {
  EXPECT_EQ(read(kMrclam).robot, 1);
  const io::RobotLog log = read(kMrclam, 2);
  EXPECT_NEAR(log.odometry.between(1.5, 3.5).distance, 0.8, 1e-12);
  ASSERT_EQ(log.observations.size(), 1);
  EXPECT_EQ(log.observations[0].observation.landmark, 6);
  EXPECT_THAT(log.warnings, Contains(HasSubstr("1 observation of unknown barcodes")));
  EXPECT_THAT(refusal([] { read(kMrclam, 4); }), HasSubstr("Set robot to one of 1, 2"));
}

TEST(RobotLog, SaysWhatItSortedOrLeftOut) {
  const io::RobotLog log = read(plus(with(kPlaza, 1, "10.25 2 0 7.5\n10.15 2 5 4.5\n10.2 2 9 1.5\n99.5 2 0 1.5\n"),
                                     {{"README", "Hello"},
                                      {"Plaza_DRp.txt", "10.0,5.1,0.1,0.05\n"},
                                      {"estimate.csv", "t,x,y,theta\n10.1,5.1,0.1,0.05\n"}}));
  EXPECT_EQ(log.observations[0].observation.range, 4.5);
  for (const char* part : {"b, line 2: time runs backwards", "not on the map", "before or after", "README was left out",
                           "Plaza_DRp.txt was left out", "estimate.csv was left out"}) {
    EXPECT_THAT(log.warnings, Contains(HasSubstr(part)));
  }
}

TEST(RobotLog, WarnsOfAHoleInTheOdometry) {
  std::string rows;
  for (int i = 0; i < 100; ++i) rows += std::to_string(10.05 + 0.1 * i + (i < 50 ? 0 : 30)) + " 0.2 0.01\n";
  EXPECT_THAT(read(with(kPlaza, 0, rows)).warnings,
              Contains(HasSubstr("a, line 51: there is no odometry for the 30 s")));
}

TEST(RobotLog, NamesTheCauseOfEachRefusal) {
  const auto own = [](const std::string& from, const std::string& to) {
    return Texts{{"x", replaced(kOwn, from, to)}};
  };
  const std::vector<std::pair<Texts, std::string>> cases{
      {{{"x", ""}}, "x: it is empty"},
      {{{"x", std::string("\x89PNG\0\0\0\r", 8)}}, "x: it is not a text file"},
      {{{"x", "Dear reader"}}, "x: it has no rows of numbers"},
      {{kPlaza[0], kPlaza[1]}, "no file holds Plaza's beacon positions"},
      {{kMrclam[2], kMrclam[3]}, "no file holds MRCLAM's landmarks"},
      {plus(kPlaza, kMrclam), "mix Plaza's formats and MRCLAM's"},
      {plus(kPlaza, {{"e", kPlaza[0].second}}), "e: it holds the same kind of rows as a"},
      {with(kPlaza, 0, kPlaza[0].second + "10.4\t0.3"), "a, line 4: the turn (column 3) is missing"},
      {with(kPlaza, 0, kPlaza[0].second + "10.4\t1\t2\t3"), "a, line 4: the row has 4 cells"},
      {with(kPlaza, 0, "10.0\tx\ty\n" + kPlaza[0].second), "a, line 1: the line starts like a row"},
      {with(kPlaza, 1, "500.5 2 0 7.5\n"), "b, line 1: the observations start at 500.500 s"},
      {with(kPlaza, 0, kPlaza[0].second + "10.3\t0.3\t0.02"), "a, line 4: it repeats line 3"},
      {{{"x", kOwn + "velocity,103,,,,,0,0"}, {"y", kOwn + "velocity,103,,,,,0,0"}},
       "y, line 3: its odometry overlaps in time with that of x"},
      {own("velocity,102", "velocity,1000000"), "x, line 6: time jumps by 999900 s after line 3"},
      {own("velocity,102", "velocity,1.7e12"), "Give it in seconds"},
      {own("velocity,102", "velocity,100"), "the odometry covers no time"},
      {own("-0.25", "-25"), "x, line 5: the bearing is -25"},
      {own("bearing", "bearing (deg)"), "x, line 1: the column bearing is in \"deg\""},
      {own("9.1", "-9.1"), "x, line 4: the range -9.1 is negative"},
      {own("9.1", ""), "no range and no bearing"},
      {own("truth", "gps"), "x, line 7: the row's type is \"gps\""},
      {own("omega", "w"), "needs a column omega"},
      {own("landmark,,7", "landmark,,8"), "landmark 7 is not on the map"},
      {own("landmark,,7", "landmark,,7.5"), "the id 7.5 is not a whole number"},
      {own("landmark,,7,10,0\n", ""), "the log has no landmarks"},
      {own("landmark,,7,10,0\n", "landmark,,7,10,0\nlandmark,,7,1,0\n"), "already has another position"},
  };
  for (const auto& entry : cases) EXPECT_THAT(refusal([&] { read(entry.first); }), HasSubstr(entry.second));
}

TEST(RobotLog, DamagedFilesAreReadOrRefusedAndNothingElse) {
  const std::vector<std::string> splinters{"",     "\n", ",", ";", "\"", "-", "e308", "#", std::string(1, '\0'),
                                           "\xFF", " 9 "};
  Random random(1);
  int accepted = 0;
  constexpr int kTrials = 6000;
  for (int trial = 0; trial < kTrials; ++trial) {
    Texts texts = std::array{Texts{{"x", kOwn}}, kPlaza, kMrclam}[trial % 3];
    for (int cut = 0; cut < 3; ++cut) {
      std::string& text = texts[random.index(texts.size())].second;
      const std::size_t at = random.index(text.size() + 1), length = random.index(4);
      text.replace(at, length, splinters[random.index(splinters.size())]);
    }
    const auto check = [&] {
      const io::RobotLog log = read(texts);
      const models::Control whole = log.odometry.between(log.odometry.start_time(), log.odometry.end_time());
      EXPECT_TRUE(std::isfinite(whole.distance + whole.turn) && whole.duration > 0 && !log.observations.empty());
    };
    accepted += refusal(check) == "(accepted)" ? 1 : 0;
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, kTrials / 2);
}

}  // namespace driftlab::testing
