#pragma once

// For this folder's .cpp files only: its other headers keep OpenCV out of the rest of the project.

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "driftlab/core/raster.hpp"
#include "driftlab/core/simd.hpp"

namespace driftlab::vision {

/// The raster's own pixels, not a copy.
template <class Value>
cv::Mat_<Value> as_mat(const Raster<Value>& raster) {
  return {raster.height, raster.width, const_cast<Value*>(raster.pixels.data())};
}

template <class Value>
Raster<Value> to_raster(const cv::Mat& mat) {
  Raster<Value> raster(mat.cols, mat.rows);
  mat.convertTo(as_mat(raster), cv::DataType<Value>::type);
  return raster;
}

using Floats = cv::Mat_<float>;

inline Floats box_mean(const Floats& values, cv::Size window) {
  Floats mean;
  cv::blur(values, mean, window, {-1, -1}, cv::BORDER_REFLECT);
  return mean;
}

/// 1 where the mask is 0, and 0 elsewhere.
inline Floats weights_of(const ByteImage& mask) {
  Floats weights;
  cv::Mat(as_mat(mask) == 0).convertTo(weights, CV_32F, 1.0 / 255);
  return weights;
}

/// The mean of each block of pixels. Slow changes are found far sooner among these than among the pixels.
inline Floats block_means(const Floats& values, cv::Size block) {
  Floats means((values.rows + block.height - 1) / block.height, (values.cols + block.width - 1) / block.width, 0.0F);
  const int lanes = simd::kLanes;
  std::vector<float> sums(means.cols * block.width);
  for (int row = 0; row < means.rows; ++row) {
    std::copy_n(values[row * block.height], values.cols, sums.begin());
    for (int y = row * block.height + 1; y < std::min((row + 1) * block.height, values.rows); ++y) {
      const float* from = values[y];
      int x = 0;
      for (; x + lanes <= values.cols; x += lanes) simd::store(simd::load(&sums[x]) + simd::load(from + x), &sums[x]);
      for (; x < values.cols; ++x) sums[x] += from[x];
    }
    // The blocks are summed side by side, so that an addition need not wait for the one before.
    float* mean = means[row];
    for (int x = 0; x < block.width; ++x) {
      for (int column = 0; column < means.cols; ++column) mean[column] += sums[column * block.width + x];
    }
  }
  return means / block.area();
}

/// The inverse of block_means, smoothly.
inline Floats enlarged_blocks(const Floats& means, cv::Size block, cv::Size size) {
  Floats spread;
  cv::resize(means, spread, {}, block.width, block.height, cv::INTER_LINEAR);
  return spread(cv::Rect({0, 0}, size));
}

/// The weighted mean in a window about each place. `weighted` is the values times the weights.
inline Floats masked_mean(const Floats& weighted, const Floats& weights, cv::Size window) {
  return box_mean(weighted, window) / (box_mean(weights, window) + 1e-4);
}

}  // namespace driftlab::vision
