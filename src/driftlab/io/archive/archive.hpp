#pragma once

#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

/// The most that one compressed file may unpack to, since it is then held in memory.
inline constexpr std::uint64_t kLargestUnpackedFile = 500'000'000;

/// The files in a zip, tar or gzip file, hidden ones aside, with names like "run.zip/imu/data.csv". Any other file is
/// given back as it is. Throws InputError for an archive that is empty, damaged or encrypted.
InputFiles unpacked(const std::shared_ptr<const InputFile>& file);

}  // namespace driftlab::io
