#include "driftlab/io/image/pnm_file.hpp"

#include <fmt/core.h>

#include "driftlab/io/files/bytes.hpp"

namespace driftlab::io {
namespace {

class PnmReader {
 public:
  PnmReader(const InputFile& file, std::string_view bytes) : file_(&file), bytes_(bytes) {
    const double width = number();
    size_ = checked_size(file, width, number());
    white_ = number();
    if (white_ < 1 || white_ > 65535) throw BrokenImage(file, "its largest grey value is not from 1 to 65535");
  }

  [[nodiscard]] const ImageSize& size() const { return size_; }

  DecodedImage read() {
    const bool colour = bytes_[1] == '3' || bytes_[1] == '6';
    const std::size_t needed = sample_bytes() * (colour ? 3 : 1) * size_.width * size_.height;
    // One white-space character ends the header, but a program on Windows may have written two.
    at_ += bytes_.substr(at_).starts_with("\r\n") && bytes_.size() - at_ == needed + 2 ? 2 : 1;
    if (at_ + (binary() ? needed : needed / 2) > bytes_.size()) throw BrokenImage(*file_, "the file is cut off");
    DecodedImage image;
    if (colour) {
      image.colour = {size_.width, size_.height};
      for (Rgb& pixel : image.colour.pixels) {
        for (std::uint8_t& channel : pixel) channel = static_cast<std::uint8_t>(std::lround(255 * sample()));
      }
    } else {
      image.grey = {size_.width, size_.height};
      for (float& pixel : image.grey.pixels) pixel = static_cast<float>(sample());
    }
    return image;
  }

 private:
  [[nodiscard]] bool binary() const { return bytes_[1] >= '5'; }
  [[nodiscard]] std::size_t sample_bytes() const { return white_ > 255 ? 2 : 1; }

  double number() {
    while ((at_ = bytes_.find_first_not_of(" \t\r\n\v\f", at_)) < bytes_.size() && bytes_[at_] == '#') {
      at_ = bytes_.find_first_of("\r\n", at_);
    }
    if (at_ >= bytes_.size()) throw BrokenImage(*file_, "the file is cut off");
    const std::size_t start = at_;
    double value = 0;
    for (; at_ < bytes_.size() && bytes_[at_] >= '0' && bytes_[at_] <= '9'; ++at_)
      value = 10 * value + bytes_[at_] - '0';
    if (at_ == start) throw BrokenImage(*file_, fmt::format("byte {} should start a number", at_));
    return value;
  }

  double sample() {
    if (!binary()) return std::min(number() / white_, 1.0);
    const double value =
        sample_bytes() == 2 ? big_endian<std::uint16_t>(bytes_, at_) : static_cast<unsigned char>(bytes_[at_]);
    at_ += sample_bytes();
    return std::min(value / white_, 1.0);
  }

  const InputFile* file_;
  std::string_view bytes_;
  std::size_t at_ = 2;
  ImageSize size_;
  double white_ = 0;
};

}  // namespace

ImageSize read_pnm_size(const InputFile& file, std::string_view head) {
  return PnmReader(file, head).size();
}

DecodedImage read_pnm(const InputFile& file, std::string_view bytes) {
  return PnmReader(file, bytes).read();
}

}  // namespace driftlab::io
