#pragma once

// A learner's table of values as CSV: a row for each state and action.

#include "driftlab/core/raster.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// pixel_error, action, value. The table has 51 columns from -200 to 200 px, and 51 rows from -1 to 1.
std::string to_value_csv(const Image& table);
bool is_value_table(const TextTable& table);

/// Throws InputError unless each pair comes exactly once.
Image read_value_table(const TextTable& table);

/// What the states and the actions mean, as PilotOptions has it. A table without these columns has the defaults.
struct ValueScales {
  double lead = 0;
  double full_action = 1;
};
std::string to_value_csv(const Image& table, const ValueScales& scales);
ValueScales read_value_scales(const TextTable& table);

}  // namespace driftlab::io
