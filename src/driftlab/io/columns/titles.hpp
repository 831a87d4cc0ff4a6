#pragma once

// What the title of a column says.

#include <initializer_list>
#include <span>

#include "driftlab/io/columns/units.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// A header cell in its plain form: lower case, with _ for spaces and hyphens, and the unit split off.
/// "Turn rate [rad/s]" has the name turn_rate and the unit rad/s.
struct ColumnTitle {
  std::string name;
  std::string unit;
};
ColumnTitle parse_column_title(std::string_view cell);

/// Whether the name is one of the patterns. A * at either end of a pattern stands for anything.
bool matches(std::string_view name, std::span<const std::string_view> patterns);
inline bool matches(std::string_view name, std::initializer_list<std::string_view> patterns) {
  return matches(name, std::span(patterns.begin(), patterns.size()));
}

/// Takes a unit of one of these dimensions off the end of the name: gyro_x_dps has the name gyro_x and the unit dps.
ColumnTitle with_suffix_as_unit(const ColumnTitle& title, std::initializer_list<Dimension> dimensions);

/// One component of a vector, as in gyro_x, xAcc or a.z.
struct AxisTitle {
  std::string vector;  ///< the rest of the name, without separators
  char axis = 'x';
};
std::optional<AxisTitle> axis_in(std::string_view name);

/// Every word above row `first_row` of the table, comments first. It is for headers that are written as comments.
std::vector<std::string> words_above(const TextTable& table, std::size_t first_row);

}  // namespace driftlab::io
