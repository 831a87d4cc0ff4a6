#include "labs/monoslam/footage.hpp"

#include <fmt/core.h>

#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/shared/typed.hpp"
#include "sim/camera/camera_room.hpp"

namespace driftlab::monoslam_lab {
namespace {

/// Beyond this width, 11 pixels are too few to tell one corner from another.
constexpr int kWidest = 800;

models::Camera simulated_camera(const Parameters& parameters) {
  const int width = parameters.text("resolution") == "320x240" ? 320 : 640;
  const double scale = width / 320.0;
  models::Camera camera{width, width * 3 / 4, Vec2{200, 200} * scale, Vec2{161, 121.5} * scale};
  if (parameters.text("lens") == "radial") camera.radial = 0.2;
  if (parameters.text("lens") == "opencv") camera.polynomial = {-0.22, 0.06, 0.001, -0.0005, 0};
  return camera;
}

}  // namespace

std::size_t Footage::count_until(double seconds) const {
  return times.empty() ? 0 : std::upper_bound(times.begin(), times.end(), times[0] + seconds + 1e-4) - times.begin();
}

Status Footage::status(std::size_t done) const {
  const double duration = since_start(times.size() - 1);
  return {.time = done > 0 ? since_start(done - 1) : 0,
          .duration = duration,
          .tick = times.size() > 1 ? duration / static_cast<double>(times.size() - 1) : 1,
          .finished = done >= times.size(),
          .live = live()};
}

void Footage::set_camera(int width, int height, const Parameters& parameters, const models::Camera& from_file) {
  const bool typed = parameters.text("calibration") != "auto";
  models::Camera camera = typed ? typed_camera(parameters.text("calibration")) : from_file;
  if (parameters.text("task") == "calibrate") camera = {};
  const bool sized = camera.width == 0 || (camera.width == width && camera.height == height);
  const bool centred = std::abs(camera.centre.x / width - 0.5) < 0.2 && std::abs(camera.centre.y / height - 0.5) < 0.2;
  const std::string place = typed ? "calibration" : "the calibration file";
  if (camera.focal.x > 0 && !(sized && centred)) {
    throw InputError(place,
                     fmt::format("it is for images of about {:.0f}×{:.0f}, but these are {}×{}",
                                 sized ? 2 * camera.centre.x : camera.width,
                                 sized ? 2 * camera.centre.y : camera.height, width, height),
                     "Calibrate at this size, or scale the focal lengths and the centre to it");
  }
  camera.width = full_width = width;
  camera.height = full_height = height;
  if (camera.focal.x > 0 && !camera.invertible())
    throw InputError(place, "its lens folds the image over itself",
                     "Check the lens's numbers: K is for a radius in pixels, and so near 1e-6");
  reduction = (std::max(width, height) - 1) / kWidest + 1;
  rig.camera = camera.reduced(reduction);
  lens = !calibrated() ? Known::kNot : typed ? Known::kTyped : Known::kFromFile;
}

models::Camera guessed_camera(int width, int height) {
  const double focal = std::max(width, height) / (2 * std::tan(65 * kDegree / 2));
  return {width, height, {focal, focal}, {(width - 1) / 2.0, (height - 1) / 2.0}};
}

models::Camera full_size(const Footage& footage, models::Camera camera) {
  camera.width = footage.full_width;
  camera.height = footage.full_height;
  camera.focal = camera.focal * footage.reduction;
  camera.centre = (camera.centre + Vec2{0.5, 0.5}) * footage.reduction - Vec2{0.5, 0.5};
  return camera;
}

models::Camera typed_camera(const std::string& text) {
  return io::camera_of_numbers("calibration " + io::in_quotes(text), parse_numbers(text, 1e5));
}

Pose3 typed_mount(const std::string& text) {
  const std::vector<double> numbers = parse_numbers(text, 360);
  if (numbers.size() != 6 || Vector3d(numbers[3], numbers[4], numbers[5]).norm() > 10) {
    throw InputError("mount " + io::in_quotes(text), "it is not a turn and a short shift",
                     "Write auto, or the camera's roll,pitch,yaw in degrees and x,y,z in metres, in the IMU's axes");
  }
  return {rotation_by({0, 0, numbers[2] * kDegree}) * rotation_by({0, numbers[1] * kDegree, 0}) *
              rotation_by({numbers[0] * kDegree, 0, 0}),
          {numbers[3], numbers[4], numbers[5]}};
}

std::string mount_numbers(const Pose3& mount) {
  const Matrix3d turn = mount.rotation.toRotationMatrix();
  return fmt::format("{:.1f},{:.1f},{:.1f},{:.3g},{:.3g},{:.3g}", std::atan2(turn(2, 1), turn(2, 2)) / kDegree,
                     std::atan2(-turn(2, 0), turn.col(0).head<2>().norm()) / kDegree,
                     std::atan2(turn(1, 0), turn(0, 0)) / kDegree, mount.position.x(), mount.position.y(),
                     mount.position.z());
}

Footage room_footage(const Setup& setup) {
  constexpr double kRate = 30;
  const Parameters& p = setup.parameters;
  Footage footage{
      .source = "room", .rig = {simulated_camera(p), typed_mount("-90,2,-88,0.04,-0.01,0.02")}, .has_imu = true};
  const auto room =
      std::make_shared<sim::CameraRoom>(sim::CameraRoom::Options{{p.number("target_width"), p.number("target_height")},
                                                                 p.number("duration"),
                                                                 p.number("jerks"),
                                                                 footage.rig.body_from_camera,
                                                                 footage.densities},
                                        setup.seed);
  footage.imu = room->imu_log(4 * kRate);
  for (int frame = 0; frame <= p.number("duration") * kRate; ++frame) {
    footage.times.push_back(frame / kRate);
    footage.truth.push_back(
        {frame / kRate, room->world_from_camera(frame / kRate) * footage.rig.body_from_camera.inverse()});
  }
  footage.read = [room, renderer = sim::PanelRenderer(footage.rig.camera), noise = p.number("image_noise"),
                  covered = p.number("covered"), seed = setup.seed,
                  shutter = sim::Shutter{p.number("exposure") / 1000, p.number("readout") / 1000}](std::size_t frame) {
    const double time = static_cast<double>(frame) / kRate;
    const bool dark = time >= 5 && time < 5 + covered;
    return renderer.render(
        dark ? std::vector<sim::Panel>{} : room->panels(),
        [&](double later) { return room->world_from_camera(time + later); }, shutter, noise,
        Random(seed, 1000 + frame));
  };
  // What is typed is told to the filters alone, which shows what a wrong calibration does.
  footage.set_camera(footage.rig.camera.width, footage.rig.camera.height, p, footage.rig.camera);
  if (p.text("mount") != "auto") footage.rig.body_from_camera = typed_mount(p.text("mount"));
  return footage;
}

Footage checkerboard_footage(const Setup& setup) {
  const Parameters& p = setup.parameters;
  Footage footage{.source = "checkerboard", .rig = {simulated_camera(p)}};
  footage.full_width = footage.rig.camera.width;
  footage.full_height = footage.rig.camera.height;
  for (int view = 0; view < 20; ++view) footage.times.push_back(0.5 * view);
  const double side = p.number("square");
  footage.read = [board = sim::checkerboard_panel(static_cast<int>(p.count("board_columns")),
                                                  static_cast<int>(p.count("board_rows")), side),
                  size = Vec2{p.number("board_columns") - 1, p.number("board_rows") - 1} * side,
                  camera = footage.rig.camera, renderer = sim::PanelRenderer(footage.rig.camera),
                  noise = p.number("image_noise"), seed = setup.seed](std::size_t view) {
    return renderer.render({board}, sim::checkerboard_view(camera, size, view, seed), noise, Random(seed, 1000 + view));
  };
  return footage;
}

}  // namespace driftlab::monoslam_lab
