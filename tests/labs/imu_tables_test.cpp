#include "support/printed_imu.hpp"

namespace driftlab::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

void expect_the_plain_attitude(const Finished& other) {
  static const Finished plain = run_imu({{"a.csv", plain_log()}});
  EXPECT_NEAR(other.number("duration_s"), 9.98, 1e-4);
  for (const char* part : {"qw", "qx", "qy", "qz"}) {
    EXPECT_NEAR(std::stod(other.column("estimate.csv", part).back()),
                std::stod(plain.column("estimate.csv", part).back()), 5e-3);
  }
}

TEST(ImuTables, AreUnderstoodWhereverTheirNamesAndUnitsStand) {
  const std::string row = "{t},{ax},{ay},{az},{gx},{gy},{gz}\n";
  const std::string gyro_first = "{t},{gx},{gy},{gz},{ax},{ay},{az}\n";
  for (const std::string& log : {
           printed("t,ax,ay,az,gx,gy,gz\ns,g,g,g,deg/s,deg/s,deg/s\n", row, 1, 1, 1),
           printed("Time,Gyroscope,,,Acceleration,,\n,X,Y,Z,X,Y,Z\n", gyro_first, 1, 9.80665, kDegree),
           printed("# time gyro_x gyro_y gyro_z acc_x acc_y acc_z\n", replaced(gyro_first, ",", " "), 1, 1, 1),
           printed("// Sample rate: 50.0Hz\nAcc_X\tAcc_Y\tAcc_Z\tGyr_X\tGyr_Y\tGyr_Z\n",
                   "{ax}\t{ay}\t{az}\t{gx}\t{gy}\t{gz}\n", 1, 9.80665, kDegree),
           printed("time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz\n", "{t},{ax},{ay},{az},0.01,0.02,0.01,{gx},{gy},{gz}\n", 1, 1,
                   kDegree),
           printed("Time,ax,ay,az,gx,gy,gz\n", "13:05:{t:06.3f},{ax},{ay},{az},{gx},{gy},{gz}\n", 1, 1, 1),
           printed("Hello\n", ">t:{t}\n>ax:{ax}\n>ay:{ay}\n>az:{az}\n>gx:{gx}\n>gy:{gy}\n>gz:{gz}\n", 1, 1, 1),
           printed("", "Time: {t}\nAcceleration X: {ax}, Y: {ay}, Z: {az}\nRotation X: {gx}, Y: {gy}, Z: {gz}\n\n", 1,
                   9.80665, kDegree),
       }) {
    SCOPED_TRACE(log.substr(0, 90));
    expect_the_plain_attitude(run_imu({{"a", log}}));
  }
}

TEST(ImuTables, AreCorrectedByTheMotionWithAWarning) {
  const Finished unit = run_imu({{"a", printed("t,ax,ay,az,gx (rad/s),gy (rad/s),gz (rad/s)\n",
                                               "{t},{ax},{ay},{az},{gx},{gy},{gz}\n", 1, 1, 1)}});
  expect_the_plain_attitude(unit);
  EXPECT_THAT(unit.warnings, Contains(HasSubstr("the motion shows deg/s")));
  const Finished axes =
      run_imu({{"a", printed("t,ax,ay,az,gx,gy,gz\n", "{t},{ax},{ay},{az},{gy},{gx},{gz}\n", 1, 1, 1)}});
  expect_the_plain_attitude(axes);
  EXPECT_THAT(axes.warnings, Contains(HasSubstr("axes are not the accelerometer's")));
}

TEST(ImuTables, TakeAPlatformsSignFromAParameter) {
  expect_the_plain_attitude(
      run_imu({{"a", printed("t,ax,ay,az,gx,gy,gz\n", "{t},{ax},{ay},{az},{gx},{gy},{gz}\n", 1, -1, 1)}},
              {{"accel_sign", "down"}}));
}

TEST(ImuLab, ACompassHoldsTheHeadingThroughAMagnet) {
  const Finished run = run_lab({"imu", "compass"});
  EXPECT_LT(run.number("heading_rmse_deg"), 0.5 * run.number("gyro_heading_rmse_deg"));
  EXPECT_THAT(run.warnings, ::testing::IsEmpty());
  EXPECT_GT(run.number("disturbed_share"), 0.05);
  EXPECT_LT(run.number("disturbed_share"), 0.5);
}

}  // namespace
}  // namespace driftlab::testing
