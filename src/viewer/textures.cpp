#include "viewer/textures.hpp"

#include <array>
#include <utility>

namespace driftlab::viewer {
namespace {

using Colours = scene::Picture::Colours;

ImU32 colour_of(int level, Colours colours) {
  const int alpha = level == 0 ? 0 : 255;
  if (colours == Colours::kRole) return IM_COL32(255, 255, 255, alpha);
  if (colours == Colours::kGrey) return IM_COL32(level, level, level, alpha);
  // The bronze of sonar displays: from black through brown and gold to white, always growing brighter.
  const double t = level / 255.0;
  const auto channel = [](double value) { return static_cast<int>(255 * value); };
  return IM_COL32(channel(1 - std::pow(1 - t, 1.55)), channel(std::pow(t, 1.08)), channel(std::pow(t, 2.1)), alpha);
}

}  // namespace

ImTextureID Textures::of(const scene::Picture& picture) {
  const auto [place, fresh] = entries_.try_emplace({picture.levels, picture.colours});
  if (fresh) {
    std::array<ImU32, 256> table{};
    for (int level = 0; level < 256; ++level) table.at(level) = colour_of(level, picture.colours);
    Raster<ImU32> image(picture.levels->width, picture.levels->height);
    for (std::size_t i = 0; i < image.pixels.size(); ++i) image.pixels[i] = table.at(picture.levels->pixels[i]);
    place->second.texture = make_(image);
  }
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
