#pragma once

// Rows of numbers, from a table or from whatever a sketch prints, before it is known what they mean.

#include <deque>
#include <string>
#include <vector>

#include "driftlab/io/columns/titles.hpp"

namespace driftlab::io {

struct NumberRows {
  std::string name;
  std::size_t width = 0;
  std::vector<ColumnTitle> titles;  ///< one a column, or none
  std::deque<double> values;        ///< row by row; NaN for a cell that is no number
  std::deque<double> stamps;        ///< s: when each row arrived, if that is known
  std::deque<std::size_t> lines;
  std::vector<std::size_t> odd_lines;  ///< left out for having more or fewer numbers than the rest
  std::string notes;                   ///< what stands above the titles, in lower case

  [[nodiscard]] std::size_t size() const { return lines.size(); }
  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values[row * width + column]; }
};

constexpr bool is_row_width(std::size_t width) {
  return width >= 3 && width <= 200;
}

/// Of those that a row may have; else 0.
std::size_t commonest_width(const std::vector<std::size_t>& widths);

/// It has no rows if the text has none of three numbers or more. The titles may stand in a comment, or in two rows: a
/// name over a unit, or a group over its axes.
NumberRows read_number_rows(const std::string& name, const std::string& text);

}  // namespace driftlab::io
