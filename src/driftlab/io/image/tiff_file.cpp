#include "driftlab/io/image/tiff_file.hpp"

#include <fmt/core.h>
#include <tiffio.h>

#include <cstdio>
#include <memory>

#include "driftlab/io/files/bytes.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// Enough for the largest image in one strip of 64-bit samples.
constexpr tmsize_t kLargestAllocation = 210'000'000;
constexpr std::size_t kReadAhead = 65536;

constexpr float kNoData = -9999;

/// Mostly negative values are decibels. Otherwise a negative one means that there are no data.
void make_linear(Image& image) {
  const auto count = [&](float low, float high) {
    return std::count_if(image.pixels.begin(), image.pixels.end(), [=](float v) { return v > low && v < high; });
  };
  const bool decibels = count(-300, 0) > count(0, HUGE_VALF) && count(-300, -1) > count(-1, 0);
  for (float& pixel : image.pixels)
    pixel = decibels ? std::pow(10.0F, std::clamp(pixel, -300.0F, 300.0F) / 20) : std::max(pixel, 0.0F);
}

class TiffReader {
 public:
  explicit TiffReader(const InputFile& file) : file_(&file) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), kLargestAllocation);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(
        options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "TIFF", "rmc", this, read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, seek,
        [](thandle_t) { return 0; }, [](thandle_t self) -> toff_t { return of(self).file_->size(); }, nullptr, nullptr,
        options.get()));
    require(tiff_ != nullptr);
  }

  /// The directories that hold pictures in their own right, and not previews or masks.
  std::vector<toff_t> pages(std::size_t most) {
    std::vector<toff_t> offsets;
    do {
      if (offsets.empty() ||
          (field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0) {
        offsets.push_back(TIFFCurrentDirOffset(tiff_.get()));
      }
    } while (offsets.size() < most && TIFFReadDirectory(tiff_.get()) != 0);
    return offsets;
  }

  [[nodiscard]] ImageSize size() const {
    return checked_size(*file_, field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), field<std::uint32_t>(TIFFTAG_IMAGELENGTH));
  }

  DecodedImage decode(std::size_t page) {
    require(pages(page + 1).size() > page);
    if (TIFFIsCODECConfigured(field<std::uint16_t>(TIFFTAG_COMPRESSION)) == 0) {
      throw BrokenImage(*file_, "its TIFF compression is not supported (LZW, Deflate and PackBits are)");
    }
    const bool deep_grey =
        field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE) > 8 && field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) == 1;
    return deep_grey ? DecodedImage{decode_grey()} : DecodedImage{{}, decode_colour()};
  }

 private:
  static TiffReader& of(void* self) { return *static_cast<TiffReader*>(self); }

  static int note_error(TIFF* /*tiff*/, void* self, const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    if (of(self).error_.empty()) of(self).error_ = text.data();
    return 1;
  }

  static tmsize_t read(thandle_t handle, void* into, tmsize_t count) {
    TiffReader& self = of(handle);
    const auto wanted = static_cast<std::size_t>(count);
    if (self.at_ >= self.file_->size()) return 0;
    if (self.at_ < self.buffered_from_ || self.at_ + wanted > self.buffered_from_ + self.buffer_.size()) {
      try {
        self.buffer_ = self.file_->read(self.at_, std::max(wanted, kReadAhead));
        self.buffered_from_ = self.at_;
      } catch (const std::exception&) {
        return -1;  // An exception may not pass through C.
      }
    }
    const std::size_t copied =
        self.buffer_.copy(static_cast<char*>(into), wanted, static_cast<std::size_t>(self.at_ - self.buffered_from_));
    self.at_ += copied;
    return static_cast<tmsize_t>(copied);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    TiffReader& self = of(handle);
    return self.at_ = offset + (whence == SEEK_CUR ? self.at_ : whence == SEEK_END ? self.file_->size() : 0);
  }

  void require(bool succeeded) const {
    if (!succeeded) throw BrokenImage(*file_, "it is damaged or cut off: " + in_quotes(error_));
  }

  template <class Value>
  [[nodiscard]] Value field(std::uint32_t tag) const {
    Value value{};
    TIFFGetFieldDefaulted(tiff_.get(), tag, &value);
    return value;
  }

  Raster<Rgb> decode_colour() {
    const auto [width, height, pages] = size();
    Raster<std::uint32_t> packed(width, height);
    require(TIFFReadRGBAImageOriented(tiff_.get(), width, height, packed.pixels.data(), ORIENTATION_TOPLEFT, 1) != 0);
    Raster<Rgb> image(width, height);
    for (std::size_t i = 0; i < image.pixels.size(); ++i) std::memcpy(&image.pixels[i], &packed.pixels[i], sizeof(Rgb));
    return image;
  }

  using SampleReader = float (*)(std::string_view, std::size_t);

  template <class Sample>
  static float sample(std::string_view bytes, std::size_t index) {
    const double white = std::is_integral_v<Sample> ? static_cast<double>(std::numeric_limits<Sample>::max()) : 1;
    const double value = little_endian<Sample>(bytes, index * sizeof(Sample)) / white;
    return std::abs(value) < 1e30 ? static_cast<float>(value) : kNoData;
  }

  [[nodiscard]] SampleReader sample_reader() const {
    const auto bits = field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const auto format = field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    if (format == SAMPLEFORMAT_IEEEFP && bits >= 32) return bits == 32 ? sample<float> : sample<double>;
    if (format == SAMPLEFORMAT_INT && bits == 16) return sample<std::int16_t>;
    if (format == SAMPLEFORMAT_INT && bits == 32) return sample<std::int32_t>;
    if (format == SAMPLEFORMAT_UINT && bits == 16) return sample<std::uint16_t>;
    if (format == SAMPLEFORMAT_UINT && bits == 32) return sample<std::uint32_t>;
    throw BrokenImage(*file_, fmt::format("its {}-bit samples are not supported", bits));
  }

  /// libtiff's own conversion would keep only the top eight bits. A strip is read as a tile of the image's width.
  Image decode_grey() {
    const auto [width, height, pages] = size();
    const SampleReader value = sample_reader();
    TIFF* tiff = tiff_.get();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const ImageSize block =
        tiled ? checked_size(*file_, field<std::uint32_t>(TIFFTAG_TILEWIDTH), field<std::uint32_t>(TIFFTAG_TILELENGTH))
              : checked_size(*file_, width, std::min<double>(field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), height));
    const tmsize_t block_bytes = tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
    require(block_bytes > 0 && block_bytes <= kLargestAllocation);
    const bool inverted = field<std::uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE;

    std::string bytes(static_cast<std::size_t>(block_bytes), '\0');
    Image image(width, height);
    for (int top = 0; top < height; top += block.height) {
      for (int left = 0; left < width; left += block.width) {
        require((tiled ? TIFFReadTile(tiff, bytes.data(), left, top, 0, 0)
                       : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, 0), bytes.data(), block_bytes)) > 0);
        for (int y = top; y < std::min(top + block.height, height); ++y) {
          for (int x = left; x < std::min(left + block.width, width); ++x) {
            image.at(x, y) = value(bytes, static_cast<std::size_t>(y - top) * block.width + (x - left));
          }
        }
      }
    }
    make_linear(image);
    if (inverted) {
      for (float& pixel : image.pixels) pixel = std::max(1 - pixel, 0.0F);
    }
    return image;
  }

  const InputFile* file_;
  std::uint64_t at_ = 0;
  std::uint64_t buffered_from_ = 0;
  std::string buffer_;
  std::string error_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

}  // namespace

ImageSize read_tiff_size(const InputFile& file) {
  TiffReader reader(file);
  ImageSize size = reader.size();
  size.pages = reader.pages(100'000).size();
  return size;
}

DecodedImage read_tiff(const InputFile& file, std::size_t page) {
  return TiffReader(file).decode(page);
}

}  // namespace driftlab::io
