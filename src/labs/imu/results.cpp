#include "labs/imu/results.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/angle.hpp"
#include "driftlab/io/text/table.hpp"

namespace driftlab::imu_lab {
namespace {

constexpr std::array kPrefixes{"gyro_", "accel_", "complementary_", ""};

template <class Vector>
Json list_of(const Vector& v) {
  return Json::array({v.x(), v.y(), v.z()});
}

Json unit_of(const io::ImuMapping::Unit& unit) {
  return {{"unit", unit.name}, {"from", unit.source}};
}

void add_calibration(const Subject& subject, Json& results) {
  const inertial::Calibrator& calibrator = subject.estimators.calibrator();
  const inertial::ImuCalibration found = calibrator.calibration();
  const auto& faces = calibrator.faces();
  Json& calibration = results["calibration"];
  calibration["faces"] = std::count_if(faces.begin(), faces.end(), [](const auto& face) { return face.has_value(); });
  if (const auto& rest = calibrator.longest()) {
    calibration["rest_s"] = rest->duration;
    calibration["gravity"] = list_of(rest->mean.accel);
    calibration["gyro_bias"] = list_of(found.gyro_bias);
  }
  if (calibrator.has_all_faces()) {
    calibration["accel_offset"] = list_of(found.accel_offset);
    calibration["accel_gain"] = list_of(found.accel_gain);
  }
  subject.noise.update(subject.recording.samples, subject.recording.has_gyro, calibrator, 0);
  for (const auto& [name, noise] : {std::pair("accel", subject.noise.accel), std::pair("gyro", subject.noise.gyro)}) {
    if (noise)
      results["allan"][name] = {{"white", noise->white}, {"instability", noise->instability}, {"walk", noise->walk}};
  }
}

void add_compass(const Subject& subject, Json& results) {
  const Estimators& estimators = subject.estimators;
  const auto& mapping = subject.recording.mapping;
  const bool has_yaw =
      !mapping || !mapping->columns.angles || mapping->columns.angles->at(2) != mapping->columns.angles->at(1);
  if (estimators.scored() > 0 && subject.recording.has_gyro && has_yaw) {
    results["gyro_heading_rmse_deg"] = estimators.heading_rmse(false) / kDegree;
    if (estimators.has_compass()) results["heading_rmse_deg"] = estimators.heading_rmse(true) / kDegree;
  }
  results["has_magnetometer"] = estimators.has_compass();
  if (!estimators.has_compass()) return;
  results["heading_rad"] = inertial::compass_heading(estimators.estimates().back().oriented.cast<double>());
  results["disturbed_share"] = estimators.disturbed_share();
  if (const auto fit = estimators.magnetic_calibrator().fit()) {
    const Eigen::Matrix3d& m = fit->calibration.matrix;
    results["calibration"]["mag_offset"] = list_of(fit->calibration.offset);
    results["calibration"]["mag_gain"] = list_of(m.diagonal());
    results["calibration"]["mag_skew"] = {m(0, 1), m(0, 2), m(1, 2)};
  }
}

/// Tables of a row a sample are written directly: a Table would take ten times the memory.
template <class Cells>
std::string csv_of(const Subject& subject, const std::string& header, Cells cells) {
  std::string csv = "t," + header + "\n";
  const auto& estimates = subject.estimators.estimates();
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    csv += fmt::format("{:.6f}", subject.recording.samples[i].time);
    for (const float value : cells(estimates[i])) csv += fmt::format(",{:.7g}", value);
    csv += '\n';
  }
  return csv;
}

std::string allan_csv(const Subject& subject) {
  subject.noise.update(subject.recording.samples, subject.recording.has_gyro, subject.estimators.calibrator(), 0);
  const auto& curves = subject.noise.curves;
  io::Table table{{"tau", "ax", "ay", "az", "gx", "gy", "gz"}, {}};
  for (std::size_t i = 0; i < curves[0].size(); ++i) {
    auto& row = table.rows.emplace_back(1, curves[0][i].tau);
    for (const auto& curve : curves) row.emplace_back(curve[i].deviation);
  }
  return io::to_csv(table);
}

}  // namespace

Json results_of(const Subject& subject) {
  const io::ImuRecording& recording = subject.recording;
  const auto& estimates = subject.estimators.estimates();
  Json results{{"source", recording.source},
               {"finished", subject.feed == nullptr && subject.estimators.caught_up() && !recording.asks()},
               {"samples", estimates.size()}};
  if (subject.feed != nullptr) results.update(subject.feed->counts());
  if (estimates.size() < 2) return results;
  const double duration = recording.since_start(estimates.size() - 1);
  results["duration_s"] = duration;
  results["rate_hz"] = static_cast<double>(estimates.size() - 1) / std::max(duration, 1e-9);
  results["has_gyro"] = recording.has_gyro;
  results["gaps"] = subject.estimators.gaps();
  if (const auto& mapping = recording.mapping) {
    results["units"] = {{"columns", io::to_text(mapping->columns)},
                        {"time", unit_of(mapping->time)},
                        {"accel", unit_of(mapping->accel)},
                        {"accel_sign", mapping->accel_sign < 0 ? "down" : "up"}};
    if (recording.has_gyro) results["units"]["gyro"] = unit_of(mapping->gyro);
  }
  const Estimate& last = estimates.back();
  for (std::size_t method = inertial::kMethods; subject.estimators.scored() > 0 && method-- > 0;) {
    results[kPrefixes.at(method) + std::string("tilt_rmse_deg")] = std::sqrt(last.tilt_squares.at(method)) / kDegree;
  }
  if (recording.has_gyro) {
    results["gyro_bias"] = list_of(last.bias);
    results["position_m"] = list_of(last.position);
    results["zupt_position_m"] = list_of(last.held_position);
  }
  add_calibration(subject, results);
  add_compass(subject, results);
  return results;
}

std::vector<Output> outputs_of(const Subject& subject) {
  if (subject.recording.samples.empty()) return {};
  const auto attitude = [=](inertial::Method method) {
    return [=] {
      return csv_of(subject, "qw,qx,qy,qz", [=](const Estimate& estimate) {
        const Eigen::Quaternionf& q = estimate.attitudes.at(method);
        return std::array{q.w(), q.x(), q.y(), q.z()};
      });
    };
  };
  const auto motion = [=] {
    return csv_of(
        subject, "bias_x,bias_y,bias_z,disturbance_x,disturbance_y,disturbance_z,x,y,z,zupt_x,zupt_y,zupt_z",
        [](const Estimate& e) {
          return (Eigen::Matrix<float, 12, 1>() << e.bias, e.disturbance, e.position, e.held_position).finished();
        });
  };
  std::vector<Output> outputs{{"estimate.csv", attitude(inertial::kKalman)},
                              {"samples.csv", [=] { return subject.recording.to_csv(0, true); }}};
  if (subject.recording.has_gyro) {
    outputs.insert(outputs.end(), {{"gyro.csv", attitude(inertial::kGyroOnly)},
                                   {"accelerometer.csv", attitude(inertial::kAccelOnly)},
                                   {"complementary.csv", attitude(inertial::kComplementary)},
                                   {"motion.csv", motion}});
  }
  const auto heading = [](const Estimate& e) {
    const Eigen::Quaternionf& q = e.oriented;
    return std::array{q.w(),
                      q.x(),
                      q.y(),
                      q.z(),
                      static_cast<float>(inertial::compass_heading(q.cast<double>())),
                      e.disturbed ? 1.0F : 0.0F};
  };
  if (subject.estimators.has_compass())
    outputs.push_back({"heading.csv", [=] { return csv_of(subject, "qw,qx,qy,qz,heading,disturbed", heading); }});
  if (subject.estimators.calibrator().longest()) outputs.push_back({"allan.csv", [=] { return allan_csv(subject); }});
  return outputs;
}

}  // namespace driftlab::imu_lab
