#include "labs/imu/sources.hpp"

#include "driftlab/io/text/text.hpp"

namespace driftlab::imu_lab {
namespace {

/// µT. A magnet passes by from half to two thirds of the way through the run.
Eigen::Vector3d simulated_field(const Parameters& p, const Eigen::Quaterniond& attitude, double time, Random& random) {
  const double progress = time / p.number("duration");
  const Eigen::Vector3d world(progress > 0.5 && progress < 0.67 ? p.number("true_magnet") : 0, 20, -44);
  const Eigen::Vector3d noise{random.normal(), random.normal(), random.normal()};
  const double iron = p.number("true_hard_iron");
  const Eigen::Vector3d gains = Eigen::Vector3d::Ones() + Eigen::Vector3d(0.004, -0.003, 0) * iron;
  return (attitude.inverse() * world).cwiseProduct(gains) + Eigen::Vector3d(0.6, -0.64, 0.48) * iron + 0.4 * noise;
}

}  // namespace

io::ImuHints hints_of(const Parameters& p) {
  const auto word = [&](const std::string& key) { return io::lower_case(io::trim(p.text(key))); };
  return {word("columns"),  word("accel_unit"), word("gyro_unit"),   p.text("time_unit"),
          p.number("rate"), p.text("topic"),    p.text("accel_sign")};
}

const std::vector<std::string>& baud_rates() {
  static const std::vector<std::string> kRates{"115200", "9600",   "57600",  "38400",  "19200",   "230400",
                                               "250000", "500000", "921600", "460800", "1000000", "74880"};
  return kRates;
}

sim::ImuErrors errors_of(const Parameters& p) {
  return {p.number("true_gyro_noise") * kDegree, p.number("true_gyro_walk") * kDegree, p.number("true_accel_noise"),
          p.number("true_gyro_bias") * kDegree,  p.number("true_accel_bias"),          p.number("true_accel_gain")};
}

io::ImuRecording simulate(const Parameters& parameters, std::uint32_t seed) {
  sim::HeldImu sensor(errors_of(parameters), seed);
  const std::string& motion = parameters.text("motion");
  if (motion != "rest") sensor.begin(motion == "wave" ? sim::HeldImu::Routine::kWave : sim::HeldImu::Routine::kFaces);
  const double interval = 1 / parameters.number("board_rate");
  io::ImuRecording recording{"simulation"};
  Random random(seed, 99);
  for (int i = 0; i * interval <= parameters.number("duration") + 1e-9; ++i) {
    recording.add(sensor.read(i * interval, interval));
    recording.truth.push_back({sensor.attitude().cast<float>(), sensor.position().cast<float>()});
    if (parameters.is_on("magnetometer"))
      recording.magnetic.emplace_back(
          simulated_field(parameters, sensor.attitude(), i * interval, random).cast<float>());
  }
  return recording;
}

}  // namespace driftlab::imu_lab
