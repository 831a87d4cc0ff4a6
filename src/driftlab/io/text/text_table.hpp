#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "driftlab/core/input_error.hpp"

namespace driftlab::io {

/// Rows of cells, from text as people and spreadsheets save it. Every reader of tabular text goes through this.
///
/// Cells may be parted by commas, semicolons, tabs, bars or spaces, and quoted. Where commas do not part them, a comma
/// is a decimal mark. Blank rows and lines that start with # are left out. Lines above the first row of numbers are the
/// preamble: titles, and the header if there is one.
class TextTable {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string_view> cells;  ///< trimmed, without empty ones at the end

    [[nodiscard]] std::string_view cell(std::size_t column) const {
      return column < cells.size() ? cells[column] : std::string_view();
    }
  };

  TextTable(std::string name, std::string text);

  [[nodiscard]] const std::string& name() const { return name_; }

  /// The rows from the first row of numbers on.
  [[nodiscard]] std::size_t size() const { return lines_.size() - first_row_; }
  [[nodiscard]] Row row(std::size_t index) const { return cut(lines_[first_row_ + index]); }
  [[nodiscard]] std::vector<Row> preamble() const;
  /// All rows, those of the preamble first.
  [[nodiscard]] std::size_t lines() const { return lines_.size(); }
  [[nodiscard]] Row line(std::size_t index) const { return cut(lines_[index]); }
  /// The comment lines above the first row, in lower case.
  [[nodiscard]] const std::string& comments() const { return comments_; }

  [[nodiscard]] std::optional<double> try_number(std::string_view cell) const;
  /// The same as `number`, but nothing for a cell that is blank, NA, NaN or null.
  [[nodiscard]] std::optional<double> number_if_any(const Row& row, std::size_t column, std::string_view what) const;
  /// Throws InputError if the row is wider than its header.
  void check_width(const Row& row, std::size_t header_cells) const;
  /// Throws InputError unless the cell holds a number. `what` names it in the message.
  [[nodiscard]] double number(const Row& row, std::size_t column, std::string_view what) const;
  [[nodiscard]] InputError error(std::size_t line, const std::string& cause, const std::string& remedy) const;

 private:
  struct Line {
    std::size_t number;
    std::size_t begin;
    std::size_t length;
  };

  void find_lines();
  void choose_separator();
  [[nodiscard]] Row cut(const Line& line) const;
  [[nodiscard]] std::size_t count_numbers(const Row& row) const;

  std::string name_;
  std::string text_;
  std::string comments_;
  std::vector<Line> lines_;
  std::size_t first_row_ = 0;
  char separator_ = ',';  ///< a space stands for any run of spaces and tabs
};

/// The table's name without its folders, in lower case.
std::string plain_file_name(const TextTable& table);

/// Whether it ends in something like .png.
bool is_file_name(std::string_view cell);

}  // namespace driftlab::io
