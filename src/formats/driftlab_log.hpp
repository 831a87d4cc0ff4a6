#pragma once

// Driftlab's own log: a CSV with a header, and a `type` column that says what each row is (docs/formats.md).

#include "formats/log_builder.hpp"

namespace driftlab {

bool is_driftlab_log(const TextTable& table);
void read_driftlab_log(const TextTable& table, LogBuilder& builder);

}  // namespace driftlab
