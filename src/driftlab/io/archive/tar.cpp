// tar, as POSIX, GNU and pax write it.

#include <algorithm>
#include <charconv>
#include <optional>

#include "driftlab/io/archive/members.hpp"

namespace driftlab::io {
namespace {

constexpr std::uint64_t kTarBlock = 512;

class TarMember : public InputFile {
 public:
  TarMember(std::shared_ptr<const InputFile> archive, const std::string& path, std::uint64_t start, std::uint64_t size)
      : InputFile(archive->name() + "/" + path, size), archive_(std::move(archive)), start_(start) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    if (offset >= size()) return {};
    return archive_->read(start_ + offset, static_cast<std::size_t>(std::min<std::uint64_t>(count, size() - offset)));
  }

 private:
  std::shared_ptr<const InputFile> archive_;
  std::uint64_t start_;
};

std::string up_to(std::string_view text, char end) {
  return std::string(text.substr(0, text.find(end)));
}

std::optional<std::uint64_t> octal(std::string_view field) {
  field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
  std::uint64_t value = 0;
  if (std::from_chars(field.data(), field.data() + field.size(), value, 8).ec != std::errc()) return std::nullopt;
  return value;
}

/// The sum of its bytes, with spaces where that sum is written.
bool checksum_holds(std::string header) {
  const auto stated = octal(header.substr(148, 8));
  header.replace(148, 8, 8, ' ');
  std::uint64_t sum = 0;
  for (const char byte : header) sum += static_cast<unsigned char>(byte);
  return stated == sum;
}

std::string path_in(const std::string& header) {
  // GNU's own headers keep other things where POSIX has the folder.
  const std::string folder = header[262] == '\0' ? up_to(header.substr(345, 155), '\0') : "";
  return folder + (folder.empty() ? "" : "/") + up_to(header.substr(0, 100), '\0');
}

}  // namespace

InputFiles tar_members(const std::shared_ptr<const InputFile>& file) {
  InputFiles members;
  std::string long_path;  // from a GNU or a pax record before the member's own
  for (std::uint64_t at = 0; at < file->size();) {
    const std::string header = file->read(at, kTarBlock);
    if (header.find_first_not_of('\0') == std::string::npos) break;
    const auto size =
        header.size() == kTarBlock && checksum_holds(header) ? octal(header.substr(124, 12)) : std::nullopt;
    at += kTarBlock;
    if (!size || *size > file->size() - at) throw bad_archive(file->name(), "it is damaged or cut short");
    if (members.size() == kMostMembers) throw bad_archive(file->name(), "it holds too many files");

    const char type = header[156];
    if (type == 'L' || type == 'x') {
      const std::string record = file->read(at, static_cast<std::size_t>(std::min<std::uint64_t>(*size, 65536)));
      if (type == 'L') long_path = up_to(record, '\0');
      if (const std::size_t key = record.find(" path="); type == 'x' && key != std::string::npos)
        long_path = up_to(record.substr(key + 6), '\n');
    } else {
      const std::string path = long_path.empty() ? path_in(header) : long_path;
      if (type == '0' || type == '\0') members.push_back(std::make_shared<TarMember>(file, path, at, *size));
      long_path.clear();
    }
    at += (*size + kTarBlock - 1) / kTarBlock * kTarBlock;
  }
  return members;
}

}  // namespace driftlab::io
