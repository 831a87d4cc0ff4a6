#include "formats/robot_log.hpp"

#include <fmt/core.h>

#include <deque>

#include "formats/driftlab_log.hpp"
#include "formats/published_logs.hpp"
#include "formats/text.hpp"

namespace driftlab {
namespace {

constexpr std::size_t kMostFiles = 200;
constexpr std::uint64_t kMostText = 2 * kLargestTextFile;

/// A file that is no part of a log, and why not.
struct Stray {
  std::string name;
  std::string reason;
};

/// Tables that `--out` or the page wrote. They may well lie beside the log, and a path would pass for ground truth.
bool is_result_table(const TextTable& table) {
  const auto preamble = table.preamble();
  if (preamble.empty()) return false;
  const TextTable::Row& header = preamble.back();
  return header.cell(0) == "iteration" || header.cell(1) == "effective_size" ||
         (header.cell(0) == "t" && header.cell(3) == "theta");
}

}  // namespace

RobotLog read_robot_log(const InputFiles& files, int robot) {
  if (files.empty()) throw InputError("log", "no files were given", "Load the files of a run, or its folder");
  const std::string place =
      files.size() == 1 ? files[0]->name() : fmt::format("{} and {} more", files[0]->name(), files.size() - 1);
  if (files.size() > kMostFiles) {
    throw InputError(place, fmt::format("a log may have {} files", kMostFiles), "Load the folder of one run");
  }

  std::deque<TextTable> tables;
  std::vector<const TextTable*> own;
  std::vector<PartTable> parts;
  std::vector<Stray> strays;
  std::uint64_t text_size = 0;
  for (const auto& file : files) {
    auto text = read_text(*file);
    if (!text || text->empty()) {
      strays.push_back({file->name(), text ? "it is empty" : "it is not a text file"});
      continue;
    }
    text_size += text->size();
    if (text_size > kMostText) {
      throw InputError(place, fmt::format("the files hold more than {} MB of text", kMostText / 1'000'000),
                       "Load one run at a time");
    }
    const TextTable& table = tables.emplace_back(file->name(), std::move(*text));
    if (is_driftlab_log(table)) {
      own.push_back(&table);
    } else if (is_result_table(table)) {
      strays.push_back({file->name(), "it is a table of results"});
    } else if (const LogPart part = recognise_log_part(table); part != LogPart::kUnknown) {
      parts.push_back({part, &table});
    } else {
      strays.push_back({file->name(), table.size() == 0 ? "it has no rows of numbers"
                                                        : "its columns are not those of any part of a log"});
    }
  }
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
  for (const TextTable* table : own) read_driftlab_log(*table, builder);
  return builder.build("driftlab", place);
}

}  // namespace driftlab
