#include "labs/imu/sources.hpp"

#include "driftlab/io/text/text.hpp"

namespace driftlab::imu_lab {

io::ImuHints hints_of(const Parameters& p) {
  const auto word = [&](const std::string& key) { return io::lower_case(io::trim(p.text(key))); };
  return {word("columns"),     word("accel_unit"), word("gyro_unit"),
          p.text("time_unit"), p.number("rate"),   p.text("topic")};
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
  for (int i = 0; i * interval <= parameters.number("duration") + 1e-9; ++i) {
    recording.add(sensor.read(i * interval, interval));
    recording.truth.push_back({sensor.attitude().cast<float>(), sensor.position().cast<float>()});
  }
  return recording;
}

}  // namespace driftlab::imu_lab
