#pragma once

// The first rows of a user's table, with what each column was taken for, and a way to say otherwise.

#include <functional>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

struct TablePreview {
  static constexpr std::size_t kRows = 4;

  std::string file;
  std::vector<std::string> titles;  ///< one a column, which may be empty
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string> roles;                            ///< one a column; empty if it is not used
  std::vector<std::pair<std::string, std::string>> choices;  ///< each role that a column may have, and its label
  /// The value of the lab's parameter `columns` that gives the columns these roles.
  std::function<std::string(const std::vector<std::string>&)> setting;

  /// The same, once one column has this role, which no other then keeps.
  [[nodiscard]] std::string with_role(std::size_t column, const std::string& role) const;
};

/// With the cells of the table's first rows, and no titles or roles yet.
TablePreview preview_rows(const TextTable& table);

/// For readers that go by titles alone. `orders` is a parameter such as "dvl.csv: time,-,forward; gps.csv:
/// time,east,north": a file that it names is given a header that says so. Throws InputError.
InputFiles retitled(InputFiles files, const std::string& orders, std::span<const Quantity> quantities);

/// Of the first few tables among the files. Their `setting` keeps what `orders` says of other files.
std::vector<TablePreview> preview_tables(const InputFiles& files, const std::string& orders,
                                         std::span<const Quantity> quantities);

/// `orders`, with what it says of one file replaced.
std::string with_order(const std::string& orders, const std::string& file, const std::string& order);

}  // namespace driftlab::io
