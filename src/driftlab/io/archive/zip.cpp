// zip, through minizip.

#include <fmt/core.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <array>
#include <optional>

#include "driftlab/io/archive/members.hpp"

namespace driftlab::io {
namespace {

/// An open zip file. It keeps what it has unpacked of the member that was last read, so that looking at the start of
/// each member is quick, and so is reading one of them in pieces.
class ZipArchive {
 public:
  explicit ZipArchive(std::shared_ptr<const InputFile> file) : file_(std::move(file)) {
    zlib_filefunc64_def io{};
    io.opaque = this;
    io.zopen64_file = [](void* self, const void* /*name*/, int /*mode*/) { return self; };
    io.zread_file = [](void* self, void* /*stream*/, void* into, uLong count) {
      return static_cast<ZipArchive*>(self)->read_bytes(into, count);
    };
    io.ztell64_file = [](void* self, void* /*stream*/) -> ZPOS64_T {
      return static_cast<ZipArchive*>(self)->position_;
    };
    io.zseek64_file = [](void* self, void* /*stream*/, ZPOS64_T offset, int origin) {
      return static_cast<ZipArchive*>(self)->seek(offset, origin);
    };
    io.zclose_file = io.zerror_file = [](void* /*self*/, void* /*stream*/) { return 0; };
    handle_ = unzOpen2_64("", &io);
    if (handle_ == nullptr) throw bad_archive(file_->name(), "it is empty, damaged or cut short");
  }
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;
  ~ZipArchive() { unzClose(handle_); }

  struct Entry {
    std::string name;
    std::uint64_t size = 0;
    unz64_file_pos place{};
  };

  std::vector<Entry> entries() {
    std::vector<Entry> found;
    for (int status = unzGoToFirstFile(handle_); status != UNZ_END_OF_LIST_OF_FILE; status = unzGoToNextFile(handle_)) {
      unz_file_info64 info{};
      std::array<char, 4096> path{};
      if (status != UNZ_OK ||
          unzGetCurrentFileInfo64(handle_, &info, path.data(), path.size() - 1, nullptr, 0, nullptr, 0) != UNZ_OK)
        throw bad_archive(file_->name(), "its list of files is damaged");
      if (found.size() == kMostMembers) throw bad_archive(file_->name(), "it holds too many files");
      Entry entry{file_->name() + "/" + path.data(), info.uncompressed_size};
      std::replace(entry.name.begin() + static_cast<std::ptrdiff_t>(file_->name().size()), entry.name.end(), '\\', '/');
      if (entry.name.ends_with('/')) continue;
      if ((info.flag & 1U) != 0) throw bad_archive(entry.name, "it is encrypted");
      if (info.compression_method != 0 && info.compression_method != Z_DEFLATED)
        throw bad_archive(entry.name, "it is compressed by another method than deflate");
      unzGetFilePos64(handle_, &entry.place);
      found.push_back(std::move(entry));
    }
    return found;
  }

  /// At least the first `count` bytes of a member.
  const std::string& start_of(const Entry& entry, std::uint64_t count) {
    if (count > kLargestUnpackedFile)
      throw bad_archive(entry.name, fmt::format("it unpacks to over {} MB", kLargestUnpackedFile / 1'000'000));
    const auto check = [&](bool sound) {
      if (sound) return;
      open_.reset();
      throw bad_archive(entry.name, "it is damaged");
    };
    if (open_ != entry.place.num_of_file) {
      unpacked_ = std::string();
      check(unzGoToFilePos64(handle_, &entry.place) == UNZ_OK && unzOpenCurrentFile(handle_) == UNZ_OK);
      open_ = entry.place.num_of_file;
    }
    while (unpacked_.size() < count) {
      std::array<char, 16384> piece{};
      const int read = unzReadCurrentFile(handle_, piece.data(), piece.size());
      check(read > 0);
      unpacked_.append(piece.data(), read);
      // Closing it checks the CRC.
      if (unpacked_.size() == entry.size) check(unzCloseCurrentFile(handle_) == UNZ_OK);
    }
    return unpacked_;
  }

 private:
  /// No exception may pass through minizip, which reports a short read as damage.
  uLong read_bytes(void* into, uLong count) {
    try {
      const std::size_t read = file_->read(position_, count).copy(static_cast<char*>(into), count);
      position_ += read;
      return read;
    } catch (const InputError&) {
      return 0;
    }
  }

  long seek(std::uint64_t offset, int origin) {
    position_ = offset + (origin == ZLIB_FILEFUNC_SEEK_CUR   ? position_
                          : origin == ZLIB_FILEFUNC_SEEK_END ? file_->size()
                                                             : 0);
    return 0;
  }

  std::shared_ptr<const InputFile> file_;
  std::uint64_t position_ = 0;
  unzFile handle_ = nullptr;
  std::optional<std::uint64_t> open_;
  std::string unpacked_;
};

class ZipMember : public InputFile {
 public:
  ZipMember(std::shared_ptr<ZipArchive> archive, ZipArchive::Entry entry)
      : InputFile(entry.name, entry.size), archive_(std::move(archive)), entry_(std::move(entry)) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    if (offset >= size()) return {};
    const std::uint64_t length = std::min<std::uint64_t>(count, size() - offset);
    return archive_->start_of(entry_, offset + length)
        .substr(static_cast<std::size_t>(offset), static_cast<std::size_t>(length));
  }

 private:
  std::shared_ptr<ZipArchive> archive_;
  ZipArchive::Entry entry_;
};

}  // namespace

InputFiles zip_members(const std::shared_ptr<const InputFile>& file) {
  const auto archive = std::make_shared<ZipArchive>(std::make_shared<BufferedFile>(file));
  InputFiles members;
  for (ZipArchive::Entry& entry : archive->entries())
    members.push_back(std::make_shared<ZipMember>(archive, std::move(entry)));
  return members;
}

}  // namespace driftlab::io
