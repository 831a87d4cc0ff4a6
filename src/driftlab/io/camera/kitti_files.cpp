#include "driftlab/io/camera/kitti_files.hpp"

#include <fmt/core.h>

#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr double kKittiRate = 10;  // Hz
constexpr std::size_t kMatrixNumbers = 12;

using KittiRows = std::vector<std::vector<double>>;

/// Lines of so many numbers, each perhaps after a label such as "P0:". None if the file is anything else.
KittiRows kitti_rows(const InputFile& file, std::size_t width) {
  if (!lower_case(file.base_name()).ends_with(".txt") || file.size() > 10'000'000) return {};
  std::string text = read_text(file).value_or("");
  std::replace(text.begin(), text.end(), '\t', ' ');
  KittiRows rows;
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).empty()) continue;
    std::vector<double>& row = rows.emplace_back();
    for (const std::string_view word : split(trim(line.substr(line.find(':') + 1)), ' ')) {
      if (!word.empty()) row.push_back(parse_number(word).value_or(NAN));
    }
    if (row.size() != width || !std::all_of(row.begin(), row.end(), [](double x) { return std::isfinite(x); }))
      return {};
  }
  return rows;
}

/// The pictures of the first camera that has any.
InputFiles kitti_frames(const InputFiles& files) {
  InputFiles frames = SortedFiles(files, {FileKind::kFrame}).files(FileKind::kFrame);
  if (frames.empty()) return frames;
  const std::string folder = folder_of(*frames[0]);
  std::erase_if(frames, [&](const auto& frame) { return folder_of(*frame) != folder; });
  return frames;
}

/// Takes out the first file that has this name and such rows.
std::pair<std::string, KittiRows> take_kitti_file(InputFiles& files, const std::string& name, std::size_t width) {
  for (auto file = files.begin(); file != files.end(); ++file) {
    if (lower_case((*file)->base_name()) != name) continue;
    std::pair found((*file)->name(), kitti_rows(**file, width));
    if (found.second.empty()) continue;
    files.erase(file);
    return found;
  }
  return {};
}

}  // namespace

InputFiles with_kitti_translated(const InputFiles& files) {
  InputFiles rest = files;
  const auto [calibration, matrices] = take_kitti_file(rest, "calib.txt", kMatrixNumbers);
  const InputFiles frames = matrices.empty() ? InputFiles{} : kitti_frames(rest);
  if (frames.empty()) return files;
  const auto [clock, stamps] = take_kitti_file(rest, "times.txt", 1);
  // The published poses are in one folder for all sequences, each named as its sequence's folder is.
  const std::vector<std::string_view> path = split(calibration, '/');
  auto truth_file = take_kitti_file(rest, "poses.txt", kMatrixNumbers);
  if (truth_file.second.empty() && path.size() > 1)
    truth_file = take_kitti_file(rest, lower_case(path[path.size() - 2]) + ".txt", kMatrixNumbers);
  std::erase_if(rest, [](const auto& file) { return !kitti_rows(*file, kMatrixNumbers).empty(); });
  const std::string& truth = truth_file.first;
  const KittiRows& poses = truth_file.second;
  // A frame's name is its row, so that a part of a sequence can be loaded.
  const auto row_of = [](const InputFile& frame, const std::string& table, const KittiRows& rows) {
    const double number = parse_number(frame.base_name().substr(0, frame.base_name().find('.'))).value_or(-1);
    if (number < 0 || number >= (rows.empty() ? 1e9 : static_cast<double>(rows.size())))
      throw InputError(rows.empty() ? frame.name() : table, fmt::format("there is no row for {}", frame.base_name()),
                       "Keep KITTI's names for the images, and load the files of the same sequence");
    return static_cast<std::size_t>(number);
  };
  std::string list;
  std::vector<TimedPose3> timed;
  for (const auto& frame : frames) {
    const std::size_t row = row_of(*frame, clock, stamps);
    const double time = stamps.empty() ? static_cast<double>(row) / kKittiRate : stamps[row][0];
    list += fmt::format("{:.6f} {}\n", time, frame->base_name());
    if (poses.empty()) continue;
    const Eigen::Matrix<double, 3, 4, Eigen::RowMajor> pose(poses[row_of(*frame, truth, poses)].data());
    timed.push_back({time, {Quaterniond(Matrix3d(pose.leftCols<3>())).normalized(), pose.col(3)}});
  }
  // The other cameras' pictures go. All are rectified, and so share the first one's intrinsics.
  const InputFiles pictures = SortedFiles(rest, {FileKind::kFrame}).files(FileKind::kFrame);
  std::erase_if(rest,
                [&](const auto& file) { return std::find(pictures.begin(), pictures.end(), file) != pictures.end(); });
  rest.insert(rest.end(), frames.begin(), frames.end());
  const std::vector<double>& p = matrices[0];
  rest.push_back(std::make_shared<MemoryFile>(
      calibration + ".yaml",
      fmt::format("intrinsics: [{}, {}, {}, {}]\ndistortion_model: none\n", p[0], p[5], p[2], p[6])));
  rest.push_back(std::make_shared<MemoryFile>(stamps.empty() ? calibration : clock, list));
  if (!timed.empty()) rest.push_back(std::make_shared<MemoryFile>(truth, to_tum(timed)));
  return rest;
}

}  // namespace driftlab::io
