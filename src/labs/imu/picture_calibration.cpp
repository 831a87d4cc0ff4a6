#include <fmt/core.h>

#include "labs/imu/picture.hpp"

namespace driftlab::imu_lab {
namespace {

std::string three(const Eigen::Vector3d& v, int decimals) {
  return fmt::format("{1:.{0}f}, {2:.{0}f}, {3:.{0}f}", decimals, v.x(), v.y(), v.z());
}

std::string face_name(std::size_t face) {
  return fmt::format("{} pointing {}", kAxisNames.at(face / 2), face % 2 == 0 ? "up" : "down");
}

scene::Plot allan_plot(const inertial::RestNoise& noise, const std::string& title, const std::string& unit,
                       std::size_t first, double factor) {
  scene::Plot plot{.title = title,
                   .x_label = "τ (s)",
                   .y_label = unit,
                   .x_low = -2,
                   .on_timeline = false,
                   .logarithmic = true,
                   .logarithmic_x = true};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    scene::Series series{kAxisNames.at(axis), kAxisRoles.at(axis)};
    for (const auto& [tau, deviation] : noise.curves.at(first + axis))
      series.path.points.emplace_back(std::log10(tau), factor * deviation);
    if (!series.path.points.empty()) {
      plot.x_low = series.path.points.front().x;
      plot.x_high = std::max(series.path.points.back().x, 1.0F);
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

void add_iron(const inertial::MagneticCalibrator& calibrator, scene::Grid& grid) {
  const auto fit = calibrator.fit();
  grid.rows.push_back({"", {"3. Turn the magnetometer every way"}});
  grid.rows.push_back(
      {"", {"Hard iron: offset", fit ? three(fit->calibration.offset, fit->strength > 10 ? 1 : 3) : "to do"}});
  grid.rows.push_back(
      {"", {"Soft iron: gain", fit && fit->soft_iron ? three(fit->calibration.matrix.diagonal(), 3) : "to do"}});
  if (fit)
    grid.rows.push_back(
        {"", {"The field varies by", fmt::format("{:.1f}%, down from {:.1f}%", 100 * fit->after, 100 * fit->before)}});
}

}  // namespace

void draw_calibration(const Subject& subject, scene::Scene& scene) {
  const inertial::Calibrator& calibrator = subject.estimators.calibrator();
  const inertial::ImuCalibration found = calibrator.calibration();
  const auto& rest = calibrator.longest();
  scene::Grid grid{{"Calibration", "Found"}, {{"", {"1. At rest"}}}};
  grid.rows.push_back({"", {"Gravity (m/s²)", rest ? three(rest->mean.accel, 2) : "to do"}});
  if (subject.recording.has_gyro)
    grid.rows.push_back({"", {"Gyro bias (°/s)", rest ? three(found.gyro_bias / kDegree, 2) : "to do"}});
  grid.rows.push_back({"", {"2. On each face"}});
  std::optional<std::size_t> next;
  for (const std::size_t face : {4, 2, 5, 3, 1, 0}) {
    const auto& seen = calibrator.faces().at(face);
    grid.rows.push_back(
        {"", {face_name(face), seen ? fmt::format("{:.3f} g", seen->mean.accel.norm() / kStandardGravity) : "to do"}});
    if (!seen && !next) next = face;
  }
  if (!next) {
    grid.rows.push_back({"", {"Offset (m/s²)", three(found.accel_offset, 3)}});
    grid.rows.push_back({"", {"Gain", three(found.accel_gain, 3)}});
  }
  if (subject.estimators.has_compass()) add_iron(subject.estimators.magnetic_calibrator(), grid);
  scene.tables = {grid};
  const bool over = subject.feed == nullptr && subject.estimators.caught_up();
  if (!next) {
    scene.headline = "All six faces are done. Press “Use calibration”";
    scene.detail = "On each face the measurement has to be 1 g long. That fixes an offset and a gain for each axis.";
  } else if (!rest) {
    scene.headline =
        over ? "The sensor never lay still for two seconds" : "Put the board down, and leave it for two seconds";
    scene.detail = "At rest the gyro reads its own bias, and the accelerometer reads gravity.";
  } else {
    scene.headline = over ? "This recording has a rest, but not all six faces"
                          : fmt::format("Now rest it with {}, for two seconds", face_name(*next));
    scene.detail =
        "“Use calibration” takes the gyro's bias now, and the accelerometer's part too once all faces are done.";
  }
}

void draw_noise(const Subject& subject, scene::Scene& scene) {
  inertial::RestNoise& noise = subject.noise;
  const bool over = subject.feed == nullptr && subject.estimators.caught_up();
  noise.update(subject.recording.samples, subject.recording.has_gyro, subject.estimators.calibrator(), over ? 0 : 0.05);
  if (subject.recording.has_gyro)
    scene.plots.push_back(allan_plot(noise, "Allan deviation, gyro", "°/s", 3, 1 / kDegree));
  scene.plots.push_back(allan_plot(noise, "Allan deviation, accelerometer", "m/s²", 0, 1));
  if (!noise.accel) {
    scene.headline =
        over ? "The sensor never lay still for long enough" : "Leave the board still, the longer the better";
    scene.detail = "Ten seconds give the white noise. The walk of the bias takes many minutes to show.";
    return;
  }
  scene.headline = fmt::format("White noise: {}{:.2g} m/s²/√Hz",
                               noise.gyro ? fmt::format("{:.2g} °/s/√Hz and ", noise.gyro->white / kDegree) : "",
                               noise.accel->white);
  scene.detail = fmt::format("From {:.0f} s at rest. ", noise.duration);
  if (noise.gyro)
    scene.detail +=
        fmt::format("The gyro's bias walks by about {:.2g} °/s/√s, or less if its curve has not turned up. ",
                    noise.gyro->walk / kDegree);
  scene.detail += "“Use noise” takes them.";
}

}  // namespace driftlab::imu_lab
