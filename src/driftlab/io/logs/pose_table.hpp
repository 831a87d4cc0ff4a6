#pragma once

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/columns/header.hpp"

namespace driftlab::io {

const std::vector<Quantity>& pose_columns();

/// Whether it has a header that names t, x, y and theta, or no header and four columns.
bool is_pose_table(const TextTable& table);

/// In the file's order. Throws InputError.
Trajectory read_pose_table(const TextTable& table);

}  // namespace driftlab::io
