#pragma once

// What the titles of an IMU log offer: every vector and every clock that might be of use. Their numbers decide later.

#include <array>
#include <optional>

#include "driftlab/io/text/number_rows.hpp"

namespace driftlab::io {

using Triple = std::array<std::size_t, 3>;

enum class Sensed { kUnknown, kAccel, kGravity, kGyro, kMagnetic, kQuaternion, kAngles };

struct TitledVector {
  Sensed kind = Sensed::kUnknown;
  std::string name;  ///< what its titles share, without separators; empty for bare axes
  Triple axes{};     ///< x, y and z; or roll, pitch and yaw, of which the last may repeat the second
  std::optional<std::size_t> w;
  bool second_best = false;  ///< uncalibrated, coarse, or worked out by the device
};

/// Bare axes are taken for what their unit, the file's name or the notes above them say, else for acceleration.
std::vector<TitledVector> titled_vectors(const NumberRows& rows);

/// What a vector or a file of this name holds.
Sensed sensed_by_name(std::string_view name);

/// The best of the columns that are named as a time, and do move on.
std::optional<std::size_t> titled_time(const NumberRows& rows);

/// A title's unit, from its brackets or from the end of its name; in lower case, and empty if it has none.
std::string unit_of(const NumberRows& rows, std::size_t column);

}  // namespace driftlab::io
