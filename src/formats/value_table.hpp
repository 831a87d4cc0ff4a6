#pragma once

// A learner's table of values as CSV: a row for each state and action.

#include "core/raster.hpp"
#include "formats/text_table.hpp"

namespace driftlab {

/// pixel_error, action, value. The table has 51 columns from -200 to 200 px, and 51 rows from -1 to 1.
std::string to_value_csv(const Image& table);
/// Throws InputError unless each pair comes exactly once.
Image read_value_table(const TextTable& table);

}  // namespace driftlab
