#pragma once

// Driftlab's own log: a CSV with a header, and a `type` column that says what each row is (docs/formats.md).

#include "driftlab/io/logs/log_builder.hpp"

namespace driftlab::io {

bool is_driftlab_log(const TextTable& table);
void read_driftlab_log(const TextTable& table, LogBuilder& builder);

}  // namespace driftlab::io
