#pragma once

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/text/number_rows.hpp"

namespace driftlab::io {

/// The bytes of a lone file that holds what the firmware sent, as a terminal program saves it; else nothing.
std::optional<std::string> read_board_capture(const InputFiles& files);

/// The rows of one log. A phone saves each sensor in a file of its own: those are joined at the gyro's times, each with
/// the latest acceleration. Throws InputError.
NumberRows read_imu_rows(const InputFiles& files, std::vector<std::string>& warnings);

}  // namespace driftlab::io
