#include "driftlab/io/logs/laser_files.hpp"
#include "driftlab/io/logs/no_return.hpp"
#include "driftlab/io/ros/imu_bag.hpp"
#include "driftlab/io/ros/write_bag.hpp"
#include "support/bag_maker.hpp"
#include "support/helpers.hpp"

namespace driftlab::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

io::LaserFiles read_bags(const Texts& texts, const io::LaserTopics& topics = {}) {
  io::LaserFiles files = io::read_laser_files(files_of(texts));
  while (!files.bag->finished()) files.bag->read_more();
  io::take_bag(files, topics);
  return files;
}

io::LaserFiles read_bag(const BagMaker& bag, const io::LaserTopics& topics = {}) {
  return read_bags({{"run.bag", bag.file()}}, topics);
}

/// The robot drives along x at 1 m/s. Scans come halfway between its poses.
BagMaker straight_drive(double start = 100, int steps = 8) {
  BagMaker bag;
  for (int step = 0; step <= steps; ++step) {
    const double time = start + 0.25 * step;
    bag.odometry("/odom", time, {{time - 100, 0}});
    if (step < steps) bag.scan("/scan", time + 0.125, {0.05F, NAN, HUGE_VALF, 1 + 0.1F * static_cast<float>(step), 11});
  }
  return bag;
}

std::string small_mcap() {
  std::vector<models::LaserSweep> sweeps(3);
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    sweeps[i].time = 1.0 + static_cast<double>(i);
    sweeps[i].angle_step = 0.5;
    sweeps[i].max_range = 9;
    sweeps[i].ranges = {1.25, 2.5, 9};
  }
  return io::to_laser_bag(sweeps, {{0, {}}, {4, {{2, 0}}}}, {{0.2, 0.1}, Angle(1)}, {});
}

}  // namespace

TEST(Bag, GivesEachScanTheOdometryAtItsStampAndMarksWhatIsNoRange) {
  const io::LaserFiles log = read_bag(straight_drive());
  ASSERT_EQ(log.sweeps.size(), 8);
  EXPECT_NEAR(log.sweeps[2].odometry.position.x, 0.625, 1e-9);
  EXPECT_THAT(log.sweeps[0].ranges, ElementsAre(0, 0, 10, 1, 10));
  EXPECT_EQ(log.sweeps[0].scan(5).end_points().size(), 1);
  EXPECT_THAT(log.warnings, IsEmpty());
  EXPECT_FALSE(log.sources.value().mount_stated);
}

TEST(Bag, FindsTheMountThroughSeveralLinksEitherWay) {
  BagMaker bag = straight_drive();
  bag.link("/tf_static", 0, "plate", "base_link", {{-1, 0}});
  bag.link("/tf", 100, "/plate", "/laser", {{0, 0.5}, Angle(2)}, /*upside_down=*/true);
  const io::LaserFiles log = read_bag(bag);
  EXPECT_NEAR((log.robot_from_laser.position - Vec2{1, 0.5}).norm(), 0, 1e-9);
  EXPECT_NEAR(log.robot_from_laser.heading.radians(), 2, 1e-9);
  EXPECT_TRUE(log.sources.value().upside_down);

  bag.link("/tf_static", 0, "plate", "base_link", {{-1.02, 0}});
  EXPECT_THAT(read_bag(bag).warnings, Contains(HasSubstr("plate->base_link in more than one way")));
}

TEST(Bag, PrefersTheWheelsAndTheLasersOwnScansUntilToldOtherwise) {
  BagMaker bag = straight_drive();
  for (int step = 0; step < 20; ++step) {
    bag.scan("/scan_filtered", 100 + 0.1 * step);
    bag.odometry("/fused", 100 + 0.1 * step, {{0.2 * step, 5}}, "map");
    bag.link("/tf", 100 + 0.1 * step, "map", "odom", {{0.1 * step, 0}});
    bag.link("/tf", 100 + 0.1 * step, "odom", "base_link", {{0.1 * step, 0}});
  }
  const io::BagSources chosen = read_bag(bag).sources.value();
  EXPECT_EQ(chosen.topics.scans, "/scan");
  EXPECT_EQ(chosen.topics.odometry, "/odom");
  EXPECT_EQ(chosen.odometry, io::BagSources::Odometry::kWheels);

  for (const char* corrected : {"fused", "map->base_link"}) {
    const io::LaserFiles typed = read_bag(bag, {"scan_filtered", corrected, "/odom"});
    EXPECT_EQ(typed.sources.value().scans_read, 20);
    EXPECT_EQ(typed.sources.value().odometry, io::BagSources::Odometry::kCorrected);
    EXPECT_NEAR(typed.sweeps[5].odometry.position.x, 1, 1e-6);
    EXPECT_NEAR(typed.reference[5].value().position.x, 0.5, 1e-6);
  }
  EXPECT_THAT(refusal([&] { read_bag(bag, {"/laser"}); }), HasSubstr("/scan_filtered (sensor_msgs/LaserScan, 20)"));
}

TEST(Bag, IsRefusedWithWhatItHolds) {
  BagMaker scans;
  scans.scan("/scan", 1);
  scans.add("/camera", "sensor_msgs/Image", 1, "pixels");
  EXPECT_THAT(refusal([&] { read_bag(scans); }),
              AllOf(HasSubstr("run.bag: the bag has no odometry"), HasSubstr("/camera (sensor_msgs/Image, 1)")));
  EXPECT_THAT(refusal([&] { read_bag({}); }), HasSubstr("no laser scans. It holds no messages"));
}

TEST(Bag, CutAnywhereKeepsWhatIsWholeAndSaysSo) {
  for (const std::string& whole : {straight_drive().file(), small_mcap()}) {
    const io::LaserFiles all = read_bags({{"run", whole}});
    std::size_t most = 0;
    for (std::size_t size = 16; size < whole.size(); size += 7) {
      io::LaserFiles cut;
      if (refusal([&] { cut = read_bags({{"run", whole.substr(0, size)}}); }) != "(accepted)") continue;
      ASSERT_GE(cut.sweeps.size(), std::exchange(most, cut.sweeps.size())) << size;
      ASSERT_TRUE(most == all.sweeps.size() || !cut.warnings.empty()) << size;
      ASSERT_EQ(cut.sweeps.back().ranges, all.sweeps[most - 1].ranges) << size;
    }
    EXPECT_EQ(most, all.sweeps.size());
  }
}

TEST(Bag, AChunkThatFailsItsChecksumIsNotBelieved) {
  const std::string bag = small_mcap();
  EXPECT_NEAR(read_bags({{"a.mcap", bag}}).robot_from_laser.heading.radians(), 1, 1e-9);
  const std::string damaged = replaced(bag, io::bytes_of(1.25F), io::bytes_of(1.75F));
  EXPECT_THAT(refusal([&] { read_bags({{"a.mcap", damaged}}); }), HasSubstr("failed the checksum"));
}

TEST(Bag, PartsAreJoinedButTwoRecordingsAreNot) {
  const std::string first = straight_drive().file();
  const io::LaserFiles joined = read_bags({{"run_10.bag", straight_drive(102).file()}, {"run_9.bag", first}});
  ASSERT_EQ(joined.sweeps.size(), 16);
  EXPECT_NEAR(joined.sweeps.back().odometry.position.x, 3.875, 1e-9);
  EXPECT_THAT(refusal([&] {
                read_bags({{"a.bag", first}, {"b.bag", straight_drive(500).file()}});
              }),
              HasSubstr("another recording"));
}

TEST(Bag, AnOdometryThatRestartsIsBridged) {
  BagMaker bag = straight_drive(120);
  for (int step = 1; step < 4; ++step) bag.odometry("/odom", 122 + 0.25 * step, {{0.25 * (step - 1), 0}});
  const io::LaserFiles log = read_bag(bag);
  EXPECT_NEAR(log.odometry.back().pose.position.x, 22.5, 1e-9);
  EXPECT_THAT(log.warnings, Contains(HasSubstr("jumps 1 time")));
}

TEST(Bag, AMapIsTakenOnlyIfItIsNotBeingBuilt) {
  BagMaker bag = straight_drive();
  bag.grid(100, 2, {0, 100, -1, 0});
  const models::OccupancyGrid grid = read_bag(bag).bag_map.value();
  EXPECT_EQ(grid.at(models::CellIndex{1, 0}), models::Cell::kOccupied);
  EXPECT_EQ(grid.at(models::CellIndex{0, 1}), models::Cell::kUnknown);
  EXPECT_EQ(grid.world_from_map.position.y, 2);
  bag.grid(101, 2, {0, 100, 0, 0});
  EXPECT_FALSE(read_bag(bag).bag_map);
  EXPECT_TRUE(read_bag(bag, {.map = "/map"}).bag_map);
}

TEST(Bag, SqliteIsReadAndAMessageThatIsCutShortIsCounted) {
  const std::string bag =
      sqlite_bag("/scan", "sensor_msgs/msg/LaserScan",
                 {cdr_scan(5, {1, 2, 3}), cdr_scan(6, {1, 2, 3}).substr(0, 60), cdr_scan(7, {4, 5, 6})});
  const auto contents = io::read_laser_files(files_of({{"a.db3", bag}})).bag;
  while (!contents->finished()) contents->read_more();
  ASSERT_EQ(contents->scans.size(), 1);
  EXPECT_THAT(contents->scans[0].items.back().value.ranges, ElementsAre(4, 5, 6));
  EXPECT_THAT(contents->warnings, ElementsAre(HasSubstr("1 message on /scan could not be decoded")));
}

TEST(Bag, AnImuWithNoStampsOrInOtherUnitsIsPutRight) {
  BagMaker bag;
  for (int i = 0; i < 50; ++i) bag.imu(0, 10 + 0.02 * i, 0.5, 1);
  const io::ImuRecording recording = io::read_imu_bag(
      io::SortedFiles(files_of({{"imu.bag", bag.file()}}), {io::FileKind::kBag, io::FileKind::kBagSidecar}), "auto");
  ASSERT_EQ(recording.samples.size(), 50);
  EXPECT_NEAR(recording.samples[49].time - recording.samples[0].time, 0.98, 1e-6);
  EXPECT_NEAR(recording.samples[7].accel.z(), 9.81, 0.01);
  EXPECT_THAT(recording.truth, IsEmpty());
  EXPECT_THAT(recording.warnings, ElementsAre(HasSubstr("recorder's clock"), HasSubstr("taken to be in g")));
}

TEST(NoReturn, ABandOfValuesIsOneButAFarWallIsNot) {
  Random random(1);
  std::vector<models::LaserSweep> sweeps(100);
  for (models::LaserSweep& sweep : sweeps) {
    for (int beam = 0; beam < 50; ++beam)
      sweep.ranges.push_back(static_cast<float>(beam < 4 ? random.uniform(31.9, 32) : random.uniform(1, 20)));
  }
  EXPECT_GT(io::no_return_limit(sweeps).value(), 32);
  for (models::LaserSweep& sweep : sweeps) sweep.odometry.position.x = random.uniform(0, 10);
  EXPECT_NEAR(io::no_return_limit(sweeps).value(), 31.9, 0.01);
}

}  // namespace driftlab::testing
