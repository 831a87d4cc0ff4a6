#include "driftlab/io/image/false_colour.hpp"

namespace driftlab::io {
namespace {

float brightness(const Rgb& colour) {
  return (0.299F * colour[0] + 0.587F * colour[1] + 0.114F * colour[2]) / 255;
}

/// The place of a colour on the jet scale, whose eighths end at blue (1), cyan (3), yellow (5) and red (7).
float along_rainbow(const Rgb& colour) {
  const float red = colour[0];
  const float green = colour[1];
  const float blue = colour[2];
  const float most = std::max({red, green, blue});
  if (most - std::min({red, green, blue}) < 0.25F * most + 8) return brightness(colour);  // lettering
  if (blue == most) return (std::max(2 * blue / 255 - 1, 0.0F) + 2 * green / blue) / 8;
  if (green == most) return (4 + (red - blue) / green) / 8;
  return (7 - 2 * green / red + std::min(2 - 2 * red / 255, 1.0F)) / 8;
}

}  // namespace

Colouring guess_colouring(const DecodedImage& image) {
  // A rainbow has blue, cyan and red, and no scale that only brightens has all three.
  std::array<double, 3> counts{};
  for (const auto& [red, green, blue] : image.colour.pixels) {
    counts[0] += blue > 110 && 2 * red < blue && 3 * green < 2 * blue ? 1 : 0;
    counts[1] += green > 190 && blue > 150 && 2 * red < green ? 1 : 0;
    counts[2] += red > 110 && 2 * green < red && 4 * blue < red ? 1 : 0;
  }
  const auto pixels = static_cast<double>(image.colour.pixels.size());
  const bool rainbow = counts[0] > 0.02 * pixels && counts[1] > 0.005 * pixels && counts[2] > 0.0005 * pixels;
  return rainbow ? Colouring::kRainbow : Colouring::kBrightness;
}

Image to_intensity(DecodedImage image, Colouring colouring) {
  if (image.colour.empty()) return std::move(image.grey);
  Image intensity(image.colour.width, image.colour.height);
  for (std::size_t i = 0; i < intensity.pixels.size(); ++i) {
    const Rgb& colour = image.colour.pixels[i];
    intensity.pixels[i] = colouring == Colouring::kRainbow ? along_rainbow(colour) : brightness(colour);
  }
  return intensity;
}

}  // namespace driftlab::io
