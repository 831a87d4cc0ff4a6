#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "lab/lab.hpp"

namespace driftlab {

/// Makes the folder for results, so that a bad one is known before the run. Throws InputError.
void prepare_folder(const std::filesystem::path& folder);

/// Throws InputError, and writes nothing, if an output would replace one of the `inputs`.
void write_outputs(const std::filesystem::path& folder, const std::vector<Output>& outputs,
                   const std::vector<std::string>& inputs);

}  // namespace driftlab
