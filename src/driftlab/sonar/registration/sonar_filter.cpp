#include "driftlab/sonar/registration/sonar_filter.hpp"

#include <opencv2/imgproc.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// A few thousand of the pixels that are not masked: plenty for a quantile.
std::vector<float> some_of(const vision::Floats& values, const ByteImage& mask) {
  std::vector<float> some;
  for (const std::size_t i : spread_indices(mask.pixels.size(), 7919)) {
    if (mask.pixels[i] == kSeabed) some.push_back(values(static_cast<int>(i)));
  }
  return some;
}

}  // namespace

Image reduced(const Image& image, int factor) {
  if (factor == 1) return image;
  const cv::Size size(image.width / factor, image.height / factor);
  vision::Floats small;
  cv::resize(vision::as_mat(image)(cv::Rect({0, 0}, size * factor)), small, size, 0, 0, cv::INTER_AREA);
  return vision::to_raster<float>(small);
}

bool is_blank(const Image& image, const ByteImage& mask) {
  const std::vector<float> some = some_of(vision::as_mat(image), mask);
  const float high = quantile(some, 0.95);
  return high - quantile(some, 0.05) <= 0.02F * high;
}

void mask_water_column(const Image& image, ByteImage& mask) {
  const cv::Size block(4, 8);
  const vision::Floats weights = vision::weights_of(mask);
  const vision::Floats smooth = vision::masked_mean(vision::block_means(vision::as_mat(image).mul(weights), block),
                                                    vision::block_means(weights, block), {3, 3});
  const int middle = smooth.cols / 2;
  const int pulse = std::max(smooth.cols / 60, 2) + 1;
  if (middle < 3 * pulse) return;
  std::vector<float> beside;
  for (int y = 0; y < smooth.rows; ++y)
    beside.insert(beside.end(), {smooth(y, middle - pulse - 1), smooth(y, middle + pulse)});
  const float water = quantile(beside, 0.5);
  const float seabed = quantile(std::vector<float>(smooth.begin(), smooth.end()), 0.85);
  if (water > 0.6F * seabed) return;

  // The seabed is as far below one side as the other, and the nearer echo settles it.
  const float threshold = water + 0.5F * (seabed - water);
  std::vector<int> reaches(smooth.rows, pulse);
  for (int y = 0; y < smooth.rows; ++y) {
    int& out = reaches[y];
    while (out < middle && std::max(smooth(y, middle - 1 - out), smooth(y, middle + out)) < threshold) ++out;
    if (out == middle) out = 0;  // Dark all the way is soft mud, or a lost ping.
  }
  for (int y = 0; y < image.height; ++y) {
    const int row = y / block.height;
    const std::vector<int> near(reaches.begin() + std::max(row - 2, 0),
                                reaches.begin() + std::min(row + 3, smooth.rows));
    // The first echo itself is kept: it scrolls with the seabed, and is often the sharpest thing in the picture.
    const int half = std::min(std::max(quantile(near, 0.5) - 3, pulse - 1) * block.width, image.width / 2);
    for (std::uint8_t& pixel : mask.row(y).subspan(image.width / 2 - half, 2 * half)) {
      if (pixel == kSeabed) pixel = kWaterColumn;
    }
  }
}

Image flattened(const Image& image, const ByteImage& mask, bool remove_stripes) {
  const vision::Floats weights = vision::weights_of(mask);
  // The floor keeps the noise in shadows from becoming the strongest thing in the picture.
  const double floor = std::max(0.5 * vision::as_mat(image).dot(weights) / (cv::sum(weights)[0] + 1), 1e-30);
  Image flat(image.width, image.height);
  vision::Floats level = vision::as_mat(flat);
  cv::log(vision::as_mat(image) * (1 / floor) + 1, level);
  cv::multiply(level, weights, level);

  const cv::Size column(1, image.height);
  const vision::Floats profile = vision::block_means(level, column) / (vision::block_means(weights, column) + 1e-6);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) level(y, x) -= profile(0, x) * weights(y, x);
  }

  const cv::Size stretch(16, 1);
  const vision::Floats sums = vision::block_means(level, stretch);
  const vision::Floats counts = vision::block_means(weights, stretch);
  vision::Floats unwanted = vision::masked_mean(sums, counts, {5, 61});
  if (remove_stripes)
    unwanted += vision::masked_mean(sums, counts, {9, 1}) - vision::masked_mean(sums, counts, {9, 31});
  cv::subtract(level, vision::enlarged_blocks(unwanted, stretch, level.size()), level);
  cv::multiply(level, weights, level);
  return flat;
}

ByteImage median_filtered(const Image& flat, int size) {
  const vision::Floats values = vision::as_mat(flat);
  const double deviation = cv::norm(values) / std::sqrt(cv::countNonZero(values) + 1.0);
  cv::Mat bytes;
  values.convertTo(bytes, CV_8U, 40 / std::max(deviation, 1e-6), 128);
  if (size > 1) cv::medianBlur(bytes, bytes, size);
  return vision::to_raster<std::uint8_t>(bytes);
}

}  // namespace driftlab::sonar
