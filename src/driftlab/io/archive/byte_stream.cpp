#include "driftlab/io/archive/byte_stream.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

#include <array>

namespace driftlab::io {
namespace {

constexpr std::size_t kPieceBytes = 131072;

class FileStream : public ByteStream {
 public:
  explicit FileStream(const InputFile& file) : file_(&file) {}
  [[nodiscard]] bool seekable() const override { return true; }

 private:
  std::string_view next_piece() override {
    buffer_ = file_->read(offset_, piece_bytes_);
    offset_ += buffer_.size();
    piece_bytes_ = std::min(2 * piece_bytes_, 8 * kPieceBytes);
    return buffer_;
  }
  void jump(std::uint64_t count) override {
    if (count > file_->size() - offset_) throw EndOfData();
    offset_ += count;
    // Another jump is likely to follow soon.
    piece_bytes_ = kPieceBytes / 4;
  }

  const InputFile* file_;
  std::uint64_t offset_ = 0;
  std::size_t piece_bytes_ = kPieceBytes;
  std::string buffer_;
};

/// A part of another stream.
class PartStream : public ByteStream {
 public:
  PartStream(ByteStream& source, std::uint64_t length) : source_(&source), left_(length) {}
  [[nodiscard]] bool seekable() const override { return source_->seekable(); }

 private:
  std::string_view next_piece() override {
    const std::string_view piece = source_->take_some(left_);
    left_ -= piece.size();
    return piece;
  }
  void jump(std::uint64_t count) override {
    if (count > left_) throw EndOfData();
    source_->skip(count);
    left_ -= count;
  }

  ByteStream* source_;
  std::uint64_t left_;
};

class Decompressor : public ByteStream {
 public:
  Decompressor(ByteStream& source, std::uint64_t length) : packed_(source, length) {}

 protected:
  struct Progress {
    std::size_t read = 0;
    std::size_t written = 0;
  };

  virtual Progress unpack(std::string_view input, char* output, std::size_t room) = 0;

 private:
  std::string_view next_piece() override {
    for (;;) {
      if (input_.empty()) input_ = packed_.take_some(kPieceBytes);
      const Progress progress = unpack(input_, output_.data(), output_.size());
      input_.remove_prefix(progress.read);
      if (progress.written > 0 || progress.read == 0) return {output_.data(), progress.written};
    }
  }

  PartStream packed_;
  std::string_view input_;
  std::array<char, kPieceBytes> output_;
};

class Bzip2Stream : public Decompressor {
 public:
  Bzip2Stream(ByteStream& source, std::uint64_t length) : Decompressor(source, length) {
    if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2Stream() override { BZ2_bzDecompressEnd(&state_); }

 private:
  Progress unpack(std::string_view input, char* output, std::size_t room) override {
    if (ended_ && input.empty()) return {};
    if (ended_) {
      // Parallel compressors write one stream after another.
      BZ2_bzDecompressEnd(&state_);
      if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
    }
    state_.next_in = const_cast<char*>(input.data());
    state_.avail_in = input.size();
    state_.next_out = output;
    state_.avail_out = room;
    const int status = BZ2_bzDecompress(&state_);
    ended_ = status == BZ_STREAM_END;
    if (status != BZ_OK && !ended_) throw DamagedData("its bzip2 data is damaged");
    return {input.size() - state_.avail_in, room - state_.avail_out};
  }

  bz_stream state_{};
  bool ended_ = false;
};

class Lz4Stream : public Decompressor {
 public:
  Lz4Stream(ByteStream& source, std::uint64_t length) : Decompressor(source, length) {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&state_, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  }
  ~Lz4Stream() override { LZ4F_freeDecompressionContext(state_); }

 private:
  Progress unpack(std::string_view input, char* output, std::size_t room) override {
    Progress progress{input.size(), room};
    if (LZ4F_isError(LZ4F_decompress(state_, output, &progress.written, input.data(), &progress.read, nullptr)) != 0)
      throw DamagedData("its LZ4 data is damaged");
    return progress;
  }

  LZ4F_dctx* state_ = nullptr;
};

class ZstdStream : public Decompressor {
 public:
  ZstdStream(ByteStream& source, std::uint64_t length) : Decompressor(source, length), state_(ZSTD_createDStream()) {
    if (state_ == nullptr) throw std::bad_alloc();
  }
  ~ZstdStream() override { ZSTD_freeDStream(state_); }

 private:
  Progress unpack(std::string_view input, char* output, std::size_t room) override {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output, room, 0};
    if (ZSTD_isError(ZSTD_decompressStream(state_, &out, &in)) != 0) throw DamagedData("its zstd data is damaged");
    return {in.pos, out.pos};
  }

  ZSTD_DStream* state_;
};

}  // namespace

std::string_view ByteStream::take_some(std::uint64_t most) {
  if (most == 0 || at_end()) return {};
  const std::string_view some = piece_.substr(0, std::min<std::uint64_t>(most, piece_.size()));
  piece_.remove_prefix(some.size());
  position_ += some.size();
  if (checksum_) checksum_ = crc32(*checksum_, reinterpret_cast<const Bytef*>(some.data()), some.size());
  return some;
}

std::string_view ByteStream::take(std::uint64_t count) {
  if (count > kLongestRun) throw DamagedData("a record has an impossible length");
  std::string_view some = take_some(count);
  if (some.size() == count) return some;
  for (joined_ = some; joined_.size() < count; joined_ += some) {
    some = take_some(count - joined_.size());
    if (some.empty()) throw EndOfData();
  }
  return joined_;
}

void ByteStream::skip(std::uint64_t count) {
  if (seekable() && count > piece_.size() + kPieceBytes / 4) {
    jump(count - piece_.size());
    piece_ = {};
    position_ += count;
    checksum_.reset();
    return;
  }
  while (count > 0) {
    const std::size_t taken = take_some(count).size();
    if (taken == 0) throw EndOfData();
    count -= taken;
  }
}

bool ByteStream::at_end() {
  if (piece_.empty()) piece_ = next_piece();
  return piece_.empty();
}

std::unique_ptr<ByteStream> stream_of(const InputFile& file) {
  return std::make_unique<FileStream>(file);
}

Codec codec_of(std::string_view head) {
  if (head.starts_with("\x28\xB5\x2F\xFD")) return Codec::kZstd;
  if (head.starts_with("\x04\x22\x4D\x18")) return Codec::kLz4;
  return head.starts_with("BZh") && head.size() > 4 && head.substr(4).starts_with("1AY&SY") ? Codec::kBzip2
                                                                                            : Codec::kNone;
}

std::unique_ptr<ByteStream> decompressed(Codec codec, ByteStream& source, std::uint64_t length) {
  switch (codec) {
    case Codec::kBzip2: return std::make_unique<Bzip2Stream>(source, length);
    case Codec::kLz4: return std::make_unique<Lz4Stream>(source, length);
    case Codec::kZstd: return std::make_unique<ZstdStream>(source, length);
    default: return std::make_unique<PartStream>(source, length);
  }
}

std::optional<std::string> read_all(ByteStream& stream, std::uint64_t most) {
  std::string bytes;
  while (!stream.at_end()) {
    bytes += stream.take_some(kPieceBytes);
    if (bytes.size() > most) return std::nullopt;
  }
  return bytes;
}

}  // namespace driftlab::io
