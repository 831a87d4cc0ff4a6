#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/logs/carmen_log.hpp"
#include "driftlab/io/logs/pose_table.hpp"
#include "driftlab/io/logs/range_column.hpp"
#include "driftlab/io/ros/ros_map.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string kLog =
    "# CARMEN Logfile\nPARAM robot_frontlaser_offset 0.1 nohost 0\nODOM 0 0 0 0 0 0 1 host 1\n"
    "FLASER 4 1.5 81.83 0 2.25 1 2 0.5 5 6 0.25 20.5 host 1\n"
    "FLASER 5 1 2 inf nan 4 2 2 0.5 7 6 0.25 20.25 host 2\n";
const std::string kYaml =
    "image: maps/floor.pgm  # here\nresolution: 0.5\norigin: [10, 20, 1.5707963268]\nnegate: 0\n"
    "occupied_thresh: 0.65\nfree_thresh: 0.196\n";
const std::string kImage = "P2\n# a comment\n3 2\n255\n0 205 254\n254 254 0\n";

io::CarmenLog log_of(const std::string& text) {
  return io::read_carmen_log(io::TextTable("run.log", text));
}

models::OccupancyGrid map_of(const std::string& yaml, const std::string& image = kImage,
                             const std::string& name = "floor.pgm") {
  const io::InputFiles files = files_of({{"floor.yaml", yaml}, {name, image}});
  return io::read_ros_map(testing::map_description(files[0]).value(), files);
}

io::RangeColumn column_of(const std::string& text) {
  return io::read_range_column(io::TextTable("ranges.csv", text));
}

}  // namespace

TEST(CarmenLog, ReadsFlaserLinesInTheFilesOrder) {
  for (const std::string& text : {kLog, replaced(replaced(replaced(kLog, " ", ";"), ".", ","), "\n", "\r\n")}) {
    const io::CarmenLog log = log_of(text);
    ASSERT_EQ(log.sweeps.size(), 2);
    EXPECT_EQ(log.sweeps[1].time, 20.25);
    EXPECT_EQ(log.sweeps[0].laser.position, (Vec2{1, 2}));
    EXPECT_EQ(log.sweeps[0].odometry.position, (Vec2{5, 6}));
    EXPECT_EQ(log.robot_from_laser.position, (Vec2{0.1, 0}));
    const auto even = log.sweeps[0].scan(10).end_points();
    ASSERT_EQ(even.size(), 2);
    EXPECT_NEAR(even[0].y, -1.5, 1e-9);
    EXPECT_NEAR(even[1].direction().radians(), kPi / 4, 1e-9);
    EXPECT_NEAR(log.sweeps[1].scan(10).end_points().back().y, 4, 1e-9);
    EXPECT_THAT(log.warnings, ElementsAre());
  }
}

TEST(CarmenLog, ReadsBothFormsOfRobotLaserAndWhatItWrites) {
  const std::string start = "ROBOTLASER1 0 -1 2 1 30 0.01 0 3 1 30 2 ";
  for (const char* rest : {"2 7 7 0.2 0 0 0 0 0 0 0 0 0 0 9.5 h 1\n", "0.2 0.0 0.0 0 0 0 0 0 0 0 9.5 h 1\n"}) {
    const io::CarmenLog log = log_of(start + rest);
    const models::LaserSweep again = log_of(io::to_carmen(log.sweeps)).sweeps.at(0);
    for (const models::LaserSweep& sweep : {log.sweeps.at(0), again}) {
      EXPECT_EQ(sweep.time, 9.5);
      EXPECT_EQ(sweep.laser.position.x, 0.2);
      EXPECT_EQ(sweep.scan(3).end_points().size(), 2);
    }
  }
  const io::CarmenLog mounted =
      log_of("FLASER 2 1 2 1 0.3 1.5708 1 0 1.5708 1 h 1\nFLASER 2 1 2 2.3 0 0 2 0 0 2 h 2\n");
  EXPECT_NEAR(mounted.robot_from_laser.position.x, 0.3, 1e-4);
}

TEST(CarmenLog, OneGlitchDoesNotHideWhatNoReturnIs) {
  for (const std::string none : {"81.83", "30"}) {
    std::string text = "FLASER 2 1 90 0 0 0 0 0 0 1 h 1\n";
    for (int i = 0; i < 20; ++i) text += "FLASER 2 1." + std::to_string(i) + " " + none + " 0 0 0 0 0 0 1 h 1\n";
    EXPECT_EQ(log_of(text).sweeps[1].scan(2).end_points().size(), 1) << none;
  }
}

TEST(CarmenLog, NamesWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"ODOM 0 0 0 0 0 0 1 host 1\n", "run.log: the log has no laser scans"},
      {replaced(kLog, "2.25", "2.2x"), "line 4: a range (column 6) is \"2.2x\""},
      {replaced(kLog, "FLASER 4", "FLASER 3"), "line 4: its values do not add up"},
      {replaced(kLog, "FLASER 4", "FLASER 400"), "line 4: it announces 400 measurements"},
      {replaced(kLog, "FLASER 4", "FLASER 4e15"), "at most 10000"},
  };
  for (const auto& entry : cases) EXPECT_THAT(refusal([&] { log_of(entry.first); }), HasSubstr(entry.second));
  EXPECT_THAT(log_of(kLog + "FLASER 4 1 2").warnings, ElementsAre(HasSubstr("the last line, 6, is cut off")));
}

TEST(RosMap, PlacesTheImageByItsRotatedOrigin) {
  const models::OccupancyGrid grid = map_of(kYaml);
  const auto at = [&](double x, double y) { return grid.at(grid.world_from_map.inverse() * Vec2{x, y}); };
  EXPECT_EQ(at(9.75, 20.25), models::Cell::kFree);  // the image's bottom left
  EXPECT_EQ(at(9.25, 20.25), models::Cell::kOccupied);
  EXPECT_EQ(at(9.25, 20.75), models::Cell::kUnknown);
  EXPECT_EQ(at(9.75, 21.25), models::Cell::kOccupied);

  const models::OccupancyGrid again = map_of(io::to_map_yaml(grid, "floor.pgm"), io::to_map_pgm(grid));
  EXPECT_EQ(again.cells.pixels, grid.cells.pixels);
  EXPECT_NEAR(again.world_from_map.heading - grid.world_from_map.heading, 0, 1e-6);
  EXPECT_EQ(map_of(replaced(kYaml, "0.196", "0.25")).cells.pixels, grid.cells.pixels);
  ByteImage negative(3, 2);
  negative.pixels = {255, 100, 1, 1, 1, 255};
  const std::string listed = replaced(kYaml, "[10, 20, 1.5707963268]", "\n- 10\n- 20\n- 0");
  EXPECT_EQ(map_of(replaced(replaced(listed, "negate: 0", "negate: true"), "maps/floor.pgm", "'a #1.png'"),
                   io::to_png(negative), "a #1.png")
                .cells.pixels,
            grid.cells.pixels);
}

TEST(RosMap, NamesWhatIsWrong) {
  const std::vector<std::array<std::string, 3>> cases{
      {"floor.pgm", "other.pgm", "floor.yaml, line 1: the map's image, \"maps/other.pgm\", is missing"},
      {"0.5", "0,5", "line 2: resolution is \"0,5\", which is not a number"},
      {"0.5", "0", "the resolution is 0"},
      {"10, 20, ", "10, ", "line 3: origin is \"[10, 1.5707963268]\", which is not a list of 3 numbers"},
      {"negate: 0", "negate: 2", "Use 0 or 1"},
      {"negate: 0", "resolution: 1", "resolution comes twice"},
      {"0.196", "0.9", "the thresholds are out of order"},
      {"0.196", "0", "the map has no free space"},
      {"free_thresh", "free", "it has no free_thresh"},
  };
  for (const auto& entry : cases)
    EXPECT_THAT(refusal([&] { map_of(replaced(kYaml, entry[0], entry[1])); }), HasSubstr(entry[2]));
}

TEST(PoseTable, FindsItsColumnsAndUnits) {
  const Trajectory poses = io::read_pose_table(io::TextTable("poses.csv", "Run 3\nYaw (deg);X;Y;Time\n90;1,5;2;10\n"));
  ASSERT_EQ(poses.size(), 1);
  EXPECT_EQ(poses[0].time, 10);
  EXPECT_EQ(poses[0].pose.position, (Vec2{1.5, 2}));
  EXPECT_DOUBLE_EQ(poses[0].pose.heading.radians(), kPi / 2);
  EXPECT_THAT(refusal([] { io::read_pose_table(io::TextTable("p", "t,x (mm),y,theta\n1,2,3,4\n")); }),
              HasSubstr("x is in \"mm\""));
  EXPECT_FALSE(io::is_pose_table(io::TextTable("p", "a,b,c,d\n1,2,3,4\n")));
}

TEST(RangeColumn, TakesAColumnHoweverItIsSaved) {
  for (const char* text :
       {"1.5\n2\n3.25\n", "Wall test\r\nRange (m)\r\n1,5\r\n\r\n2\r\n3,25\r\n", "range_cm\n150\n200\n325\n",
        "t;distance [mm]\n0,1;1500\n0,2;2000\n0,3;3250\n", "1,5\n2\n3,25\n", "range\n\"1,5\"\n2\n\"3,25\"\n"}) {
    EXPECT_THAT(column_of(text).ranges, ElementsAre(DoubleEq(1.5), DoubleEq(2), DoubleEq(3.25))) << text;
  }
  const io::RangeColumn paired = column_of("expected,range\n2,inf\n3,0\n4,4.1\n");
  EXPECT_THAT(paired.ranges, ElementsAre(HUGE_VAL, 4.1));
  EXPECT_THAT(paired.expected, ElementsAre(2, 4));
  EXPECT_THAT(paired.warnings, ElementsAre(HasSubstr("left out 1 row")));
  EXPECT_THAT(column_of("range (cm)\nNaN\n150\n").ranges, ElementsAre(DoubleEq(1.5)));
  for (const char* text : {"t,range,range_max\n0,1.5,4\n", "range_min,distance,z\n0,1.5,4\n"})
    EXPECT_THAT(column_of(text).ranges, ElementsAre(1.5)) << text;
  EXPECT_THAT(refusal([] { column_of("distance,range\n1,2\n"); }), HasSubstr("two columns"));
  EXPECT_THAT(column_of("inf\n2\n").ranges, ElementsAre(HUGE_VAL, 2));
  EXPECT_THAT(refusal([] { column_of("range\nabout 2\n1\n"); }), HasSubstr("line 2"));
  EXPECT_THAT(refusal([] { column_of("0.1,2.5\n0.2,2.6\n"); }), HasSubstr("line 1: there are several columns"));
  EXPECT_THAT(refusal([] { column_of("range\n1\n2 m\n"); }), HasSubstr("line 3"));
}

}  // namespace driftlab::testing
