#pragma once

#include <array>
#include <vector>

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

/// Turns echo strengths into grey levels from 1 to 255, alike for every frame of a run. 0 is kept for "nothing here".
class ToneCurve {
 public:
  ToneCurve() : ToneCurve(1, 1) {}
  /// The strongest hundredth is white. Raw echoes, most of which would then be black, are brightened.
  static ToneCurve fitted(const std::vector<Image>& images, const ByteImage& mask);

  [[nodiscard]] std::uint8_t operator()(float strength) const {
    return levels_[static_cast<std::size_t>(std::clamp(strength * per_unit_, 0.0F, kSteps - 1.0F))];
  }
  [[nodiscard]] ByteImage operator()(const Image& image) const;

 private:
  static constexpr std::size_t kSteps = 2048;

  ToneCurve(double white, double gamma);

  float per_unit_;
  std::array<std::uint8_t, kSteps> levels_{};
};

}  // namespace driftlab::sonar
