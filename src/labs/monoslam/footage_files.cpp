// Sorts the user's files into images, tables and calibrations, by their content.

#include <map>

#include "core/statistics.hpp"
#include "formats/camera_files.hpp"
#include "formats/false_colour.hpp"
#include "formats/file_kind.hpp"
#include "formats/stamped_tables.hpp"
#include "formats/video_frames.hpp"
#include "labs/monoslam/footage.hpp"
#include "vision/patch_search.hpp"

namespace driftlab::monoslam {
namespace {

constexpr int kShortestSide = 100;
constexpr double kFastestCamera = 300;  // Hz

struct Sorted {
  InputFiles images;
  std::map<StampedKind, TextTable> tables;
  std::optional<FlatYaml> camera;
  std::optional<FlatYaml> imu;
  std::vector<std::string> left_out;
};

/// EuRoC's raw Vicon poses give way to its truth, and TUM's depth images to its colour ones.
bool outranks(const TextTable& later, const TextTable& earlier, StampedKind kind) {
  const auto rank = [&](const TextTable& table) {
    const std::string name = lower_case(table.name());
    return kind == StampedKind::kPoses ? name.find("groundtruth") != std::string::npos
                                       : name.find("depth", name.find_last_of("/\\") + 1) == std::string::npos;
  };
  return rank(later) && !rank(earlier);
}

/// Of two files of a kind the first counts, as cam0 does before cam1, unless the other outranks it.
bool take_text(const InputFile& file, Sorted& sorted) {
  const auto text = file.size() <= kLargestTextFile ? read_text(file) : std::nullopt;
  if (!text) return false;
  if (const FlatYaml yaml(file.name(), text->substr(0, 20000)); describes_camera(yaml) || describes_imu(yaml)) {
    auto& place = describes_camera(yaml) ? sorted.camera : sorted.imu;
    if (place) return false;
    place = yaml;
    return true;
  }
  TextTable table(file.name(), *text);
  const StampedKind kind = stamped_kind(table);
  if (kind == StampedKind::kOther) return false;
  if (const auto earlier = sorted.tables.find(kind);
      earlier != sorted.tables.end() && outranks(table, earlier->second, kind)) {
    sorted.left_out.push_back(earlier->second.name());
    sorted.tables.erase(earlier);
  }
  return sorted.tables.emplace(kind, std::move(table)).second;
}

Sorted sort_files(InputFiles files) {
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return naturally_before(a->name(), b->name()); });
  Sorted sorted;
  for (const auto& file : files) {
    const FileKind kind = file_kind(file->read(0, kFileHeadBytes));
    if (kind == FileKind::kVideo) throw undecoded_video(*file);
    if (is_image(kind)) {
      sorted.images.push_back(file);
    } else if (!take_text(*file, sorted)) {
      sorted.left_out.push_back(file->name());
    }
  }
  if (sorted.images.empty())
    throw InputError(files[0]->name(), "there are no images",
                     "Load a EuRoC folder, or a folder of images or a video with its calibration");
  return sorted;
}

/// Those of one folder: the one that a list names, or one beside the list, or else the first of those with the most.
InputFiles chosen_folder(const InputFiles& images, const std::string& beside = "", const std::string& named = "") {
  std::map<std::string, InputFiles> folders;
  for (const auto& image : images) folders[folder_of(*image)].push_back(image);
  const auto rank = [&](const auto& folder) {
    return std::tuple(!named.empty() && folder.first == beside + named, folder.first.starts_with(beside),
                      folder.second.size());
  };
  return std::max_element(folders.begin(), folders.end(),
                          [&](const auto& a, const auto& b) { return rank(a) < rank(b); })
      ->second;
}

InputFiles listed_frames(const TextTable& table, const InputFiles& images, Footage& footage) {
  const std::vector<ListedFrame> list = read_frame_list(table);
  std::map<std::string, InputFiles::value_type> by_name;
  for (const auto& image :
       chosen_folder(images, table.name().substr(0, table.name().find_last_of("/\\") + 1), list.at(0).folder))
    by_name[image->base_name()] = image;
  InputFiles frames;
  std::vector<std::string> missing;
  for (const auto& [time, folder, name] : list) {
    if (by_name.contains(name)) {
      frames.push_back(by_name.at(name));
      footage.times.push_back(time);
    } else {
      missing.push_back(name);
    }
  }
  if (frames.empty())
    throw InputError(table.name(), "none of the images that it lists is here", "Load the whole folder");
  if (!missing.empty())
    footage.warnings.push_back(fmt::format("{} lists {} that cannot be found or read, from {} on.", table.name(),
                                           counted(missing.size(), "image"), in_quotes(missing[0])));
  footage.source = "euroc";
  return frames;
}

double usual_step(const std::vector<double>& times) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  return quantile(steps, 0.5);
}

/// A video's frames have their times in their names, and so have images named by a clock.
void time_frames(InputFiles& frames, double rate, Footage& footage) {
  std::map<double, InputFiles::value_type> by_stamp;
  std::size_t stamped = 0;
  for (const auto& frame : frames) {
    const auto number = parse_number(frame->base_name().substr(0, frame->base_name().rfind('.')));
    const auto stamp = number > 1e9 ? number : time_in_name(frame->name());
    if (stamp) by_stamp[*stamp] = frame;
    stamped += stamp ? 1 : 0;
  }
  footage.source = time_in_name(frames[0]->name()) ? "video" : "images";
  if (by_stamp.size() == frames.size()) {
    frames.clear();
    for (const auto& [stamp, frame] : by_stamp) {
      frames.push_back(frame);
      footage.times.push_back(stamp);
    }
    const double unit = footage.source == "video" ? 1 : stamp_unit(usual_step(footage.times));
    for (double& time : footage.times) time *= unit;
  } else {
    for (std::size_t i = 0; i < frames.size(); ++i) footage.times.push_back(static_cast<double>(i) / rate);
    if (stamped > 0)
      footage.warnings.emplace_back(
          "The images' names look like time stamps, but some have none, or the same one. They were taken in the order "
          "of their names, at frame_rate.");
  }
  if (const auto warning = video_warning(*frames[0])) footage.warnings.push_back(*warning);
}

void take_imu(const Sorted& sorted, const Parameters& parameters, Footage& footage) {
  const TextTable& table = sorted.tables.at(StampedKind::kImu);
  footage.imu = read_stamped_imu(table);
  footage.has_imu = true;
  const double shift = sorted.camera ? read_time_shift(*sorted.camera) : 0;
  for (ImuSample& sample : footage.imu) sample.time -= shift;
  const double first = footage.times[0] + parameters.number("time_offset");
  const double last = footage.times.back() + parameters.number("time_offset");
  if (footage.imu.back().time <= first || footage.imu[0].time >= last) {
    throw InputError(table.name(),
                     fmt::format("its times, {:.1f} to {:.1f} s, miss those of the images, {:.1f} to {:.1f} s",
                                 footage.imu[0].time, footage.imu.back().time, first, last),
                     "Put both on one clock, or leave this file out");
  }
  std::vector<double> times{std::min(first, footage.imu[0].time)};
  for (const ImuSample& sample : footage.imu) times.push_back(sample.time);
  times.push_back(std::max(last, times.back()));
  if (const auto gaps = describe_gaps(table.name(), times, kLongestImuStep)) footage.warnings.push_back(*gaps);

  const auto mount = sorted.camera ? read_body_from_sensor(*sorted.camera) : std::nullopt;
  const auto of_imu = sorted.imu ? read_body_from_sensor(*sorted.imu) : std::nullopt;
  if (parameters.text("mount") != "auto") {
    footage.rig.body_from_camera = typed_mount(parameters.text("mount"));
  } else if (mount) {
    footage.rig.body_from_camera = of_imu.value_or(Pose3{}).inverse() * *mount;
  } else if (footage.calibrated() && parameters.text("motion") != "constant-velocity") {
    throw InputError(table.name(), "the calibration does not say where the camera sits on the IMU",
                     "Add T_BS to the camera's YAML file, set mount, or leave this file out");
  }
  if (sorted.imu) footage.densities = read_imu_densities(*sorted.imu);
}

}  // namespace

Footage recorded_footage(const Setup& setup) {
  const Parameters& parameters = setup.parameters;
  const Sorted sorted = sort_files(setup.files);
  Footage footage;
  const bool listed = sorted.tables.contains(StampedKind::kFrames);
  InputFiles frames = listed ? listed_frames(sorted.tables.at(StampedKind::kFrames), sorted.images, footage)
                             : chosen_folder(sorted.images);
  if (!listed) {
    // Small pictures beside the frames, such as a target's patches, are no frames.
    const ImageSize usual = read_image_size(*frames[frames.size() / 2]);
    std::erase_if(frames, [&](const auto& frame) {
      return frame->size() < 2000 && usual.width >= kShortestSide && read_image_size(*frame).width < kShortestSide;
    });
    time_frames(frames, parameters.number("frame_rate"), footage);
  }
  const std::size_t skipped = parameters.count("first_frame");
  if (frames.size() < skipped + 2)
    throw InputError(frames[0]->name(), fmt::format("the sequence has only {}", counted(frames.size(), "image")),
                     "Load more, or lower first_frame");
  frames.erase(frames.begin(), frames.begin() + static_cast<std::ptrdiff_t>(skipped));
  footage.times.erase(footage.times.begin(), footage.times.begin() + static_cast<std::ptrdiff_t>(skipped));

  const ImageSize size = read_image_size(*frames[0]);
  // A file that cannot be used must not stand in the way of making or typing a better calibration.
  const bool from_file =
      sorted.camera && parameters.text("calibration") == "auto" && parameters.text("task") == "track";
  footage.set_camera(size.width, size.height, parameters, from_file ? read_camera(*sorted.camera) : Camera{});
  if (std::min(footage.rig.camera.width, footage.rig.camera.height) < kShortestSide) {
    throw InputError(frames[0]->name(),
                     fmt::format("at {}×{} it is too small or too narrow to track", size.width, size.height),
                     fmt::format("Load frames of at least {} pixels a side", kShortestSide));
  }
  footage.read = [frames, size, reduction = footage.reduction](std::size_t i) {
    try {
      const Image image = to_intensity(read_image(*frames[i]), Colouring::kBrightness);
      return image.width == size.width && image.height == size.height ? shrunk_levels(image, reduction, 255)
                                                                      : ByteImage();
    } catch (const BrokenImage&) {
      return ByteImage();
    }
  };

  const double step = usual_step(footage.times);
  if (const auto gaps = describe_gaps(folder_of(*frames[0]).empty() ? "The images" : folder_of(*frames[0]),
                                      footage.times, 2.5 * step))
    footage.warnings.push_back(*gaps);
  if (step < 1 / kFastestCamera)
    footage.warnings.push_back(fmt::format(
        "The stamps were read as {:.0f} images a second. If they are frame numbers, or over half a second apart, "
        "give the images plain names and no list, and set frame_rate.",
        1 / step));
  if (sorted.tables.contains(StampedKind::kImu)) take_imu(sorted, parameters, footage);
  if (sorted.tables.contains(StampedKind::kPoses))
    footage.truth = read_stamped_poses(sorted.tables.at(StampedKind::kPoses));
  if (sorted.imu && !footage.has_imu)
    footage.warnings.push_back(sorted.imu->name() +
                               " describes an IMU, but no table of seven columns holds its readings.");
  if (!sorted.left_out.empty())
    footage.warnings.push_back(
        fmt::format("Left out {}, from {} on. Only one calibration of each sensor is used, and one each of these "
                    "tables: stamps with file names, with six IMU readings, and with poses.",
                    counted(sorted.left_out.size(), "file"), sorted.left_out[0]));
  return footage;
}

}  // namespace driftlab::monoslam
