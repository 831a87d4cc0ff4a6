#include "driftlab/io/logs/published_logs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// The N of "RobotN" in the file's name, or 0. MRCLAM's files do not say inside which robot they belong to.
int robot_number(const TextTable& table) {
  const std::string name = plain_file_name(table);
  const std::size_t word = name.rfind("robot");
  if (word == std::string::npos) return 0;
  const std::size_t digits = std::min(name.find_first_not_of(" _-", word + 5), name.size());
  const std::size_t length = name.find_first_not_of("0123456789", digits) - digits;
  return static_cast<int>(parse_number(name.substr(digits, std::min<std::size_t>(length, 3))).value_or(0));
}

/// Calls `take` with the numbers of each row.
template <std::size_t N, class Take>
void read_rows(const TextTable& table, const std::array<const char*, N>& columns, Take take) {
  for (const TextTable::Row& row : table.preamble()) {
    if (table.try_number(row.cell(0))) {
      throw table.error(row.line, "the line starts like a row of numbers but is not one", "Mend or delete it");
    }
  }
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    std::array<double, N> numbers{};
    for (std::size_t column = 0; column < N; ++column) numbers[column] = table.number(row, column, columns[column]);
    if (row.cells.size() > N) {
      throw table.error(row.line, fmt::format("the row has {} cells where the others have {}", row.cells.size(), N),
                        "Mend or delete the line");
    }
    take(RowSource{&table, row.line}, numbers);
  }
}

/// The files of one run, and of one robot in it.
class Run {
 public:
  Run(const std::vector<PartTable>& parts, int robot, std::string place)
      : parts_(parts), robot_(robot), place_(std::move(place)) {}

  [[nodiscard]] const TextTable* find(LogPart part) const {
    const TextTable* found = nullptr;
    for (const PartTable& candidate : parts_) {
      const int number = robot_number(*candidate.table);
      if (candidate.part != part || (robot_ != 0 && number != 0 && number != robot_)) continue;
      if (found != nullptr) {
        throw InputError(candidate.table->name(), fmt::format("it holds the same kind of rows as {}", found->name()),
                         "Load one run at a time, and keep RobotN in the names of MRCLAM's files");
      }
      found = candidate.table;
    }
    return found;
  }

  [[nodiscard]] const TextTable& need(LogPart part, const std::string& what) const {
    if (const TextTable* table = find(part)) return *table;
    throw InputError(place_, fmt::format("no file holds {}", what),
                     "Load all files of the run together, or its folder");
  }

 private:
  const std::vector<PartTable>& parts_;
  int robot_;
  std::string place_;
};

void read_truth(const Run& run, LogBuilder& builder) {
  if (const TextTable* poses = run.find(LogPart::kPoses)) {
    read_rows(*poses, std::array{"the time", "x", "y", "the heading"}, [&](RowSource source, const auto& n) {
      builder.add_truth(source, n[0], {n[1], n[2]}, n[3]);
    });
  }
}

void read_plaza(const Run& run, LogBuilder& builder) {
  if (builder.options().map != LogOptions::Map::kLearn || run.find(LogPart::kBeacons) != nullptr) {
    read_rows(run.need(LogPart::kBeacons, "Plaza's beacon positions (TL: beacon, x, y)"),
              std::array{"the beacon", "x", "y"}, [&](RowSource source, const auto& n) {
                builder.add_landmark(source, n[0], {n[1], n[2]});
              });
  }
  read_rows(run.need(LogPart::kMotion, "Plaza's odometry (DR: time, distance, turn)"),
            std::array{"the time", "the distance", "the turn"},
            [&](RowSource source, const auto& n) { builder.odometry().add_increment(source, n[0], n[1], n[2]); });
  read_rows(run.need(LogPart::kRanges, "Plaza's ranges (TD: time, sender, beacon, range)"),
            std::array{"the time", "the sender", "the beacon", "the range"},
            [&](RowSource source, const auto& n) { builder.add_observation(source, n[0], n[2], n[3], std::nullopt); });
}

void read_mrclam(const Run& run, int robot, LogBuilder& builder) {
  const std::string prefix = robot == 0 ? "RobotN" : fmt::format("Robot{}", robot);
  constexpr int kRobots = 5;  // the first subjects, which move
  std::set<int> landmarks;
  const bool may_learn = builder.options().map == LogOptions::Map::kLearn;
  if (!may_learn || run.find(LogPart::kLandmarks) != nullptr) {
    read_rows(run.need(LogPart::kLandmarks, "MRCLAM's landmarks (Landmark_Groundtruth.dat)"),
              std::array{"the subject", "x", "y", "x's deviation", "y's deviation"},
              [&](RowSource source, const auto& n) {
                builder.add_landmark(source, n[0], {n[1], n[2]});
                landmarks.insert(source.whole_id(n[0]));
              });
  }
  std::map<int, int> subjects;  // by barcode
  read_rows(run.need(LogPart::kBarcodes, "MRCLAM's barcodes (Barcodes.dat)"), std::array{"the subject", "the barcode"},
            [&](RowSource source, const auto& n) {
              if (!subjects.emplace(source.whole_id(n[1]), source.whole_id(n[0])).second) {
                throw source.error(fmt::format("barcode {:g} comes twice", n[1]), "Give each subject its own barcode");
              }
            });
  read_rows(run.need(LogPart::kMotion, fmt::format("the odometry ({}_Odometry.dat)", prefix)),
            std::array{"the time", "the speed", "the turn rate"},
            [&](RowSource source, const auto& n) { builder.odometry().add_velocity(source, n[0], n[1], n[2]); });

  std::size_t unknown = 0;
  read_rows(run.need(LogPart::kObservations, fmt::format("the observations ({}_Measurement.dat)", prefix)),
            std::array{"the time", "the barcode", "the range", "the bearing"}, [&](RowSource source, const auto& n) {
              const auto subject = subjects.find(source.whole_id(n[1]));
              if (subject == subjects.end()) {
                ++unknown;
              } else if (landmarks.contains(subject->second) || (may_learn && subject->second > kRobots)) {
                builder.add_observation(source, n[0], subject->second, n[2], n[3]);
              }
            });
  if (unknown > 0) builder.warn(fmt::format("Left out {} of unknown barcodes.", counted(unknown, "observation")));
}

}  // namespace

LogPart recognise_log_part(const TextTable& table) {
  // A vote over rows from all through the file, so that a damaged row is reported as such and does not disguise it.
  constexpr std::size_t kVoters = 200;
  const std::size_t voters = std::min(table.size(), kVoters);
  std::map<std::size_t, std::size_t> widths;
  std::array<std::size_t, 5> whole{};
  for (std::size_t i = 0; i < voters; ++i) {
    const TextTable::Row row = table.row(i * table.size() / voters);
    ++widths[row.cells.size()];
    for (std::size_t column = 0; column < whole.size(); ++column) {
      const auto number = table.try_number(row.cell(column));
      whole[column] += number && *number == std::round(*number) ? 1 : 0;
    }
  }
  if (voters == 0) return LogPart::kUnknown;
  const auto is_whole = [&](std::size_t column) { return 4 * whole[column] >= 3 * voters; };
  const auto by_votes = [](const auto& a, const auto& b) { return a.second < b.second; };
  constexpr std::size_t kMostBeacons = 64;

  switch (std::max_element(widths.begin(), widths.end(), by_votes)->first) {
    case 2: return is_whole(0) && is_whole(1) ? LogPart::kBarcodes : LogPart::kUnknown;
    case 3: return is_whole(0) && table.size() <= kMostBeacons ? LogPart::kBeacons : LogPart::kMotion;
    case 4:
      if (is_whole(1)) {
        const bool mrclam = !is_whole(2) || table.comments().find("bearing") != std::string::npos;
        return mrclam ? LogPart::kObservations : LogPart::kRanges;
      }
      // Plaza's dead-reckoned path has the columns of its ground truth: only its name tells them apart.
      for (const char* dead_reckoned : {"drp.", "dr_proc."}) {
        if (plain_file_name(table).find(dead_reckoned) != std::string::npos) return LogPart::kUnknown;
      }
      return LogPart::kPoses;
    case 5: return is_whole(0) ? LogPart::kLandmarks : LogPart::kUnknown;
    default: return LogPart::kUnknown;
  }
}

LogSource read_published_log(const std::vector<PartTable>& parts, const std::string& place, LogBuilder& builder) {
  int robot = builder.options().robot;
  bool mrclam = false;
  bool plaza = false;
  std::set<int> robots;
  for (const auto& [part, table] : parts) {
    mrclam |= part == LogPart::kObservations || part == LogPart::kLandmarks || part == LogPart::kBarcodes ||
              table->comments().find("utias") != std::string::npos;
    plaza |= part == LogPart::kRanges || part == LogPart::kBeacons;
    if (robot_number(*table) != 0) robots.insert(robot_number(*table));
  }
  if (mrclam && plaza) throw InputError(place, "the files mix Plaza's formats and MRCLAM's", "Load one run at a time");
  if (!mrclam) robots.clear();
  if (robots.empty()) {
    if (robot != 0) builder.warn("The files are of one robot only, so the parameter robot has no effect.");
    robot = 0;
  } else if (robot == 0) {
    robot = *robots.begin();
  } else if (!robots.contains(robot)) {
    throw InputError(place, fmt::format("there are no files for robot {}", robot),
                     fmt::format("Set robot to one of {}", joined_numbers({robots.begin(), robots.end()}, ", ")));
  }

  const Run run(parts, robot, place);
  if (mrclam) {
    read_mrclam(run, robot, builder);
  } else {
    read_plaza(run, builder);
  }
  read_truth(run, builder);
  return {mrclam ? "mrclam" : "plaza", robot};
}

}  // namespace driftlab::io
