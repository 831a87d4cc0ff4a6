#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "labs/monoslam/live_footage.hpp"
#include "sim/camera/camera_room.hpp"
#include "support/frames.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

monoslam_lab::Footage footage_of(const Texts& texts, Settings settings = {}) {
  settings.emplace_back("calibration", "150,150,100,75");
  return monoslam_lab::recorded_footage(
      Experiment(all_labs(), {"monoslam", "", "", settings, files_of(texts)}, false).setup());
}

TEST(MonoslamFiles, TumsColourImagesAreUsedAndNotItsDepths) {
  const std::string dark = io::to_png({200, 150, 9});
  const std::string light = io::to_png({200, 150, 200});
  const monoslam_lab::Footage footage = footage_of({{"x/depth.txt", "5.01 depth/1.png\n5.11 depth/2.png\n"},
                                                    {"x/rgb.txt", "5.0 rgb/1.png\n5.1 rgb/2.png\n"},
                                                    {"x/depth/1.png", dark},
                                                    {"x/depth/2.png", dark},
                                                    {"x/depth/3.png", dark},
                                                    {"x/rgb/1.png", light},
                                                    {"x/rgb/2.png", light}});
  EXPECT_EQ(footage.times[1], 5.1);
  EXPECT_GT(footage.read(0).at(0, 0), 100);
}

TEST(MonoslamFiles, StampsInNamesGiveTheOrderAndOddOnesAreWarnedOf) {
  const std::string image = io::to_png({200, 150, 9});
  EXPECT_THAT(
      footage_of({{"1700000000.5.png", image}, {"1700000000.25.png", image}, {"1700000000.75.png", image}}).times,
      ::testing::ElementsAre(1700000000.25, 1700000000.5, 1700000000.75));
  EXPECT_THAT(footage_of({{"1700000000.5.png", image}, {"1700000000.50.png", image}}).warnings,
              Contains(HasSubstr("the same one")));
  EXPECT_THAT(footage_of({{"list.csv", "0,a.png\n1,b.png\n"}, {"a.png", image}, {"b.png", image}}).warnings,
              Contains(HasSubstr("1000 images a second")));
}

TEST(MonoslamFiles, ACalibrationGivesItsTimeShiftAndIsNotInTheWayWhenItIsNotNeeded) {
  const std::string image = io::to_png({200, 150, 9});
  const Texts texts{{"1.png", image},
                    {"2.png", image},
                    {"imu.csv", "0,0,0,0,0,0,9.8\n0.05,0,0,0,0,0,9.8\n"},
                    {"camchain.yaml", "cam0:\n  camera_model: omni\n  timeshift_cam_imu: 0.01\n"}};
  EXPECT_EQ(footage_of(texts, {{"motion", "constant-velocity"}}).imu[0].time, -0.01);
}

TEST(MonoslamLive, ALiveBoardsClockIsMovedOntoTheHosts) {
  const Experiment experiment(all_labs(), {"monoslam", "webcam-arduino"}, true);
  monoslam_lab::Footage footage;
  monoslam_lab::LiveFootage live(footage, experiment.setup(), true);
  Random random(1);
  live.receive(info_frame(), 100);
  io::BoardStream plain;
  plain.take(info_frame());
  double sampled = 0;
  for (std::size_t tick = 0; tick < 600; ++tick) {
    sampled = 100 + plain.take(sample_frame(tick)).at(0).measurement.time;
    live.receive(sample_frame(tick), sampled + random.uniform(0.001, 0.03));
  }
  EXPECT_NEAR(footage.imu.back().time, sampled, 0.006);
  EXPECT_GT(footage.imu.size(), 590U);
  EXPECT_TRUE(std::is_sorted(footage.imu.begin(), footage.imu.end(),
                             [](const auto& a, const auto& b) { return a.time < b.time; }));
}

/// As an MPU-6050 sends it whose clock is 0.2% fast.
std::string board_frame(std::size_t tick, const ImuSample& measurement) {
  driftlab_protocol::Sample sample{static_cast<std::uint16_t>(tick),
                                   static_cast<std::uint32_t>(tick * 1002000 / 120),
                                   static_cast<std::uint16_t>(tick / 4),
                                   {},
                                   {}};
  for (int axis = 0; axis < 3; ++axis) {
    sample.accel[axis] = static_cast<std::int16_t>(std::lround(8192 * measurement.accel[axis] / kStandardGravity));
    sample.gyro[axis] = static_cast<std::int16_t>(std::lround(16.4 * measurement.gyro[axis] / kDegree));
  }
  return frame_of(driftlab_protocol::kSample, &sample, sizeof sample);
}

TEST(MonoslamLive, AWebcamAndABoardTrackAJerkyHandTogether) {
  constexpr double kHostClock = 500;
  constexpr double kPicturesLate = 0.05;
  const char* mount = "0,0,90,0.03,0,0";
  const Pose3 imu_from_camera = monoslam_lab::typed_mount(mount);
  const sim::CameraRoom room({{0.21, 0.1485}, 30, 1, imu_from_camera, {}}, 1);
  const sim::PanelRenderer renderer({320, 240, {200, 200}, {160, 120}});
  Experiment experiment(
      all_labs(), {"monoslam", "webcam-arduino", "", {{"calibration", "200,200,160,120"}, {"mount", mount}}}, true);
  Lab& lab = experiment.lab();
  Random random(1);
  lab.port()->receive(info_frame(), kHostClock - 1);
  const std::vector<ImuSample> log = room.imu_log(120);
  double taken = 0;
  for (std::size_t tick = 0; log[tick].time < 12; ++tick) {
    const double now = log[tick].time;
    lab.port()->receive(board_frame(tick, log[tick]), kHostClock + now + random.uniform(0.001, 0.008));
    if (tick % 4 != 0 || now < kPicturesLate) continue;
    taken = now - kPicturesLate;
    std::string rgba;
    for (const std::uint8_t level :
         renderer.render(room.panels(), room.world_from_camera(taken), 3, Random(1, tick)).pixels)
      rgba.append(4, static_cast<char>(level));
    lab.see({320, 240, rgba, kHostClock + now});
    run_until(lab, HUGE_VAL);
  }
  EXPECT_EQ(lab.results()["motion"], "imu");
  EXPECT_EQ(lab.results()["losses"], 0);
  EXPECT_GT(lab.results()["constant_velocity_losses"], 0);
  const Pose3 estimate =
      io::read_stamped_poses({"estimate.tum", lab.outputs()[0].bytes()}).back().pose * imu_from_camera;
  EXPECT_LT((estimate.position - room.world_from_camera(taken).position).norm(), 0.05);
}

}  // namespace
}  // namespace driftlab::testing
