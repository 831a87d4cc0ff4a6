#pragma once

// Carries frames from the engine's worker to the viewer. Both modules come from one build, so the format is not
// versioned and never stored.

#include <map>
#include <string>

#include "lab/scene.hpp"

namespace driftlab::scene {

/// One end. The other has to decode every frame that this one encodes, in order: an image that was in the frame before
/// is not sent again.
class Link {
 public:
  std::string encode(Frame frame);
  Frame decode(const std::string& bytes);

 private:
  std::map<std::uint64_t, std::shared_ptr<const ByteImage>> images_;  ///< those of the last frame
};

}  // namespace driftlab::scene
