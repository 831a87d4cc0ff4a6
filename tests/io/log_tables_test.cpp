// Logs as people's own tables, and as graphs.

#include <fmt/core.h>

#include "driftlab/io/logs/robot_log.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

const Texts kSightingsAndMap{{"seen.csv", "Time (s);Tag;Range (mm);Azimuth (deg)\n1,5;door;2500;90\n"},
                             {"tags.txt", "name east north\ndoor 4 5\npost -1 2\n"}};

io::RobotLog with_odometry(const std::string& text, const io::LogOptions& options = {}) {
  Texts texts = kSightingsAndMap;
  texts.emplace_back("odo.csv", text);
  return io::read_robot_log(files_of(texts), options);
}

/// A row each half second, of a robot that drives at 1 m/s and turns at 0.2 rad/s.
template <class Row>
std::string circling(const std::string& header, Row row) {
  std::string text = header + "\n";
  for (int i = 0; i <= 8; ++i) text += row(0.5 * i) + "\n";
  return text;
}

}  // namespace

TEST(LogTables, EveryKindOfOdometryGivesTheSameDrive) {
  const auto constant = [](const char* cells) { return [cells](double t) { return fmt::format("{},{}", t, cells); }; };
  const auto pose = [](double t) {
    return fmt::format("{},{},{}", t, 5 * std::sin(0.2 * t), 5 - 5 * std::cos(0.2 * t));
  };
  const std::vector<std::string> tables{
      circling("t,v,omega", constant("1,0.2")),
      circling("stamp,speed [km/h],yawRate [deg/s]", constant("3.6,11.459156")),
      circling("time_ms,twist.linear.x,twist.angular.z", [](double t) { return fmt::format("{},1,0.2", 1000 * t); }),
      circling("t,speed,steering", constant("1,0.099668652")), circling("t,v_left,v_right", constant("0.95,1.05")),
      circling("t,left (rad/s),right (rad/s)", constant("9.5,10.5")),
      circling("t,delta_left,delta_right", constant("475,525")),
      // The counters run over at 65536.
      circling("t,left_ticks,right_ticks",
               [](double t) { return fmt::format("{},{},{}", t, std::fmod(64000 + 950 * t, 65536), 1050 * t); }),
      circling("t,distance,dtheta", constant("0.5,0.1")),
      circling("t,dx,dy,dtheta", constant("0.499167083,0.024979174,0.1")),
      circling("t,x,y,yaw", [&](double t) { return fmt::format("{},{}", pose(t), 0.2 * t); }),
      circling("t,x,y,qz,qw",
               [&](double t) { return fmt::format("{},{},{}", pose(t), std::sin(0.1 * t), std::cos(0.1 * t)); })};
  for (const std::string& table : tables) {
    const io::RobotLog log = with_odometry(table, {.wheel_base = 0.5, .metres_per_tick = 0.001, .wheel_radius = 0.1});
    const models::Control control = log.odometry.between(1, 4);
    EXPECT_NEAR(control.distance, 3, 1e-6) << table;
    EXPECT_NEAR(control.turn, 0.6, 1e-6) << table;
    EXPECT_NEAR(control.sideways, 0, 1e-6) << table;
  }
}

TEST(LogTables, ReadsNamesAndUnitsAndShowsItsChoice) {
  const io::RobotLog log = with_odometry("t,vx,vy,wz\n0,1,0.25,0\n2,0,0,0\n");
  EXPECT_DOUBLE_EQ(log.odometry.between(0, 2).sideways, 0.5);
  const auto& [time, observation] = log.observations.at(0);
  EXPECT_EQ(time, 1.5);
  EXPECT_EQ(log.landmark_name(observation.landmark), "door");
  EXPECT_EQ(observation.position, (Vec2{4, 5}));
  EXPECT_DOUBLE_EQ(observation.range.value(), 2.5);
  EXPECT_DOUBLE_EQ(observation.bearing.value(), kPi / 2);
  EXPECT_THAT(log.columns, Contains("seen.csv: sighting t=time[s] id=tag range=range[mm] bearing=azimuth[deg]"));
}

TEST(LogTables, TheUserCanSayWhatColumnsHold) {
  const std::string table = "a,b,c\n0,-90,50\n2000,0,0\n";
  EXPECT_THAT(refusal([&] { with_odometry(table); }),
              ::testing::AllOf(HasSubstr("odo.csv"), HasSubstr("no odometry"), HasSubstr("log.csv")));
  const io::RobotLog log = with_odometry(table, {.columns = "odo.csv: velocity t=a[ms] v=3[cm/s] omega=-b[deg/s]"});
  EXPECT_DOUBLE_EQ(log.odometry.between(0, 2).distance, 1);
  EXPECT_DOUBLE_EQ(log.odometry.between(0, 2).turn, kPi);
  EXPECT_THAT(refusal([&] { with_odometry(table, {.columns = "odo.csv: velocity t=when"}); }),
              HasSubstr("has no column"));
}

TEST(LogTables, RefusesWhatItWouldHaveToGuess) {
  EXPECT_THAT(refusal([] { with_odometry("t,v_left,v_right\n0,1,1\n2,1,1\n"); }), HasSubstr("wheel_base"));
  EXPECT_THAT(refusal([] { with_odometry("t,v (furlongs),omega\n0,1,1\n2,1,1\n"); }), HasSubstr("furlongs"));
}

TEST(LogTables, TurnsLatitudeAndLongitudeIntoMetresAndGivesTruthAHeading) {
  // At 45° a thousandth of a degree is 111.13 m to the north, and 78.85 m to the east.
  const io::RobotLog log = io::read_robot_log(files_of({{"odo.csv", "t,v,omega\n0,11.1,0\n10,0,0\n"},
                                                        {"gps.csv", "t,lat,lon\n0,45,7\n5,0,0\n10,45.001,7.001\n"},
                                                        {"truth.csv", "t,lat,lon\n0,45,7\n10,45.001,7\n"}}));
  ASSERT_EQ(log.observations.size(), 2);
  EXPECT_NEAR(log.observations[1].observation.position.x, 78.85, 0.02);
  EXPECT_NEAR(log.observations[1].observation.position.y, 111.13, 0.02);
  EXPECT_NEAR(log.truth.at(0).pose.heading.radians(), kPi / 2, 1e-3);
}

TEST(GraphLog, ReadsG2oAndLeavesOutLoopClosures) {
  const std::string graph =
      "VERTEX_SE2 0 0 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nEDGE_SE2 1 2 2 0 0 1 0 0 1 0 1\n"
      "EDGE_SE2 0 2 3 0 0 1 0 0 1 0 1\nEDGE_SE2_XY 1 50 3 4 1 0 1\n";
  const io::RobotLog log =
      io::read_robot_log(files_of({{"a.g2o", graph}}), {.map = io::LogOptions::Map::kAuto, .step_time = 0.5});
  EXPECT_DOUBLE_EQ(log.odometry.between(0, 1).distance, 3);
  EXPECT_EQ(log.observations.at(0).time, 0.5);
  EXPECT_EQ(log.observations[0].observation.range, 5);
  EXPECT_EQ(log.observations[0].observation.kind, models::Observation::Kind::kUnmapped);
  EXPECT_THAT(log.warnings, Contains(HasSubstr("1 loop closure")));
}

TEST(GraphLog, TakesTimesFromPyfgVerticesAndFacesTheWayOfTravel) {
  const std::string graph =
      "VERTEX_SE2 100 A0 0 0 0\nVERTEX_SE2 103 A1 0 2 0\nVERTEX_XY L0 5 2\n"
      "EDGE_SE2 0 A0 A1 0 2 0 1 0 0 1 0 1\nEDGE_RANGE 0 A1 L0 5 0.1\n";
  const io::RobotLog log = io::read_robot_log(files_of({{"a.pyfg", graph}}));
  EXPECT_NEAR(log.odometry.between(100, 103).distance, 2, 1e-12);
  EXPECT_EQ(log.observations.at(0).time, 103);
  EXPECT_EQ(log.observations[0].observation.position, (Vec2{5, 2}));
  EXPECT_NEAR(log.truth.at(0).pose.heading.radians(), kPi / 2, 1e-12);
}

}  // namespace driftlab::testing
