#include "driftlab/sonar/registration/sonar_frame.hpp"

#include "driftlab/sonar/registration/sonar_filter.hpp"

namespace driftlab::sonar {

const ByteImage& SonarFrame::filtered() const {
  return kept(filtered_, [&] { return median_filtered(flat, recipe.median); });
}

const vision::Features& SonarFrame::features() const {
  return kept(features_, [&] { return vision::find_features(filtered(), mask, recipe.features); });
}

const Texture& SonarFrame::texture() const {
  return kept(texture_, [&] { return texture_of(flat, mask); });
}

const Texture& SonarFrame::quick_texture() const {
  return kept(quick_texture_, [&] { return quick_texture_of(flat, mask); });
}

const Pyramid& SonarFrame::pyramid() const {
  return kept(pyramid_, [&] { return pyramid_of(flat, mask, recipe.plane, recipe.cells); });
}

}  // namespace driftlab::sonar
