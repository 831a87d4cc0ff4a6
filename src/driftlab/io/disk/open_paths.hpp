#pragma once

#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

/// The named files, those in the named archives, and those in the named folders and their sub-folders, hidden ones
/// aside. Throws InputError.
InputFiles open_paths(const std::vector<std::string>& paths);

}  // namespace driftlab::io
