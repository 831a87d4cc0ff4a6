// Estimates an IMU's attitude with an error-state Kalman filter. It prints t,qw,qx,qy,qz.
// Usage: filter_imu FILE|FOLDER

#include <cstdio>
#include <driftlab/core/input_error.hpp>
#include <driftlab/inertial/attitude_kalman.hpp>
#include <driftlab/io/disk/open_paths.hpp>
#include <driftlab/io/imu/read_imu.hpp>

using namespace driftlab;

int main(int argc, char** argv) try {
  if (argc < 2) throw InputError("arguments", "there is no log", "Name one");
  const io::ImuRecording log = io::read_imu(io::open_paths({argv + 1, argv + argc}));
  for (const std::string& warning : log.all_warnings()) std::fprintf(stderr, "%s\n", warning.c_str());
  if (log.asks()) return 2;  // Its units cannot be known: answer in io::ImuHints.

  inertial::AttitudeKalman filter({}, /*roaming=*/0.2, log.samples[0]);
  std::puts("t,qw,qx,qy,qz");
  double time = log.samples[0].time;
  for (const ImuSample& sample : log.samples) {
    filter.step(sample, sample.time - time);
    time = sample.time;
    const Eigen::Quaterniond& attitude = filter.attitude();
    std::printf("%.6f,%.6f,%.6f,%.6f,%.6f\n", time, attitude.w(), attitude.x(), attitude.y(), attitude.z());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
