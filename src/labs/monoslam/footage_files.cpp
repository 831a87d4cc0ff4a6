// Footage from the user's files.

#include <fmt/core.h>

#include <numeric>

#include "driftlab/io/camera/camera_files.hpp"
#include "driftlab/io/camera/camera_recording.hpp"
#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/image/false_colour.hpp"
#include "driftlab/io/image/video_frames.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/vision/patch_search.hpp"
#include "labs/monoslam/footage.hpp"

namespace driftlab::monoslam_lab {
namespace {

constexpr double kFastestCamera = 300;  // Hz

void take_imu(const io::CameraRecording& files, const Parameters& parameters, Footage& footage) {
  using Known = Footage::Known;
  if (const auto& log = files.imu_log) {
    footage.imu.assign(log->samples.begin(), log->samples.end());
    if (log->triggers.size() == log->samples.size())
      footage.triggers.assign(log->triggers.begin(), log->triggers.end());
    for (const std::string& warning : log->all_warnings()) {
      if (warning.find("orientation") == std::string::npos) footage.warnings.push_back(warning);
    }
  } else {
    footage.imu = io::read_stamped_imu(files.imu_table.value());
  }
  footage.has_imu = true;
  footage.imu_name = files.imu_name;
  const double shift = files.camera ? io::read_time_shift(*files.camera) : 0;
  for (ImuSample& sample : footage.imu) sample.time -= shift;

  const auto mount = files.camera ? io::read_body_from_sensor(*files.camera) : std::nullopt;
  const auto of_imu = files.imu ? io::read_body_from_sensor(*files.imu) : std::nullopt;
  const bool typed = parameters.text("mount") != "auto";
  footage.rig.body_from_camera = typed   ? typed_mount(parameters.text("mount"))
                                 : mount ? of_imu.value_or(Pose3{}).inverse() * *mount
                                         : files.imu_from_camera.value_or(Pose3{});
  footage.mount = typed ? Known::kTyped : mount || files.imu_from_camera ? Known::kFromFile : Known::kNot;
  if (files.imu) footage.densities = io::read_imu_densities(*files.imu);
}

/// The last number in each name, if they count up mostly by one; else the frames' order.
std::vector<std::ptrdiff_t> frame_numbers(const io::InputFiles& frames) {
  std::vector<std::ptrdiff_t> numbers;
  double first = 0;
  for (const auto& frame : frames) {
    std::string name = frame->base_name();
    name.resize(std::min(name.rfind('.'), name.size()));
    name.resize(name.find_last_of("0123456789") + 1);
    const double number = io::parse_number(name.substr(name.find_last_not_of("0123456789") + 1)).value_or(0);
    if (numbers.empty()) first = number;
    const bool follows = std::abs(number - first) < 1.2 * static_cast<double>(frames.size()) &&
                         (numbers.empty() || number - first > static_cast<double>(numbers.back()));
    if (!follows) break;
    numbers.push_back(static_cast<std::ptrdiff_t>(number - first));
  }
  if (numbers.size() == frames.size()) return numbers;
  numbers.resize(frames.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

Footage recorded_footage(const Setup& setup) {
  const Parameters& parameters = setup.parameters;
  const io::CameraRecording files =
      io::read_camera_recording(setup.files, parameters.number("frame_rate"), parameters.text("topic"));
  Footage footage{.source = files.source, .times = files.times, .warnings = files.warnings};
  io::InputFiles frames = files.frames;
  const std::size_t skipped = parameters.count("first_frame");
  if (frames.size() < skipped + 2)
    throw InputError(frames[0]->name(), fmt::format("the sequence has only {}", io::counted(frames.size(), "image")),
                     "Load more, or lower first_frame");
  frames.erase(frames.begin(), frames.begin() + static_cast<std::ptrdiff_t>(skipped));
  footage.times.erase(footage.times.begin(), footage.times.begin() + static_cast<std::ptrdiff_t>(skipped));

  const io::ImageSize size = io::read_image_size(*frames[0]);
  // A file that cannot be used must not stand in the way of making or typing a better calibration.
  const bool from_file = files.camera && parameters.text("calibration") == "auto" && parameters.text("task") == "track";
  footage.set_camera(size.width, size.height, parameters,
                     from_file ? io::read_camera(*files.camera) : models::Camera{});
  if (std::min(footage.rig.camera.width, footage.rig.camera.height) < io::kShortestFrameSide) {
    throw InputError(frames[0]->name(),
                     fmt::format("at {}×{} it is too small or too narrow to track", size.width, size.height),
                     fmt::format("Load frames of at least {} pixels a side", io::kShortestFrameSide));
  }
  if (!footage.calibrated() && parameters.text("task") == "track") {
    footage.rig.camera = guessed_camera(size.width, size.height).reduced(footage.reduction);
    footage.lens = Footage::Known::kGuessed;
  }
  if (files.source == "images" && files.times[0] == 0) footage.numbers = frame_numbers(frames);
  footage.read = [frames, size, reduction = footage.reduction](std::size_t i) {
    try {
      const Image image = io::to_intensity(io::read_image(*frames[i]), io::Colouring::kBrightness);
      return image.width == size.width && image.height == size.height ? vision::shrunk_levels(image, reduction, 255)
                                                                      : ByteImage();
    } catch (const io::BrokenImage&) {
      return ByteImage();
    }
  };

  const double step = io::usual_step(footage.times);
  if (const auto gaps = io::describe_gaps(io::folder_of(*frames[0]).empty() ? "The images" : io::folder_of(*frames[0]),
                                          footage.times, 2.5 * step))
    footage.warnings.push_back(*gaps);
  if (step < 1 / kFastestCamera)
    footage.warnings.push_back(fmt::format(
        "The stamps were read as {:.0f} images a second. If they are frame numbers, or over half a second apart, "
        "give the images plain names and no list, and set frame_rate.",
        1 / step));
  if (files.imu_table || files.imu_log) take_imu(files, parameters, footage);
  if (files.truth) footage.truth = io::read_stamped_poses(*files.truth);
  if (files.imu && !footage.has_imu)
    footage.warnings.push_back(files.imu->name() +
                               " describes an IMU, but no table of seven columns holds its measurements.");
  if (!files.left_out.empty())
    footage.warnings.push_back(
        fmt::format("Left out {}, from {} on. Only one calibration of each sensor is used, and one each of these "
                    "tables: stamps with file names, with six IMU measurements, and with poses.",
                    io::counted(files.left_out.size(), "file"), files.left_out[0]));
  return footage;
}

}  // namespace driftlab::monoslam_lab
