#pragma once

#include <optional>
#include <string_view>

namespace driftlab::io {

/// Seconds from 1970 to the start of a day.
double start_of_day(int year, int month, int day);

/// Seconds from 1970 for "2024-01-31T12:00:00.5Z", with a space for the T if need be, and any offset or none. Seconds
/// from midnight for "12:00:00.5".
std::optional<double> parse_clock(std::string_view text);

}  // namespace driftlab::io
