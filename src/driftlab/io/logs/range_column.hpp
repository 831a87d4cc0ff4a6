#pragma once

#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// Measurements of a range finder, in metres. "No return" is infinite.
struct RangeColumn {
  std::vector<double> ranges;
  std::vector<double> expected;  ///< one for each, or none
  std::vector<std::string> warnings;
};

/// One column of numbers; or a table whose header names a column of ranges, and perhaps one of expected ranges. A
/// header may give the unit. Throws InputError.
RangeColumn read_range_column(const TextTable& table);

}  // namespace driftlab::io
