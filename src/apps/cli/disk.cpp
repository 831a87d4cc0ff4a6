#include "apps/cli/disk.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "core/input_error.hpp"
#include "formats/ros_map.hpp"

namespace driftlab {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostFiles = 100'000;

class DiskFile : public InputFile {
 public:
  explicit DiskFile(const fs::path& path) : InputFile(path.string(), fs::file_size(path)) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    std::string bytes(static_cast<std::size_t>(std::min<std::uint64_t>(count, size() - std::min(offset, size()))),
                      '\0');
    std::ifstream stream(name(), std::ios::binary);
    stream.seekg(static_cast<std::streamoff>(offset));
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
      throw InputError(name(), "it cannot be read", "Check its permissions, and that nothing is writing to it");
    }
    return bytes;
  }
};

std::vector<fs::path> files_under(const fs::path& folder) {
  std::vector<fs::path> found;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file()) {
      found.push_back(entry->path());
    }
    if (found.size() > kMostFiles) {
      throw InputError(folder.string(), fmt::format("it holds over {} files", kMostFiles),
                       "Name the folder of one run");
    }
  }
  if (found.empty()) throw InputError(folder.string(), "the folder is empty", "Name one that holds the files");
  std::sort(found.begin(), found.end());
  return found;
}

/// A map's YAML names its image, which ROS finds from there. So naming the one file is enough here too.
void add_map_image(const InputFile& file, InputFiles& images) {
  const auto description = read_map_description(file);
  if (!description || !description->has("image")) return;
  const fs::path image = fs::path(file.name()).parent_path() / description->text("image");
  std::error_code unreadable;
  if (fs::is_regular_file(image, unreadable)) images.push_back(std::make_shared<DiskFile>(image));
}

}  // namespace

InputFiles open_paths(const std::vector<std::string>& paths) {
  InputFiles files;
  InputFiles images;
  for (const std::string& path : paths) {
    try {
      if (fs::is_directory(path)) {
        for (const fs::path& file : files_under(path)) files.push_back(std::make_shared<DiskFile>(file));
      } else if (fs::is_regular_file(path)) {
        files.push_back(std::make_shared<DiskFile>(path));
        add_map_image(*files.back(), images);
      } else if (fs::exists(path)) {
        throw InputError(path, "it is a pipe or a device", "Save its contents to a file first");
      } else {
        throw InputError(path, "there is no such file or folder", "Check the path");
      }
    } catch (const fs::filesystem_error& error) {
      throw InputError(path, fmt::format("it cannot be read ({})", error.code().message()), "Check its permissions");
    }
  }
  files.insert(files.end(), images.begin(), images.end());
  return files;
}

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
