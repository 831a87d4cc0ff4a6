#include "driftlab/sonar/registration/texture.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// The spectrum's power is averaged in this many bands along each axis.
constexpr int kBands = 16;
/// Cycles a pixel. Above the first, interpolation is poor; below the second is little but what the display adds.
constexpr double kHighest = 0.3;
constexpr double kLowest = 0.025;
/// The finest grain of the seabed looks like speckle, but does repeat. It is taken for this share of it.
constexpr float kGrain = 0.3F;

/// With the finest detail equally strong everywhere, so that neither a bright region nor a letter outweighs the rest.
vision::Floats evened(const vision::Floats& flat, const vision::Floats& weights) {
  const cv::Size block(8, 8);
  vision::Floats detail(flat.size(), 0.0F);
  cv::absdiff(flat.colRange(1, flat.cols), flat.colRange(0, flat.cols - 1), detail.colRange(1, flat.cols));
  const vision::Floats level =
      vision::masked_mean(vision::block_means(detail.mul(weights), block), vision::block_means(weights, block), {3, 3});
  vision::Floats strength;
  cv::magnitude(level, vision::Floats(level.size(), static_cast<float>(0.7 * cv::mean(level)[0] + 1e-9)), strength);
  return flat.mul(vision::enlarged_blocks(1 / strength, block, flat.size()));
}

/// exp(-(frequency / width)^2 / 2) at each place along one axis of a spectrum.
std::vector<float> low_pass(int size, double width) {
  std::vector<float> gains(size);
  for (int i = 0; i < size; ++i) {
    gains[i] = static_cast<float>(std::exp(-std::min(square(std::min(i, size - i) / (size * width)) / 2, 30.0)));
  }
  return gains;
}

void weigh(Raster<std::complex<float>>& spectrum) {
  vision::Floats power(spectrum.height, spectrum.width);
  std::transform(spectrum.pixels.begin(), spectrum.pixels.end(), power[0],
                 [](std::complex<float> value) { return value.real() * value.real() + value.imag() * value.imag(); });
  const cv::Size band((spectrum.width + kBands - 1) / kBands, (spectrum.height + kBands - 1) / kBands);
  const vision::Floats bands =
      vision::block_means(power, band) / vision::block_means(vision::Floats(power.size(), 1), band) + 1e-12;
  const float speckle = quantile(std::vector<float>(bands.begin(), bands.end()), 0.4);
  vision::Floats gains = bands.clone();
  for (float& gain : gains) {
    const float seabed = std::max(gain - speckle, 0.0F) + kGrain * speckle;
    gain = std::sqrt(seabed / (speckle + 2 * seabed) * std::sqrt(speckle / gain));
  }
  const vision::Floats gain = vision::enlarged_blocks(gains, band, power.size());
  const vision::Floats usual = vision::enlarged_blocks(bands, band, power.size());

  const std::array across{low_pass(spectrum.width, kHighest), low_pass(spectrum.width, kLowest)};
  const std::array down{low_pass(spectrum.height, kHighest), low_pass(spectrum.height, kLowest)};
  for (int y = 0; y < spectrum.height; ++y) {
    for (int x = 0; x < spectrum.width; ++x) {
      float weight = gain(y, x) * (across[0][x] * down[0][y] - across[1][x] * down[1][y]);
      // A lone strong frequency, as of ripples or a grid, would match at every multiple of its wavelength.
      if (power(y, x) > 4 * usual(y, x)) weight *= std::sqrt(4 * usual(y, x) / power(y, x));
      spectrum.at(x, y) *= weight;
    }
  }
}

Image coarse_of(const Image& values, const vision::Floats& weights) {
  const cv::Rect whole(0, 0, values.width / Texture::kCoarser, values.height / Texture::kCoarser);
  const cv::Size block(Texture::kCoarser, Texture::kCoarser);
  vision::Floats coarse;
  cv::GaussianBlur(vision::block_means(vision::as_mat(values), block)(whole), coarse, {3, 3}, 0.7);
  return vision::to_raster<float>(coarse.setTo(0, vision::block_means(weights, block)(whole) < 0.5));
}

}  // namespace

Texture texture_of(const Image& flat, const ByteImage& mask) {
  const vision::Floats weights = vision::weights_of(mask);
  Texture texture{.spectrum = {cv::getOptimalDFTSize(flat.width), cv::getOptimalDFTSize(flat.height)}};
  vision::Floats padded;
  cv::copyMakeBorder(evened(vision::as_mat(flat), weights), padded, 0, texture.spectrum.height - flat.height, 0,
                     texture.spectrum.width - flat.width, cv::BORDER_CONSTANT);
  cv::dft(padded, vision::as_mat(texture.spectrum), cv::DFT_COMPLEX_OUTPUT);
  weigh(texture.spectrum);
  cv::idft(vision::as_mat(texture.spectrum), padded, cv::DFT_REAL_OUTPUT | cv::DFT_SCALE);
  texture.values = vision::to_raster<float>(padded(cv::Rect(0, 0, flat.width, flat.height)).mul(weights));
  texture.coarse = coarse_of(texture.values, weights);
  return texture;
}

Texture quick_texture_of(const Image& flat, const ByteImage& mask) {
  const vision::Floats weights = vision::weights_of(mask);
  const vision::Floats even = evened(vision::as_mat(flat), weights);
  const cv::Size block(6, 6);
  Texture texture{.values = {flat.width, flat.height}};
  vision::Floats values = vision::as_mat(texture.values);
  cv::GaussianBlur(even, values, {3, 3}, 0.7);
  cv::subtract(values, vision::enlarged_blocks(vision::block_means(even, block), block, even.size()), values);
  cv::multiply(values, weights, values);
  texture.coarse = coarse_of(texture.values, weights);
  return texture;
}

}  // namespace driftlab::sonar
