#include "viewer/textures.hpp"

#include <array>
#include <utility>

namespace driftlab::viewer {
namespace {

using Colours = scene::Picture::Colours;

/// Evenly spaced colours, as 0xRRGGBB, blended.
ImU32 blend(const std::array<ImU32, 5>& stops, int level, int alpha) {
  const int stop = level / 64;
  const auto channel = [&](unsigned shift) {
    const auto from = static_cast<int>(stops.at(stop) >> shift & 0xFFU);
    return from + (static_cast<int>(stops.at(stop + 1) >> shift & 0xFFU) - from) * (level % 64) / 64;
  };
  return IM_COL32(channel(16), channel(8), channel(0), alpha);
}

Raster<ImU32> coloured(const ByteImage& levels, Colours colours) {
  const std::vector<std::uint8_t>& from = levels.pixels;
  if (colours == Colours::kRgb) {
    Raster<ImU32> image(levels.width / 3, levels.height);
    for (std::size_t i = 0; i < image.pixels.size(); ++i)
      image.pixels[i] = IM_COL32(from[3 * i], from[3 * i + 1], from[3 * i + 2], 255);
    return image;
  }
  std::array<ImU32, 256> table{};
  for (int level = 0; level < 256; ++level) table.at(level) = colour_of(level, colours);
  Raster<ImU32> image(levels.width, levels.height);
  for (std::size_t i = 0; i < image.pixels.size(); ++i) image.pixels[i] = table.at(from[i]);
  return image;
}

}  // namespace

ImU32 colour_of(int level, Colours colours) {
  const int alpha = level == 0 ? 0 : 255;
  if (colours == Colours::kRole) return IM_COL32(255, 255, 255, alpha);
  if (colours == Colours::kShade) return IM_COL32(255, 255, 255, level);
  if (colours == Colours::kGrey) return IM_COL32(level, level, level, alpha);
  // Viridis and ColorBrewer's blue to red, which both survive colour blindness.
  if (colours == Colours::kHeat) return blend({0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725}, level, alpha);
  if (colours == Colours::kSigned) return blend({0x0571B0, 0x92C5DE, 0xF7F7F7, 0xF4A582, 0xCA0020}, level, alpha);
  // The bronze of sonar displays: from black through brown and gold to white, always growing brighter.
  const double t = level / 255.0;
  const auto channel = [](double value) { return static_cast<int>(255 * value); };
  return IM_COL32(channel(1 - std::pow(1 - t, 1.55)), channel(std::pow(t, 1.08)), channel(std::pow(t, 2.1)), alpha);
}

ImTextureID Textures::of(const scene::Picture& picture) {
  const auto [place, fresh] = entries_.try_emplace({picture.levels, picture.colours});
  if (fresh) place->second.texture = make_(coloured(*picture.levels, picture.colours), picture.crisp);
  place->second.used = true;
  return place->second.texture;
}

void Textures::drop_unused() {
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    if (std::exchange(entry->second.used, false)) {
      ++entry;
    } else {
      free_(entry->second.texture);
      entry = entries_.erase(entry);
    }
  }
}

void Textures::clear() {
  for (const auto& [key, entry] : std::exchange(entries_, {})) free_(entry.texture);
}

}  // namespace driftlab::viewer
