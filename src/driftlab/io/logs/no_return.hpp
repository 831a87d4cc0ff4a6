#pragma once

#include <optional>

#include "driftlab/models/range/scan.hpp"

namespace driftlab::io {

/// The range from which on a laser's measurements mean "no return", whatever its log states. Lasers write that as one
/// value or as a narrow band of them, beyond all true returns. Where there is no such band, it is a little more than
/// the longest measurement. Nothing, if no measurement is valid.
std::optional<double> no_return_limit(const std::vector<models::LaserSweep>& sweeps);

}  // namespace driftlab::io
