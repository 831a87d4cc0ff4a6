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
    "Load a CARMEN log with FLASER or ROBOTLASER1 lines, and a map's YAML with its image";

void match_reference(Trajectory poses, const std::string& name, LaserFiles& read) {
  std::stable_sort(poses.begin(), poses.end(), [](const TimedPose& a, const TimedPose& b) { return a.time < b.time; });
  std::size_t matched = 0;
  for (const models::LaserSweep& sweep : read.sweeps) {
    // A table may have rounded the log's times.
    const auto near = std::partition_point(poses.begin(), poses.end(),
                                           [&](const TimedPose& p) { return p.time < sweep.time - 1e-3; });
    const bool same_time = near != poses.end() && near->time < sweep.time + 1e-3;
    read.reference.push_back(same_time ? near->pose : pose_at(poses, sweep.time, 1));
    matched += read.reference.back() ? 1 : 0;
  }
  if (matched == 0) {
    read.reference.clear();
    read.warnings.push_back(name + " was left out: its times are not those of the log's scans.");
  } else if (5 * matched < 4 * read.sweeps.size()) {
    read.warnings.push_back(fmt::format("{} has a pose for {} of the {} scans, and only those are scored.", name,
                                        matched, read.sweeps.size()));
  }
}

void leave_out(const InputFile& file, const std::string& reason, bool has_log, LaserFiles& read) {
  // A file that was meant as the log must not go unnoticed.
  if (!has_log && !file.name().ends_with(".csv") && !file.name().ends_with(".yaml"))
    throw InputError(file.name(), reason, kWhatToLoad);
  read.warnings.push_back(fmt::format("{} was left out: {}.", file.name(), reason));
}

}  // namespace

LaserFiles read_laser_files(const InputFiles& files, double field_of_view) {
  if (files.size() > kMostLaserFiles)
    throw InputError(files[0]->name(), fmt::format("it is one of over {} files", kMostLaserFiles), kWhatToLoad);
  const SortedFiles sorted(files, {FileKind::kImage, FileKind::kRosMap, FileKind::kCarmenLog, FileKind::kSavedEstimate,
                                   FileKind::kPoseTable});
  LaserFiles read;
  if (const SortedFile* map = sorted.one(FileKind::kRosMap, "map")) read.map = map->yaml;
  const SortedFile* log = sorted.one(FileKind::kCarmenLog, "log");
  const SortedFile* reference = sorted.one(FileKind::kPoseTable, "table of reference poses");
  for (const auto& image : sorted.files(FileKind::kImage)) read.image_name = image->name();

  for (const StrayFile& stray : sorted.strays()) {
    const char* otherwise = "it has no laser scans, and is not a map or a table of t, x, y and theta";
    leave_out(*stray.file, stray.reason.empty() ? otherwise : stray.reason, log != nullptr, read);
  }
  for (const auto& file : sorted.files(FileKind::kSavedEstimate))
    leave_out(*file, "it is a result of this lab's, and no reference", log != nullptr, read);
  if (log == nullptr && !read.map && !files.empty())
    throw InputError(files[0]->name(),
                     read.image_name.empty() ? "it is neither a log nor a map" : "the map's YAML is missing",
                     kWhatToLoad);
  if (log == nullptr) return read;

  CarmenLog carmen = read_carmen_log(log->table.value(), field_of_view);
  read.log_name = log->file->name();
  read.sweeps = std::move(carmen.sweeps);
  read.robot_from_laser = carmen.robot_from_laser;
  read.warnings.insert(read.warnings.end(), carmen.warnings.begin(), carmen.warnings.end());
  if (reference != nullptr) {
    match_reference(read_pose_table(reference->table.value()), reference->file->name(), read);
  } else if (!carmen.true_poses.empty()) {
    match_reference(std::move(carmen.true_poses), "TRUEPOS", read);
  }
  return read;
}

}  // namespace driftlab::io
