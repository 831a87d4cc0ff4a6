#include "driftlab/io/logs/robot_log.hpp"

#include <fmt/core.h>

#include <deque>

#include "driftlab/io/files/sorted_files.hpp"
#include "driftlab/io/log_tables/table_choice.hpp"
#include "driftlab/io/log_tables/table_guess.hpp"
#include "driftlab/io/logs/driftlab_log.hpp"
#include "driftlab/io/logs/graph_log.hpp"
#include "driftlab/io/logs/published_logs.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostFiles = 200;

bool is_observation(RowKind kind) {
  return kind == RowKind::kSighting || kind == RowKind::kFix;
}

/// Decides what each file is to the log. A Driftlab log, a graph or a published run comes first, and tables then give
/// what it lacks. Results may well lie beside the log.
class LogAssembly {
 public:
  LogAssembly(const InputFiles& files, const LogOptions& options)
      : place_(files.size() == 1 ? files[0]->name()
                                 : fmt::format("{} and {} more", files[0]->name(), files.size() - 1)),
        sorted_(files, {FileKind::kDriftlabLog, FileKind::kGraphLog, FileKind::kResultTable, FileKind::kTable}),
        builder_(options) {}

  RobotLog read() {
    for (const StrayFile& stray : sorted_.strays()) leave_out(stray.file->name(), stray.reason);
    sort_tables();
    const LogSource source = read_main_files();
    read_tables();
    for (const auto& file : sorted_.files(FileKind::kResultTable)) leave_out(file->name(), "it is a table of results");
    if (source.format == "tables" && chosen_.empty())
      throw InputError(strays_.at(0).first, strays_[0].second, kWhatALogNeeds);

    RobotLog log = builder_.build(source, place_with_hint());
    for (const TableChoice& choice : chosen_) {
      log.columns.push_back(choice.text());
      log.previews.push_back(choice.preview(builder_.options().columns));
    }
    auto place = log.warnings.begin();
    for (const auto& [name, reason] : strays_)
      place = log.warnings.insert(place, fmt::format("{} was left out: {}.", name, reason)) + 1;
    return log;
  }

 private:
  struct Candidate {
    const TitledTable* table;
    std::vector<RowKind> kinds;
    LogPart part;
  };

  void leave_out(const std::string& name, const std::string& reason) { strays_.emplace_back(name, reason); }

  /// If a part turns out to be missing, a file that was left out is the likely cause.
  [[nodiscard]] std::string place_with_hint() const {
    return strays_.empty() ? place_
                           : fmt::format("{} ({} was left out: {})", place_, strays_[0].first, strays_[0].second);
  }

  void sort_tables() {
    const std::vector<ColumnOrder> orders = parse_column_orders(builder_.options().columns);
    std::vector<bool> used(orders.size());
    for (const SortedFile* file : sorted_.all(FileKind::kTable)) {
      const TitledTable& table = tables_.emplace_back(file->table.value());
      bool ordered = false;
      for (std::size_t i = 0; i < orders.size(); ++i) {
        if (!orders[i].is_for(table.table())) continue;
        used[i] = ordered = true;
        if (orders[i].kind) chosen_.push_back(orders[i].choice(table));
      }
      if (ordered) continue;
      const Candidate candidate{&table, plain_kinds(table), recognise_log_part(table.table())};
      if (candidate.kinds.empty() && candidate.part == LogPart::kUnknown && !possible_kind(table)) {
        leave_out_unknown(table);
      } else {
        candidates_.push_back(candidate);
      }
    }
    for (std::size_t i = 0; i < orders.size(); ++i) {
      if (!used[i])
        builder_.warn(
            fmt::format("The parameter columns names {}, which is not among the tables.", in_quotes(orders[i].file)));
    }
  }

  void leave_out_unknown(const TitledTable& table) {
    leave_out(table.table().name(), table.table().size() == 0 ? "it has no rows of numbers"
                                    : table.titles().empty()  ? "its columns are not those of any part of a log"
                                                             : "its titles are not those of any part of a log, and the "
                                                               "parameter columns does not say what it holds");
  }

  [[nodiscard]] bool any_table(bool (*is)(RowKind)) const {
    return std::any_of(chosen_.begin(), chosen_.end(), [&](const TableChoice& each) { return is(each.kind); }) ||
           std::any_of(candidates_.begin(), candidates_.end(),
                       [&](const Candidate& each) { return std::any_of(each.kinds.begin(), each.kinds.end(), is); });
  }

  [[nodiscard]] static bool is_from_mrclam(const Candidate& candidate) {
    const TextTable& table = candidate.table->table();
    return table.comments().find("utias") != std::string::npos ||
           (candidate.part == LogPart::kBarcodes && plain_file_name(table).starts_with("barcodes"));
  }

  /// Published runs have no titles. Their columns say what they are only if titles do not.
  [[nodiscard]] bool is_published() const {
    if (std::any_of(candidates_.begin(), candidates_.end(), is_from_mrclam)) return true;
    const bool untitled = std::any_of(candidates_.begin(), candidates_.end(), [](const Candidate& each) {
      return each.part != LogPart::kUnknown &&
             (each.table->titles().empty() || (each.part == LogPart::kRanges && each.kinds.empty()));
    });
    return untitled && chosen_.empty() && !(any_table(is_motion) && any_table(is_observation));
  }

  LogSource read_main_files() {
    const std::vector<const SortedFile*> own = sorted_.all(FileKind::kDriftlabLog);
    for (const SortedFile* each : own) read_driftlab_log(each->table.value(), builder_);
    if (const SortedFile* graph = sorted_.one(FileKind::kGraphLog, "graph")) {
      if (builder_.odometry().empty()) return read_graph_log(graph->table.value(), builder_);
      leave_out(graph->file->name(), "a Driftlab log has been loaded with it");
    }
    if (!builder_.odometry().empty() || !is_published()) return {own.empty() ? "tables" : "driftlab"};

    std::vector<PartTable> parts;
    std::erase_if(candidates_, [&](const Candidate& each) {
      // A path with titles has been put beside the run.
      if (each.part == LogPart::kUnknown || (possible_kind(*each.table) && !is_from_mrclam(each))) return false;
      parts.push_back({each.part, &each.table->table()});
      return true;
    });
    return read_published_log(parts, place_with_hint(), builder_);
  }

  [[nodiscard]] bool main_files_have(RowKind kind) {
    if (is_motion(kind)) return !builder_.odometry().empty();
    if (kind == RowKind::kSighting) return builder_.has_sightings();
    return builder_.has(kind == RowKind::kLandmark ? LogBuilder::kLandmarks
                        : kind == RowKind::kFix    ? LogBuilder::kFixes
                                                   : LogBuilder::kTruth);
  }

  /// A path that nothing names is taken only for what the log could not do without.
  void place_unnamed_path(Candidate& candidate) {
    const auto kind = possible_kind(*candidate.table);
    if (kind == RowKind::kPose && !any_table(is_motion) && builder_.odometry().empty()) {
      candidate.kinds = {RowKind::kPose};
    } else if (kind && !any_table(is_observation) && !builder_.has_sightings() && !builder_.has(LogBuilder::kFixes)) {
      candidate.kinds = {RowKind::kFix};
    } else if (kind) {
      leave_out(candidate.table->table().name(),
                "it could be truth, odometry or fixes. Put truth, odom or gps in its name");
    } else {
      leave_out_unknown(*candidate.table);
    }
  }

  void read_tables() {
    for (Candidate& candidate : candidates_) {
      if (candidate.kinds.empty()) place_unnamed_path(candidate);
    }
    for (const auto& [table, kinds, part] : candidates_) {
      const std::size_t before = chosen_.size();
      for (const RowKind kind : kinds) {
        if (!main_files_have(kind)) chosen_.push_back({table, kind, completed_columns(*table, kind)});
      }
      if (!kinds.empty() && chosen_.size() == before)
        leave_out(table->table().name(), fmt::format("the log already has rows of its kind, {}", name_of(kinds[0])));
    }
    for (const TableChoice& choice : chosen_) choice.read(builder_);
  }

  std::string place_;
  SortedFiles sorted_;
  LogBuilder builder_;
  std::deque<TitledTable> tables_;
  std::vector<Candidate> candidates_;
  std::vector<TableChoice> chosen_;
  std::vector<std::pair<std::string, std::string>> strays_;  ///< each file that is left out, and why
};

}  // namespace

void RowPlaces::add(double end, const std::string& file, std::size_t line) {
  if (files_.empty() || files_.back() != file) files_.push_back(file);
  rows_.push_back({end, files_.size() - 1, line});
}

std::string RowPlaces::at(double time) const {
  const auto row =
      std::partition_point(rows_.begin(), rows_.end() - 1, [&](const Row& each) { return each.end < time; });
  return fmt::format("{}, line {}", files_[row->file], row->line);
}

std::string LogNotes::landmark_name(int id) const {
  const auto name = landmark_names.find(id);
  return name == landmark_names.end() ? std::to_string(id) : name->second;
}

RobotLog read_robot_log(const InputFiles& files, const LogOptions& options) {
  if (files.empty()) throw InputError("log", "no files were given", "Load the files of a run, or its folder");
  if (files.size() > kMostFiles) {
    throw InputError(fmt::format("{} and {} more", files[0]->name(), files.size() - 1),
                     fmt::format("a log may have {} files", kMostFiles), "Load the folder of one run");
  }
  return LogAssembly(files, options).read();
}

}  // namespace driftlab::io
