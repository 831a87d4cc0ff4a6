#include "driftlab/io/logs/laser_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/logs/carmen_log.hpp"
#include "driftlab/io/logs/pose_table.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostLaserFiles = 200;
constexpr const char* kWhatToLoad =
    "Load a ROS bag, or a CARMEN log with FLASER or ROBOTLASER1 lines; and a map's YAML with its image";

void match_reference(LaserFiles& read) {
  Trajectory& poses = read.reference_path;
  if (poses.empty()) return;
  std::stable_sort(poses.begin(), poses.end(), [](const TimedPose& a, const TimedPose& b) { return a.time < b.time; });
  read.reference = poses_at_sweeps(poses, read.sweeps);
  const auto matched = static_cast<std::size_t>(
      std::count_if(read.reference.begin(), read.reference.end(), [](const auto& pose) { return pose.has_value(); }));
  if (matched == 0) {
    read.reference.clear();
    poses.clear();
    read.warnings.push_back(read.reference_name + " was left out: its times are not those of the log's scans.");
  } else if (5 * matched < 4 * read.sweeps.size()) {
    read.warnings.push_back(fmt::format("{} has a pose for {} of the {} scans, and only those are scored.",
                                        read.reference_name, matched, read.sweeps.size()));
  }
}

void leave_out(const InputFile& file, const std::string& reason, bool has_log, LaserFiles& read) {
  // A file that was meant as the log must not go unnoticed.
  if (!has_log && !file.name().ends_with(".csv") && !file.name().ends_with(".yaml"))
    throw InputError(file.name(), reason, kWhatToLoad);
  read.warnings.push_back(fmt::format("{} was left out: {}.", file.name(), reason));
}

}  // namespace

std::vector<std::optional<Pose>> poses_at_sweeps(const Trajectory& poses,
                                                 const std::vector<models::LaserSweep>& sweeps) {
  std::vector<std::optional<Pose>> found;
  for (const models::LaserSweep& sweep : sweeps) {
    // A table may have rounded the log's times.
    const auto near = std::partition_point(poses.begin(), poses.end(),
                                           [&](const TimedPose& p) { return p.time < sweep.time - 1e-3; });
    const bool same_time = near != poses.end() && near->time < sweep.time + 1e-3;
    found.push_back(same_time ? near->pose : pose_at(poses, sweep.time, 1));
  }
  return found;
}

LaserFiles read_laser_files(const InputFiles& files, double field_of_view) {
  if (files.size() > kMostLaserFiles)
    throw InputError(files[0]->name(), fmt::format("it is one of over {} files", kMostLaserFiles), kWhatToLoad);
  const SortedFiles sorted(files, {FileKind::kImage, FileKind::kBag, FileKind::kBagSidecar, FileKind::kRosMap,
                                   FileKind::kCarmenLog, FileKind::kSavedEstimate, FileKind::kPoseTable});
  LaserFiles read;
  if (const SortedFile* map = sorted.one(FileKind::kRosMap, "map")) read.map = map->yaml;
  const SortedFile* log = sorted.one(FileKind::kCarmenLog, "log");
  const SortedFile* reference = sorted.one(FileKind::kPoseTable, "table of reference poses");
  for (const auto& image : sorted.files(FileKind::kImage)) read.image_name = image->name();
  if (has_bag(sorted)) read.bag = std::make_shared<BagContents>(sorted, BagContents::Purpose::kLaser);
  // A simulated run's folder holds its drive in both forms.
  if (read.bag && log != nullptr) {
    read.warnings.push_back(fmt::format("{} was left out, and {} was read. Load the bag alone to read it instead.",
                                        read.bag->name(), log->file->name()));
    read.bag.reset();
  }
  const bool has_log = read.bag || log != nullptr;

  for (const StrayFile& stray : sorted.strays()) {
    const char* otherwise = "it has no laser scans, and is not a map or a table of t, x, y and theta";
    leave_out(*stray.file, stray.reason.empty() ? otherwise : stray.reason, has_log, read);
  }
  for (const auto& file : sorted.files(FileKind::kSavedEstimate))
    leave_out(*file, "it is a result of this lab's, and no reference", has_log, read);
  if (!has_log && !read.map && !files.empty())
    throw InputError(files[0]->name(),
                     read.image_name.empty() ? "it is neither a log nor a map" : "the map's YAML is missing",
                     kWhatToLoad);
  if (has_log && reference != nullptr) {
    read.reference_path = read_pose_table(reference->table.value());
    read.reference_name = reference->file->name();
  }
  if (read.bag) read.log_name = read.bag->name();
  if (log == nullptr) return read;

  CarmenLog carmen = read_carmen_log(log->table.value(), field_of_view);
  read.log_name = log->file->name();
  read.sweeps = std::move(carmen.sweeps);
  read.robot_from_laser = carmen.robot_from_laser;
  read.warnings.insert(read.warnings.end(), carmen.warnings.begin(), carmen.warnings.end());
  if (reference == nullptr) {
    read.reference_path = std::move(carmen.true_poses);
    read.reference_name = "TRUEPOS";
  }
  match_reference(read);
  return read;
}

void take_bag(LaserFiles& files, const LaserTopics& topics) {
  LaserBag log = take_laser_log(*files.bag, topics);
  files.bag.reset();
  files.sources = std::move(log.sources);
  files.sweeps = std::move(log.sweeps);
  files.odometry = std::move(log.odometry);
  files.robot_from_laser = log.robot_from_laser;
  files.bag_map = std::move(log.map);
  files.warnings.insert(files.warnings.end(), log.warnings.begin(), log.warnings.end());
  if (!log.reference.empty()) {
    files.reference_path = std::move(log.reference);
    files.reference_name = topics.reference;
  }
  match_reference(files);
}

}  // namespace driftlab::io
