#include <fmt/core.h>

#include "driftlab/core/angle.hpp"
#include "driftlab/io/imu/board_stream.hpp"
#include "lab/player.hpp"
#include "sim/inertial/held_imu.hpp"
#include "support/frames.hpp"
#include "support/printed_imu.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

TEST(ImuLab, ReadsOneMotionAlikeHoweverItWasPrinted) {
  const Finished plain = run_imu({{"a.csv", plain_log()}});
  const std::vector<Texts> logs{
      {{"a", printed("", "{t:.0f} {gx:.3f} {gy:.3f} {gz:.3f} {ax:.4f} {ay:.4f} {az:.4f}\n", 1e3, 1, 1)}},
      {{"a",
        printed("MPU6050 ready\r\n", "a/g:\t{t:.0f}\t{ax:.0f}\t{ay:.0f}\t{az:.0f}\t{gx:.0f}\t{gy:.0f}\t{gz:.0f}\r\n",
                1e6, 16384, 131)}},
      {{"a", printed("", "{t:.0f},{ax:.0f},{ay:.0f},{az:.0f},-2400,{gx:.0f},{gy:.0f},{gz:.0f}\n", 1e3, 8192, 16.4)}},
      {{"a",
        printed("", "10:00:{t:06.3f} -> Gyro X: {gx}, Y: {gy}, Z: {gz} rad/s  Accel X: {ax}, Y: {ay}, Z: {az} m/s^2\n",
                1, 9.80665, kDegree)}},
      {{"a", replaced(printed("Test 4\ntime_ms;acc_z_g;acc_y_g;acc_x_g;gyro_x_dps;gyro_y_dps;gyro_z_dps\n",
                              "{t:.0f};{az};{ay};{ax};{gx};{gy};{gz}\n", 1e3, 1, 1),
                      ".", ",")}},
      {{"Gyroscope.csv", printed("Time (s),X (rad/s),Y (rad/s),Z (rad/s)\n", "{t},{gx},{gy},{gz}\n", 1, 1, kDegree)},
       {"Magnetometer.csv", printed("Time (s),X (uT),Y (uT),Z (uT)\n", "{t},{az},{ay},{ax}\n", 1, 40, 1)},
       {"Accelerometer.csv",
        printed("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)\n", "{t},{ax},{ay},{az}\n", 1, 9.80665, 1)}},
      {{"samples.csv", plain.files.at("samples.csv")}}};
  for (const Texts& log : logs) {
    SCOPED_TRACE(log[0].second.substr(0, 90));
    const Finished other = run_imu(log);
    EXPECT_NEAR(other.number("duration_s"), 9.98, 1e-6);
    for (const char* part : {"qw", "qx", "qy", "qz"}) {
      EXPECT_NEAR(std::stod(other.column("estimate.csv", part).back()),
                  std::stod(plain.column("estimate.csv", part).back()), 2e-3);
    }
  }
}

TEST(ImuLab, IsCausal) {
  const std::string whole = plain_log();
  const Settings units{{"accel_unit", "m/s2"}, {"gyro_unit", "rad/s"}};
  const std::string part = run_imu({{"a", whole.substr(0, whole.find("\n6,") + 1)}}, units).files.at("estimate.csv");
  EXPECT_GT(part.size(), 10000U);
  EXPECT_TRUE(run_imu({{"a", whole}}, units).files.at("estimate.csv").starts_with(part));
}

TEST(ImuLab, AsksOrWarnsAndNeverGuessesSilently) {
  const std::string timeless = printed("", "{ax},{ay},{az},{gx},{gy},{gz}\n", 1, 3.3, 1);
  EXPECT_THAT(refusal([&] { run_imu({{"a", timeless}}); }), HasSubstr("--set rate=VALUE --set accel_unit=VALUE"));
  EXPECT_EQ(run_imu({{"a", timeless}}, {{"rate", "50"}, {"accel_unit", "3.3"}}).results["units"]["gyro"]["unit"],
            "deg/s");
  EXPECT_THAT(refusal([] {
                run_imu({{"a", printed("t,ax (g),ay (g),az (g)\n", "{t},{ax},{ay},{az}\n", 1, 0.01, 1)}});
              }),
              HasSubstr("lacks gravity"));
  const std::string no_gz =
      printed("t,ax,ay,az,gx (dps),gy (dps),gz (dps)\n", "{t},{ax},{ay},{az},{gx},{gy},\n", 1, 1, 1);
  EXPECT_THAT(refusal([&] { run_imu({{"a", no_gz}}); }), HasSubstr("a plain number in each of t,ax,ay,az,gx,gy,gz"));
  EXPECT_THAT(refusal([] { run_imu({{"a", "Dear diary"}}); }), HasSubstr("no rows"));
  EXPECT_THAT(refusal([] { run_imu({{"a", plain_log()}, {"b", plain_log()}}); }), HasSubstr("one recording at a time"));
  EXPECT_THAT(refusal([] { run_imu({}, {{"board_rate", "100"}}); }), HasSubstr("multiple of 30"));
  EXPECT_THAT(run_imu({{"a", replaced(plain_log(), "\n2,", "\n2,x")}}).warnings,
              Contains(HasSubstr("1 row with a missing or faulty number, from line 102")));
  const Finished twice = run_imu({{"a", plain_log() + plain_log()}});
  EXPECT_THAT(twice.warnings, Contains(HasSubstr("goes back 1 time")));
  EXPECT_NEAR(twice.number("duration_s"), 19.98, 0.01);
}

TEST(ImuLab, DoesNotTakeAGyroBiasAtRestAsASignOfItsUnit) {
  const std::string resting = printed("t,ax,ay,az,gx,gy,gz\n", "{t},0.1,0.2,9.8,0.11,-0.08,0.02\n", 1, 1, 1);
  EXPECT_THAT(refusal([&] { run_imu({{"a", resting}}); }), HasSubstr("--set gyro_unit=VALUE"));
}

TEST(ImuLab, ThePresetsShowWhatTheySay) {
  const Finished wave = run_imu({});
  EXPECT_LT(wave.number("tilt_rmse_deg"), 0.4);
  EXPECT_LT(wave.number("complementary_tilt_rmse_deg"),
            0.3 * std::min(wave.number("gyro_tilt_rmse_deg"), wave.number("accel_tilt_rmse_deg")));
  const auto length = [&](const char* key) {
    return Eigen::Vector3d(wave.results[key].get<std::array<double, 3>>().data()).norm();
  };
  EXPECT_LT(length("zupt_position_m"), length("position_m"));
  const Json allan = run_lab({"imu", "rest", "", {{"duration", "120"}}}).results["allan"];
  EXPECT_NEAR(allan["gyro"]["white"].get<double>() / kDegree, 0.01, 0.001);
  EXPECT_NEAR(allan["accel"]["white"].get<double>(), 0.004, 0.0004);
}

class LiveImu : public ::testing::Test {
 protected:
  LiveImu() {
    player.open({"imu", "serial"});
    player.port()->notice("open", 0);
  }

  std::string receive(const std::string& bytes) {
    std::string reply = player.port()->receive(bytes, clock += 0.5);
    player.advance(0.01, [] { return false; });
    return reply;
  }
  [[nodiscard]] std::string words() const { return player.frame().scene.headline + ". " + player.frame().scene.detail; }
  [[nodiscard]] std::size_t samples() const { return player.experiment().lab().results()["samples"]; }

  Player player{all_labs()};
  double clock = 0;
};

TEST_F(LiveImu, OrdersTheRateAndKeepsItsSamplesThroughAnyChange) {
  EXPECT_EQ(receive(info_frame()), "");
  for (int tick = 0; tick < 300; ++tick) receive(sample_frame(tick));
  EXPECT_NEAR(player.frame().timeline.cursor, 299 / 120.0, 1e-5);
  player.open({"imu", "serial", "", {{"board_rate", "60"}, {"roaming", "1"}}});
  EXPECT_THAT(receive(info_frame()), ::testing::StartsWith(io::command_frame(driftlab_protocol::kSetRate, 60)));
  player.restart();
  receive(info_frame(driftlab_protocol::kSensorMissing));
  EXPECT_EQ(samples(), 300U);
  EXPECT_LT(player.frame().timeline.cursor, 0.1);
  EXPECT_THAT(words(), HasSubstr("finds no sensor"));
}

TEST_F(LiveImu, ReadsTextSplitAnywhereAndTakesNewUnitsForAllOfIt) {
  const std::string text = printed(
      "\xFF"
      "booting 1.2\n",
      "{t:.0f},{ax:.4f},{ay:.4f},{az:.4f},{gx:.2f},{gy:.2f},{gz:.2f}\n", 1e3, 1, 1);
  for (std::size_t at = 0; at < text.size(); at += 37) EXPECT_EQ(receive(text.substr(at, 37)), "");
  EXPECT_EQ(samples(), 500U);
  EXPECT_THAT(words(), HasSubstr("Text at 50 Hz"));
  player.open({"imu", "serial", "", {{"accel_unit", "0.5"}}});
  receive("");
  player.show_tab("Raw");
  EXPECT_EQ(samples(), 500U);
  EXPECT_THAT(words(), ::testing::ContainsRegex("reads (1.9|2.0)"));
}

TEST_F(LiveImu, SamplesOfTheFirmwareOutlastAnotherSketch) {
  for (int tick = 0; tick < 100; ++tick) receive(info_frame() + sample_frame(tick));
  player.port()->notice("open", clock);
  receive(plain_log());
  EXPECT_EQ(samples(), 600U);
}

}  // namespace
}  // namespace driftlab::testing
