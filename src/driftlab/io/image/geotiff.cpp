#include "driftlab/io/image/geotiff.hpp"

#include <fmt/core.h>

#include <type_traits>

#include "driftlab/io/files/bytes.hpp"

namespace driftlab::io {
namespace {

/// A TIFF's one directory, and the values that are too long for it, which are put before it.
class TiffDirectory {
 public:
  explicit TiffDirectory(std::size_t offset) : offset_(offset) {}

  /// Tags have to come in rising order.
  template <class Value>
  void add(std::uint16_t tag, std::initializer_list<Value> values) {
    const std::uint16_t type = sizeof(Value) == 1 ? 2 : sizeof(Value) == 2 ? 3 : sizeof(Value) == 4 ? 4 : 12;
    std::string bytes;
    for (const Value value : values) bytes += bytes_of(value);
    entries_ += bytes_of(tag) + bytes_of(type) + bytes_of(static_cast<std::uint32_t>(values.size()));
    entries_ += bytes.size() <= 4 ? bytes + std::string(4 - bytes.size(), '\0') : bytes_of(place());
    if (bytes.size() > 4) values_ += bytes;
  }

  [[nodiscard]] std::uint32_t place() const { return static_cast<std::uint32_t>(offset_ + values_.size()); }
  [[nodiscard]] std::string bytes() const {
    return values_ + bytes_of(static_cast<std::uint16_t>(entries_.size() / 12)) + entries_ + bytes_of(std::uint32_t{0});
  }

 private:
  std::size_t offset_;
  std::string values_;
  std::string entries_;
};

}  // namespace

std::string to_geotiff(const ByteImage& image, const GeoPlacement& placement) {
  using Short = std::uint16_t;
  using Long = std::uint32_t;
  std::string pixels(image.pixels.begin(), image.pixels.end());
  pixels.resize((pixels.size() + 1) / 2 * 2);
  TiffDirectory directory(8 + pixels.size());
  directory.add<Long>(256, {static_cast<Long>(image.width)});
  directory.add<Long>(257, {static_cast<Long>(image.height)});
  directory.add<Short>(258, {8});  // bits a sample
  directory.add<Short>(259, {1});  // not compressed
  directory.add<Short>(262, {1});  // 0 is black
  directory.add<Long>(273, {8});   // where the one strip starts
  directory.add<Short>(277, {1});  // samples a pixel
  directory.add<Long>(278, {static_cast<Long>(image.height)});
  directory.add<Long>(279, {static_cast<Long>(image.pixels.size())});
  directory.add<double>(33550, {placement.pixel.x, placement.pixel.y, 0});
  directory.add<double>(33922, {0, 0, 0, placement.top_left.x, placement.top_left.y, 0});
  if (placement.epsg != 0) {
    // Three keys: the kind of system, that a pixel is an area, and the system's code.
    const bool degrees = placement.epsg == 4326;
    directory.add<Short>(34735, {1, 1, 1, 3, 1024, 0, 1, static_cast<Short>(degrees ? 2 : 1), 1025, 0, 1, 1,
                                 static_cast<Short>(degrees ? 2048 : 3072), 0, 1, static_cast<Short>(placement.epsg)});
  }
  directory.add<char>(42113, {'0', '\0'});  // GDAL's value for no data
  return std::string("II*\0", 4) + bytes_of(directory.place()) + pixels + directory.bytes();
}

std::string to_world_file(const GeoPlacement& placement) {
  const auto [corner, pixel, epsg] = placement;
  return fmt::format("{}\n0\n0\n{}\n{}\n{}\n", pixel.x, -pixel.y, corner.x + pixel.x / 2, corner.y - pixel.y / 2);
}

}  // namespace driftlab::io
