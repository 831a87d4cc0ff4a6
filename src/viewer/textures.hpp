#pragma once

#include <imgui.h>

#include <functional>
#include <map>

#include "lab/scene.hpp"

namespace driftlab::viewer {

/// What a level looks like, before the layer's colour tints it. Not for kRgb.
ImU32 colour_of(int level, scene::Picture::Colours colours);

/// The scene's pictures on the GPU. One stays there for as long as it is drawn.
class Textures {
 public:
  /// The platform supplies both.
  Textures(std::function<ImTextureID(const Raster<ImU32>&, bool crisp)> make, std::function<void(ImTextureID)> free)
      : make_(std::move(make)), free_(std::move(free)) {}

  ImTextureID of(const scene::Picture& picture);
  /// Frees those that have not been asked for since the last call.
  void drop_unused();
  void clear();

 private:
  struct Entry {
    ImTextureID texture{};
    bool used = false;
  };

  std::function<ImTextureID(const Raster<ImU32>&, bool)> make_;
  std::function<void(ImTextureID)> free_;
  std::map<std::pair<std::shared_ptr<const ByteImage>, scene::Picture::Colours>, Entry> entries_;
};

}  // namespace driftlab::viewer
