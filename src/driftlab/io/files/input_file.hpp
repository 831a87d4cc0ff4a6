#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

namespace driftlab::io {

/// A file that the user gave. Its bytes are fetched on demand and in pieces, so that a reader can refuse a file by its
/// size, or stream one that would not fit in memory.
class InputFile {
 public:
  InputFile(std::string name, std::uint64_t size) : name_(std::move(name)), size_(size) {}
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  virtual ~InputFile() = default;

  /// As the user knows it, possibly with folders.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string base_name() const { return name_.substr(name_.find_last_of("/\\") + 1); }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Up to `count` bytes: fewer only at the end of the file. Throws InputError if the file cannot be read.
  [[nodiscard]] virtual std::string read(std::uint64_t offset, std::size_t count) const = 0;

 private:
  std::string name_;
  std::uint64_t size_;
};

using InputFiles = std::vector<std::shared_ptr<const InputFile>>;

class MemoryFile : public InputFile {
 public:
  MemoryFile(std::string name, std::string bytes)
      : InputFile(std::move(name), bytes.size()), bytes_(std::move(bytes)) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    return offset < bytes_.size() ? bytes_.substr(static_cast<std::size_t>(offset), count) : std::string();
  }

 private:
  std::string bytes_;
};

/// For a reader that asks for a few bytes at a time: each read from a disk or from the browser is slow.
class BufferedFile : public InputFile {
 public:
  explicit BufferedFile(std::shared_ptr<const InputFile> file)
      : InputFile(file->name(), file->size()), file_(std::move(file)) {}

  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const override {
    constexpr std::size_t kBufferBytes = 65536;
    if (offset >= size()) return {};
    if (count > kBufferBytes) return file_->read(offset, count);
    if (offset < start_ || std::min(offset + count, size()) > start_ + buffer_.size()) {
      buffer_ = file_->read(offset, kBufferBytes);
      start_ = offset;
    }
    return buffer_.substr(static_cast<std::size_t>(offset - start_), count);
  }

 private:
  std::shared_ptr<const InputFile> file_;
  mutable std::uint64_t start_ = 0;
  mutable std::string buffer_;
};

}  // namespace driftlab::io
