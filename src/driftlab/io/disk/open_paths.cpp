#include "driftlab/io/disk/open_paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/archive/archive.hpp"
#include "driftlab/io/files/sorted_files.hpp"

namespace driftlab::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostFilesInFolder = 100'000;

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
    if (found.size() > kMostFilesInFolder) {
      throw InputError(folder.string(), fmt::format("it holds over {} files", kMostFilesInFolder),
                       "Name the folder of one run");
    }
  }
  if (found.empty()) throw InputError(folder.string(), "the folder is empty", "Name one that holds the files");
  std::sort(found.begin(), found.end());
  return found;
}

/// A map's YAML names its image, which ROS finds from there. So naming the one file is enough here too.
void add_map_image(const std::shared_ptr<const InputFile>& file, InputFiles& images) {
  const SortedFiles sorted({file}, {FileKind::kRosMap});
  const SortedFile* map = sorted.one(FileKind::kRosMap, "map");
  if (map == nullptr || !map->yaml.value().has("image")) return;
  const fs::path image = fs::path(file->name()).parent_path() / map->yaml.value().text("image");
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
        const auto file = std::make_shared<DiskFile>(path);
        for (auto& member : unpacked(file)) files.push_back(std::move(member));
        add_map_image(file, images);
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

}  // namespace driftlab::io
