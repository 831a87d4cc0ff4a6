#pragma once

// One motion of an IMU, printed in any layout.

#include <fmt/core.h>

#include "driftlab/core/angle.hpp"
#include "sim/inertial/held_imu.hpp"
#include "support/lab_run.hpp"

namespace driftlab::testing {

/// Ten seconds of a board in the hand at 50 Hz, printed by a format over {t}, {ax} ... {gz}.
inline std::string printed(const std::string& header, const std::string& format, double per_second, double per_g,
                           double per_degree) {
  sim::HeldImu sensor({.gyro_noise = 2e-4, .accel_noise = 4e-3, .gyro_bias = 0.02}, 1);
  sensor.begin(sim::HeldImu::Routine::kWave);
  std::string text = header;
  for (int i = 0; i < 500; ++i) {
    const ImuSample sample = sensor.read(i / 50.0, 0.02);
    const Eigen::Vector3d a = sample.accel * per_g / kStandardGravity;
    const Eigen::Vector3d g = sample.gyro * per_degree / kDegree;
    text += fmt::format(fmt::runtime(format), fmt::arg("t", sample.time * per_second), fmt::arg("ax", a.x()),
                        fmt::arg("ay", a.y()), fmt::arg("az", a.z()), fmt::arg("gx", g.x()), fmt::arg("gy", g.y()),
                        fmt::arg("gz", g.z()));
  }
  return text;
}

inline std::string plain_log() {
  return printed("t,ax,ay,az,gx,gy,gz\n", "{t},{ax},{ay},{az},{gx},{gy},{gz}\n", 1, kStandardGravity, kDegree);
}

inline Finished run_imu(const Texts& files, Settings settings = {}) {
  return run_lab({"imu", "", "", std::move(settings), files_of(files)});
}

}  // namespace driftlab::testing
