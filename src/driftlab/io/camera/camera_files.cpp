#include "driftlab/io/camera/camera_files.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// Kalibr puts each camera's keys under its name, and the IMU's under "imu0".
std::optional<std::string> find_key(const FlatYaml& yaml, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    for (const std::string parent : {"", "cam0.", "imu0."}) {
      if (yaml.has(parent + name)) return parent + name;
    }
  }
  return std::nullopt;
}

std::string text_of(const FlatYaml& yaml, const char* name, const char* otherwise) {
  const auto key = find_key(yaml, {name});
  return key ? lower_case(yaml.text(*key)) : otherwise;
}

std::vector<double> lens_numbers(const FlatYaml& yaml) {
  const std::string model = text_of(yaml, "distortion_model", "radtan");
  if (model == "none") return {};
  const auto key = find_key(yaml, {"distortion_coefficients.data", "distortion_coefficients", "distortion_coeffs"});
  std::vector<double> numbers = yaml.numbers(key.value_or("distortion_coefficients"));
  const bool known = model == "radial" ? numbers.size() == 1
                                       : (model == "radtan" || model == "radial-tangential" || model == "plumb_bob") &&
                                             (numbers.size() == 4 || numbers.size() == 5);
  if (known) return numbers;
  throw yaml.error(key.value_or(""),
                   fmt::format("a lens of the model {} with {} is not supported", in_quotes(model),
                               counted(numbers.size(), "number")),
                   "Calibrate it as radial-tangential, with four or five, or as radial, with one");
}

}  // namespace

bool describes_camera(const FlatYaml& yaml) {
  return find_key(yaml, {"intrinsics", "camera_matrix", "camera_model", "distortion_model"}).has_value();
}

bool describes_imu(const FlatYaml& yaml) {
  return find_key(yaml, {"gyroscope_noise_density", "accelerometer_noise_density"}).has_value();
}

models::Camera camera_of_numbers(const std::string& place, const std::vector<double>& numbers) {
  const std::size_t count = numbers.size();
  if (count != 4 && count != 5 && count != 8 && count != 9) {
    throw InputError(place, "it is not a list of 4, 5, 8 or 9 numbers",
                     "Write fx,fy,cx,cy in pixels, and after them the lens: K, or k1,k2,p1,p2 and perhaps k3");
  }
  if (std::min(numbers[0], numbers[1]) < 20 ||
      std::max(numbers[0], numbers[1]) > std::min(2 * std::min(numbers[0], numbers[1]), 1e5)) {
    throw InputError(place,
                     fmt::format("focal lengths of {:g} and {:g} are not those of a camera", numbers[0], numbers[1]),
                     "Give both in pixels");
  }
  models::Camera camera{.focal = {numbers[0], numbers[1]}, .centre = {numbers[2], numbers[3]}};
  if (count == 5) camera.radial = numbers[4] * numbers[0] * numbers[1];
  if (count > 5) std::copy(numbers.begin() + 4, numbers.end(), camera.polynomial.begin());
  return camera;
}

models::Camera read_camera(const FlatYaml& yaml) {
  if (const std::string model = text_of(yaml, "camera_model", "pinhole"); model != "pinhole")
    throw yaml.error("camera_model", fmt::format("the camera model is {}", in_quotes(model)),
                     "Calibrate it as a pinhole camera");
  if (text_of(yaml, "fisheye_model", "0") != "0")
    throw yaml.error("fisheye_model", "a fisheye lens is not supported", "Calibrate it as radial-tangential");
  std::vector<double> numbers;
  if (yaml.has("camera_matrix")) {
    const std::vector<double> matrix = yaml.numbers("camera_matrix.data", 9);
    numbers = {matrix[0], matrix[4], matrix[2], matrix[5]};
  } else {
    numbers = yaml.numbers(find_key(yaml, {"intrinsics"}).value_or("intrinsics"), 4);
  }
  for (const double number : lens_numbers(yaml)) numbers.push_back(number);
  models::Camera camera = camera_of_numbers(yaml.name(), numbers);
  std::vector<double> size{0, 0};
  if (const auto key = find_key(yaml, {"resolution"})) size = yaml.numbers(*key, 2);
  if (yaml.has("image_width")) size = {yaml.number("image_width"), yaml.number("image_height")};
  camera.width = static_cast<int>(std::clamp(size[0], 0.0, 1e6));
  camera.height = static_cast<int>(std::clamp(size[1], 0.0, 1e6));
  return camera;
}

std::optional<Pose3> read_body_from_sensor(const FlatYaml& yaml) {
  const auto key = find_key(yaml, {"T_BS", "T_cam_imu", "T_imu_cam"});
  if (!key) return std::nullopt;
  const std::vector<double> numbers = yaml.numbers(*key == "T_BS" ? "T_BS.data" : *key, 16);
  const Eigen::Matrix4d matrix = Eigen::Matrix4d(numbers.data()).transpose();
  const Matrix3d rotation = matrix.topLeftCorner<3, 3>();
  if (!(rotation * rotation.transpose()).isIdentity(0.01) || rotation.determinant() < 0 ||
      matrix.col(3).head<3>().norm() > 10 || !matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-6)) {
    throw yaml.error(*key, *key + " is not a rotation and a short shift", "Give the 4×4 matrix row by row, in metres");
  }
  const Pose3 pose{Quaterniond(rotation).normalized(), matrix.col(3).head<3>()};
  return key->ends_with("T_cam_imu") ? pose.inverse() : pose;
}

double read_time_shift(const FlatYaml& yaml) {
  const auto key = find_key(yaml, {"timeshift_cam_imu"});
  return key ? yaml.number(*key) : 0;
}

models::ImuDensities read_imu_densities(const FlatYaml& yaml) {
  const auto density = [&](const char* name) {
    const std::string key = find_key(yaml, {name}).value_or(name);
    const double value = yaml.number(key);
    if (value <= 0 || value > 10)
      throw yaml.error(key, fmt::format("{} is {:g}", key, value), "Give a small number above 0, in SI units");
    return value;
  };
  return {density("gyroscope_noise_density"), density("accelerometer_noise_density"), density("gyroscope_random_walk"),
          density("accelerometer_random_walk")};
}

std::string camera_numbers(const models::Camera& camera) {
  if (camera.radial != 0)
    return fmt::format("{:.2f},{:.2f},{:.2f},{:.2f},{:.3g}", camera.focal.x, camera.focal.y, camera.centre.x,
                       camera.centre.y, camera.radial / (camera.focal.x * camera.focal.y));
  const auto [k1, k2, p1, p2, k3] = camera.polynomial;
  return fmt::format("{:.2f},{:.2f},{:.2f},{:.2f},{:.5f},{:.5f},{:.5f},{:.5f}", camera.focal.x, camera.focal.y,
                     camera.centre.x, camera.centre.y, k1, k2, p1, p2);
}

std::string to_yaml(const models::Camera& camera) {
  const auto [k1, k2, p1, p2, k3] = camera.polynomial;
  return fmt::format(
      "sensor_type: camera\nresolution: [{}, {}]\ncamera_model: pinhole\nintrinsics: [{:.4f}, {:.4f}, {:.4f}, {:.4f}]\n"
      "distortion_model: radial-tangential\ndistortion_coefficients: [{:.7f}, {:.7f}, {:.7f}, {:.7f}]\n",
      camera.width, camera.height, camera.focal.x, camera.focal.y, camera.centre.x, camera.centre.y, k1, k2, p1, p2);
}

}  // namespace driftlab::io
