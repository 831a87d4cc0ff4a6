#include "driftlab/io/camera/camera_recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/image/video_frames.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// EuRoC's raw Vicon poses give way to its truth, and TUM's depth images to its colour ones.
bool is_preferred(const SortedFile& each) {
  if (each.kind == FileKind::kStampedPoses)
    return lower_case(each.file->name()).find("groundtruth") != std::string::npos;
  return !each.table || lower_case(each.file->base_name()).find("depth") == std::string::npos;
}

/// Of the files of a kind the first counts, as cam0 does before cam1, unless a later one is preferred to it.
const SortedFile* choose_file(const SortedFiles& sorted, FileKind kind, std::vector<std::string>& left_out) {
  std::vector<const SortedFile*> found = sorted.all(kind);
  std::stable_partition(found.begin(), found.end(), [](const SortedFile* each) { return is_preferred(*each); });
  for (std::size_t i = 1; i < found.size(); ++i) left_out.push_back(found[i]->file->name());
  return found.empty() ? nullptr : found[0];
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

InputFiles listed_frames(const TextTable& table, const InputFiles& images, CameraRecording& recording) {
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
      recording.times.push_back(time);
    } else {
      missing.push_back(name);
    }
  }
  if (frames.empty())
    throw InputError(table.name(), "none of the images that it lists is here", "Load the whole folder");
  if (!missing.empty())
    recording.warnings.push_back(fmt::format("{} lists {} that cannot be found or read, from {} on.", table.name(),
                                             counted(missing.size(), "image"), in_quotes(missing[0])));
  recording.source = "euroc";
  return frames;
}

/// A video's frames have their times in their names, and so have images named by a clock.
void time_frames(InputFiles& frames, double rate, CameraRecording& recording) {
  std::map<double, InputFiles::value_type> by_stamp;
  std::size_t stamped = 0;
  for (const auto& frame : frames) {
    const auto number = parse_number(frame->base_name().substr(0, frame->base_name().rfind('.')));
    const auto stamp = number > 1e9 ? number : time_in_name(frame->name());
    if (stamp) by_stamp[*stamp] = frame;
    stamped += stamp ? 1 : 0;
  }
  recording.source = time_in_name(frames[0]->name()) ? "video" : "images";
  if (by_stamp.size() == frames.size()) {
    frames.clear();
    for (const auto& [stamp, frame] : by_stamp) {
      frames.push_back(frame);
      recording.times.push_back(stamp);
    }
    const double unit = recording.source == "video" ? 1 : stamp_unit(usual_step(recording.times));
    for (double& time : recording.times) time *= unit;
  } else {
    for (std::size_t i = 0; i < frames.size(); ++i) recording.times.push_back(static_cast<double>(i) / rate);
    if (stamped > 0)
      recording.warnings.emplace_back(
          "The images' names look like time stamps, but some have none, or the same one. They were taken in the order "
          "of their names, at frame_rate.");
  }
  if (const auto warning = video_warning(*frames[0])) recording.warnings.push_back(*warning);
}

}  // namespace

double usual_step(const std::vector<double>& times) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  return quantile(steps, 0.5);
}

CameraRecording read_camera_recording(const InputFiles& files, double rate) {
  const InputFiles ordered = in_natural_order(files);
  const SortedFiles sorted(ordered, {FileKind::kFrame, FileKind::kCameraCalibration, FileKind::kImuCalibration,
                                     FileKind::kFrameList, FileKind::kStampedImu, FileKind::kStampedPoses});
  const InputFiles images = sorted.files(FileKind::kFrame);
  if (images.empty())
    throw InputError(ordered.at(0)->name(), "there are no images",
                     "Load a EuRoC folder, or a folder of images or a video with its calibration");

  CameraRecording recording;
  const auto choose = [&](FileKind kind) { return choose_file(sorted, kind, recording.left_out); };
  if (const SortedFile* camera = choose(FileKind::kCameraCalibration)) recording.camera = camera->yaml;
  if (const SortedFile* imu = choose(FileKind::kImuCalibration)) recording.imu = imu->yaml;
  if (const SortedFile* imu = choose(FileKind::kStampedImu)) recording.imu_table = imu->table;
  if (const SortedFile* truth = choose(FileKind::kStampedPoses)) recording.truth = truth->table;
  if (const SortedFile* list = choose(FileKind::kFrameList)) {
    recording.frames = listed_frames(list->table.value(), images, recording);
  } else {
    InputFiles& frames = recording.frames = chosen_folder(images);
    // Small pictures beside the frames, such as a target's patches, are no frames.
    const ImageSize usual = read_image_size(*frames[frames.size() / 2]);
    std::erase_if(frames, [&](const auto& frame) {
      return frame->size() < 2000 && usual.width >= kShortestFrameSide &&
             read_image_size(*frame).width < kShortestFrameSide;
    });
    time_frames(frames, rate, recording);
  }
  for (const StrayFile& stray : sorted.strays()) recording.left_out.push_back(stray.file->name());
  std::sort(recording.left_out.begin(), recording.left_out.end(), naturally_before);
  return recording;
}

}  // namespace driftlab::io
