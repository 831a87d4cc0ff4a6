#pragma once

// The kinds of row that a log is made of. Driftlab's own log names the kind in each row; a user's table has one kind
// throughout.

#include "driftlab/io/columns/units.hpp"
#include "driftlab/io/logs/log_builder.hpp"

namespace driftlab::io {

/// Those of motion come first.
enum class RowKind {
  kVelocity,
  kSteering,
  kWheelSpeeds,
  kWheelTotals,
  kWheelSteps,
  kIncrement,
  kPose,
  kSighting,
  kLandmark,
  kFix,
  kTruth,
};
inline bool is_motion(RowKind kind) {
  return kind <= RowKind::kPose;
}

std::string_view name_of(RowKind kind);
std::optional<RowKind> row_kind_named(std::string_view name);
std::string row_kind_names();

struct LogColumn {
  std::size_t index = 0;
  std::string title;
  const Unit* unit = nullptr;  ///< null for a count, an id, or the SI unit
  bool negated = false;
};
/// By what they hold: t, x, range and so on.
using LogColumns = std::map<std::string, LogColumn, std::less<>>;

/// Reads rows of one table into a log.
struct LogRowReader {
  const TextTable& table;
  const LogColumns& columns;
  /// Ids may be names and times may be dates, and a row with nothing in the columns of its kind is passed over.
  bool lenient = false;

  /// Throws InputError.
  void read(RowKind kind, const TextTable::Row& row, LogBuilder& builder) const;
};

}  // namespace driftlab::io
