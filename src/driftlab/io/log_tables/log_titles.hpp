#pragma once

// What the titles of a user's table can stand for in a log.

#include "driftlab/io/log_tables/log_rows.hpp"

namespace driftlab::io {

/// A table with its titles, which may be in a comment, or missing.
class TitledTable {
 public:
  /// The table has to outlive it.
  explicit TitledTable(const TextTable& table);

  [[nodiscard]] const TextTable& table() const { return *table_; }
  /// In their plain form. Empty if it has none.
  [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }

  /// The rows under the titles.
  [[nodiscard]] std::size_t size() const { return table_->lines() - first_; }
  [[nodiscard]] TextTable::Row row(std::size_t index) const { return table_->line(first_ + index); }

  /// The column whose title is a usual name for the key.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view key) const;
  [[nodiscard]] bool has(std::string_view key) const { return find(key).has_value(); }
  /// The column with this title, or with this number from 1.
  [[nodiscard]] std::optional<std::size_t> find_title(std::string_view title) const;
  /// Its title, if find_title would lead back to it, or else its number.
  [[nodiscard]] std::string name_of_column(std::size_t index) const;

  /// A column as the key's, in `unit` or else in the one that its title states. Throws InputError if that is no unit of
  /// the key's.
  [[nodiscard]] LogColumn column(std::string_view key, std::size_t index, std::string_view unit = {}) const;

 private:
  bool take_titles(const std::vector<std::string_view>& cells);

  const TextTable* table_;
  std::vector<std::string> titles_;
  std::vector<std::string> units_;
  std::map<std::string_view, std::size_t> found_;
  std::size_t first_ = 0;
};

/// The keys that a kind of row can use.
std::vector<std::string_view> keys_of(RowKind kind);

}  // namespace driftlab::io
