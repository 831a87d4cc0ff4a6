#include "driftlab/io/logs/robot_log.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/logs/driftlab_log.hpp"
#include "driftlab/io/logs/published_logs.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostFiles = 200;

/// A file that is no part of a log, and why not.
struct Stray {
  std::string name;
  std::string reason;
};

}  // namespace

RobotLog read_robot_log(const InputFiles& files, int robot) {
  if (files.empty()) throw InputError("log", "no files were given", "Load the files of a run, or its folder");
  const std::string place =
      files.size() == 1 ? files[0]->name() : fmt::format("{} and {} more", files[0]->name(), files.size() - 1);
  if (files.size() > kMostFiles) {
    throw InputError(place, fmt::format("a log may have {} files", kMostFiles), "Load the folder of one run");
  }

  // Results may well lie beside the log, and a path would pass for ground truth.
  const SortedFiles sorted(files, {FileKind::kDriftlabLog, FileKind::kResultTable, FileKind::kPublishedLogPart});
  const std::vector<const SortedFile*> own = sorted.all(FileKind::kDriftlabLog);
  std::vector<PartTable> parts;
  for (const SortedFile* part : sorted.all(FileKind::kPublishedLogPart))
    parts.push_back({recognise_log_part(part->table.value()), &part->table.value()});
  std::vector<Stray> strays;
  for (const auto& [file, reason, has_numbers] : sorted.strays()) {
    const char* otherwise =
        has_numbers ? "its columns are not those of any part of a log" : "it has no rows of numbers";
    strays.push_back({file->name(), reason.empty() ? otherwise : reason});
  }
  for (const auto& file : sorted.files(FileKind::kResultTable))
    strays.push_back({file->name(), "it is a table of results"});
  if (own.empty() && parts.empty()) {
    throw InputError(strays[0].name, strays[0].reason,
                     "Load a Plaza or MRCLAM run, or a Driftlab log: a CSV whose header has type and t");
  }
  if (!own.empty()) {
    for (const PartTable& part : parts) strays.push_back({part.table->name(), "it has no header with type and t"});
  }

  LogBuilder builder;
  for (const Stray& stray : strays) builder.warn(fmt::format("{} was left out: {}.", stray.name, stray.reason));
  if (own.empty()) {
    // If a part turns out to be missing, a file that was left out is the likely cause.
    const std::string hint =
        strays.empty() ? "" : fmt::format(" ({} was left out: {})", strays[0].name, strays[0].reason);
    return read_published_log(parts, robot, place + hint, builder);
  }
  for (const SortedFile* each : own) read_driftlab_log(each->table.value(), builder);
  return builder.build("driftlab", place);
}

}  // namespace driftlab::io
