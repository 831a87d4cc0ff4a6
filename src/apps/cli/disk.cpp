#include "apps/cli/disk.hpp"

#include <fstream>

#include "driftlab/core/input_error.hpp"

namespace driftlab {

namespace fs = std::filesystem;

void prepare_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error || !fs::is_directory(folder, error)) {
    throw InputError(folder.string(), "the folder for results cannot be made",
                     "Give --out a place that you can write to");
  }
}

void write_outputs(const fs::path& folder, const std::vector<Output>& outputs, const std::vector<std::string>& inputs) {
  for (const Output& output : outputs) {
    for (const std::string& input : inputs) {
      std::error_code missing;
      if (fs::equivalent(folder / output.name, input, missing)) {
        throw InputError(input, "the results would overwrite this input", "Give --out another folder");
      }
    }
  }
  for (const Output& output : outputs) {
    std::ofstream stream(folder / output.name, std::ios::binary);
    stream << output.bytes() << std::flush;
    if (!stream) {
      throw InputError((folder / output.name).string(), "it cannot be written", "Check the permissions and free space");
    }
  }
}

}  // namespace driftlab
