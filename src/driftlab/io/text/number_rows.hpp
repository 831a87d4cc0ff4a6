#pragma once

// Rows of numbers, from a table or from whatever a sketch prints, before it is known what they mean.

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "driftlab/io/columns/titles.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// The numbers in a line such as "12:00:01.250 -> ax: 0.12, ay=-3 m/s^2". Digits that are part of a word are not
/// numbers.
struct PrintedLine {
  std::optional<double> stamp;  ///< s, from a serial monitor
  std::vector<double> numbers;
  std::vector<std::string> labels;  ///< the text before each
};
PrintedLine parse_printed_line(std::string_view line);

struct NumberRows {
  std::string name;
  std::size_t width = 0;
  std::vector<ColumnTitle> titles;  ///< one a column, or none
  std::deque<double> values;        ///< row by row; NaN for a cell that is no number
  std::deque<double> stamps;        ///< s: when each row arrived, if that is known
  std::deque<std::size_t> lines;
  std::vector<std::size_t> odd_lines;  ///< left out for having more or fewer numbers than the rest

  [[nodiscard]] std::size_t size() const { return lines.size(); }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values[row * width + column]; }

  void add(const PrintedLine& line, std::size_t number);
};

/// With the width that most of the lines have, if that is three or more, and titles from their labels.
NumberRows rows_like(const std::vector<PrintedLine>& lines, std::string name);

/// It has no rows if the text has none of three numbers or more.
NumberRows read_number_rows(const std::string& name, const std::string& text);

}  // namespace driftlab::io
