#pragma once

// How a table is read, and the text in which that is shown to the user and changed by them:
//
//     odo.csv: velocity t=time[ms] v=speed omega=-yaw_rate[deg/s]; notes.csv: ignore

#include "driftlab/io/columns/preview.hpp"
#include "driftlab/io/log_tables/log_titles.hpp"

namespace driftlab::io {

struct TableChoice {
  const TitledTable* table = nullptr;
  RowKind kind = RowKind::kVelocity;
  LogColumns columns;

  [[nodiscard]] std::string text() const;
  /// Its `setting` keeps what `orders` says of other files.
  [[nodiscard]] TablePreview preview(const std::string& orders) const;
  /// Throws InputError.
  void read(LogBuilder& builder) const;
};

/// One part of the user's text.
struct ColumnOrder {
  struct Assignment {
    std::string key;
    std::string title;
    std::string unit;
    bool negated = false;
  };

  std::string file;
  std::optional<RowKind> kind;  ///< none: the file is to be ignored
  std::vector<Assignment> assignments;

  [[nodiscard]] bool is_for(const TextTable& table) const;
  /// Columns that it does not name are guessed. It has to have a kind. Throws InputError.
  [[nodiscard]] TableChoice choice(const TitledTable& table) const;
};

/// Throws InputError.
std::vector<ColumnOrder> parse_column_orders(std::string_view text);

}  // namespace driftlab::io
