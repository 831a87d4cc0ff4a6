#pragma once

#include <string>

#include "driftlab/core/random.hpp"
#include "driftlab/core/raster.hpp"
#include "sim/sonar/seabed.hpp"

namespace driftlab::testing {

/// Level ground whose brightness is known exactly at every point, so that views of it need no interpolation.
class Ground {
 public:
  explicit Ground(std::uint32_t seed) : seabed_(seed) {}

  /// About 0.25, with `speckle` times the noise of a single look.
  [[nodiscard]] Image view(int width, int height, const Pose& pose, double speckle, Random& random,
                           Vec2 pixel = {1, 1}) const {
    const ImagePlane plane{{(width - 1) / 2.0, (height - 1) / 2.0}, pixel};
    Image image(width, height);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const double echo = seabed_.at(pose * plane.from_pixel({1.0 * x, 1.0 * y}) * 0.15).reflectivity;
        image.at(x, y) = static_cast<float>(0.22 * echo * (1 - speckle * (1 + std::log(random.uniform()))));
      }
    }
    return image;
  }

 private:
  sim::Seabed seabed_;
};

inline std::string as_pgm(const Image& image) {
  std::string bytes = "P5 " + std::to_string(image.width) + " " + std::to_string(image.height) + " 255\n";
  for (const float value : image.pixels) bytes += static_cast<char>(std::lround(255 * std::min(value, 1.0F)));
  return bytes;
}

}  // namespace driftlab::testing
