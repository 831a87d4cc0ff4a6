#pragma once

// What the builders of a log share: where a row came from, and the checks that every kind of row gets.

#include <algorithm>

#include "driftlab/core/geometry.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

inline constexpr double kLongestReach = 1e6;  ///< m, of a range or a step

struct RowSource {
  const TextTable* table = nullptr;
  std::size_t line = 0;

  [[nodiscard]] InputError error(const std::string& cause, const std::string& remedy) const {
    return table->error(line, cause, remedy);
  }
  /// The file and the line.
  [[nodiscard]] std::string place() const;

  /// These throw InputError.
  void check_size(const char* what, double value, double limit, const char* unit) const;
  void check_position(Vec2 position) const;
  /// A landmark's or barcode's number.
  [[nodiscard]] int whole_id(double id) const;
};

/// A row has a `source` and a `time`.
template <class Row>
void sort_by_time(std::vector<Row>& rows, const std::string& what, std::vector<std::string>& warnings) {
  constexpr double kLatestTime = 1e11;  // s: beyond this, stamps are surely in a smaller unit
  for (const Row& row : rows) row.source.check_size("the time", row.time, kLatestTime, "seconds");
  const auto earlier = [](const Row& a, const Row& b) { return a.time < b.time; };
  const auto disorder = std::is_sorted_until(rows.begin(), rows.end(), earlier);
  if (disorder == rows.end()) return;
  warnings.push_back(disorder->source.place() + ": time runs backwards, so the " + what + " rows were sorted by time.");
  std::stable_sort(rows.begin(), rows.end(), earlier);
}

}  // namespace driftlab::io
