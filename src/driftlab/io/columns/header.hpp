#pragma once

// The one place that decides which column of a table means what, and in which unit.

#include <functional>
#include <map>

#include "driftlab/io/columns/titles.hpp"

namespace driftlab::io {

/// Something that a reader looks for in a table.
struct Quantity {
  std::string_view key;
  std::vector<std::string_view> names;  ///< patterns, as `matches` takes them; the most wanted first
  Dimension dimension = Dimension::kNone;
  /// The symbols of the units that it may be in. The first is assumed where a title states none, and is the one that
  /// `Column::factor` converts to.
  std::vector<std::string_view> units;
};

struct Column {
  std::size_t index = 0;
  ColumnTitle title;
  std::optional<double> factor;  ///< nothing if its unit is not one of the quantity's
  bool repeated = false;         ///< another column has the same name
};

/// A row of titles, matched with a reader's quantities. A unit may follow a name in brackets or after an underscore:
/// speed (knots), speed_knots.
class Header {
 public:
  /// The table and the quantities have to outlive it.
  Header(const TextTable& table, TextTable::Row row, std::span<const Quantity> quantities);

  /// The first or the last row of the table's preamble that is `enough`. A title above the header may use one of its
  /// words, so a reader that is content with few columns searches from below.
  enum class From { kAbove, kBelow };
  static std::optional<Header> find(const TextTable& table, std::span<const Quantity> quantities,
                                    const std::function<bool(const Header&)>& enough, From from = From::kAbove);

  [[nodiscard]] const TextTable::Row& row() const { return row_; }
  [[nodiscard]] std::size_t width() const { return row_.cells.size(); }
  [[nodiscard]] bool has(std::string_view key) const { return columns_.contains(key); }
  [[nodiscard]] bool has_all() const { return columns_.size() == quantities_.size(); }
  [[nodiscard]] const Column& column(std::string_view key) const { return columns_.at(key); }
  [[nodiscard]] const std::map<std::string_view, Column>& columns() const { return columns_; }
  /// The titles that no quantity has taken, as they are written.
  [[nodiscard]] std::vector<std::string_view> others() const;

  /// Both throw InputError: for a unit that a quantity may not be in, and for a name that comes twice.
  void check_units() const;
  void check_unique() const;

  /// The quantity in a row, converted. Both throw InputError for a cell that is no number, and the first also for a
  /// column or a cell that is missing.
  [[nodiscard]] double number(const TextTable::Row& row, std::string_view key) const;
  [[nodiscard]] std::optional<double> number_if_any(const TextTable::Row& row, std::string_view key) const;

 private:
  const TextTable* table_;
  TextTable::Row row_;
  std::span<const Quantity> quantities_;
  std::map<std::string_view, Column> columns_;
};

}  // namespace driftlab::io
