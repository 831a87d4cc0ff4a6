#pragma once

#include <optional>

#include "driftlab/sonar/direct/pyramid.hpp"
#include "driftlab/sonar/registration/texture.hpp"
#include "driftlab/vision/features.hpp"

namespace driftlab::sonar {

/// A frame at each stage, all at the working size. A stage is worked out when it is first asked for, and only once.
class SonarFrame {
 public:
  struct Recipe {
    int median = 3;
    vision::FeatureOptions features;
    ImagePlane plane;
    std::vector<double> cells;  ///< of its pyramid
  };

  Image original;
  ByteImage mask;  ///< of Masked
  Image flat;      ///< the logarithm, less what is fixed to the sonar; empty if the frame is blank
  Recipe recipe;
  std::size_t serial = 0;  ///< tells the frames of one matcher apart

  [[nodiscard]] bool blank() const { return flat.empty(); }
  /// Each of these is empty for a blank frame.
  [[nodiscard]] const ByteImage& filtered() const;
  [[nodiscard]] const vision::Features& features() const;
  [[nodiscard]] const Texture& texture() const;
  [[nodiscard]] const Texture& quick_texture() const;
  [[nodiscard]] const Pyramid& pyramid() const;
  [[nodiscard]] bool has_features() const { return features_.has_value(); }

 private:
  template <class Stage, class Make>
  const Stage& kept(std::optional<Stage>& stage, Make make) const {
    if (!stage) stage = blank() ? Stage{} : make();
    return *stage;
  }

  mutable std::optional<ByteImage> filtered_;
  mutable std::optional<vision::Features> features_;
  mutable std::optional<Texture> texture_;
  mutable std::optional<Texture> quick_texture_;
  mutable std::optional<Pyramid> pyramid_;
};

}  // namespace driftlab::sonar
