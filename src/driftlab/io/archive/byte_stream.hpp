#pragma once

// Bytes that are read once, from first to last, and of which only a piece is in memory at a time.

#include <memory>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

/// Bytes that break their format's rules. A reader catches it, and keeps what came before.
struct DamagedData : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The bytes end in the middle of something.
struct EndOfData : DamagedData {
  EndOfData() : DamagedData("it is cut short") {}
};

/// What a member function gives is valid until the next one is called.
class ByteStream {
 public:
  /// The most that take() gives.
  static constexpr std::uint64_t kLongestRun = 200'000'000;

  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Up to `most` bytes, and none only at the end.
  std::string_view take_some(std::uint64_t most);
  /// These two throw EndOfData.
  std::string_view take(std::uint64_t count);
  void skip(std::uint64_t count);
  bool at_end();
  [[nodiscard]] std::uint64_t position() const { return position_; }

  /// Keeps the CRC-32 of what is read from here on. It is given up if bytes are passed over unread.
  void start_checksum() { checksum_ = 0; }
  [[nodiscard]] std::optional<std::uint32_t> checksum() const { return checksum_; }

  /// Whether skip() can pass over bytes without reading them.
  [[nodiscard]] virtual bool seekable() const { return false; }

 protected:
  /// Empty at the end.
  virtual std::string_view next_piece() = 0;
  /// Of a seekable stream. Throws EndOfData.
  virtual void jump(std::uint64_t /*count*/) {}

 private:
  std::string_view piece_;
  std::string joined_;
  std::uint64_t position_ = 0;
  std::optional<std::uint32_t> checksum_;
};

/// `file` has to outlive it.
std::unique_ptr<ByteStream> stream_of(const InputFile& file);

enum class Codec { kNone, kBzip2, kLz4, kZstd };

/// By the magic number that `head` starts with.
Codec codec_of(std::string_view head);

/// What the next `length` bytes of `source` unpack to. Reading it throws DamagedData. `source` has to outlive it.
std::unique_ptr<ByteStream> decompressed(Codec codec, ByteStream& source, std::uint64_t length = UINT64_MAX);

/// All of a stream, or nothing if that is more than `most` bytes.
std::optional<std::string> read_all(ByteStream& stream, std::uint64_t most);

}  // namespace driftlab::io
