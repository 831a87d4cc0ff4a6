#include "driftlab/sonar/registration/burnt_in.hpp"

#include <opencv2/imgproc.hpp>

#include "driftlab/sonar/registration/sonar_filter.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

cv::Mat morphed(const cv::Mat& mask, cv::MorphTypes how, int size) {
  cv::Mat result;
  cv::morphologyEx(mask, result, how, cv::getStructuringElement(cv::MORPH_RECT, {size, size}));
  return result;
}

cv::Mat never_changing(const std::vector<Image>& frames) {
  vision::Floats lowest = vision::as_mat(frames[0]).clone();
  vision::Floats highest = lowest.clone();
  for (const Image& frame : frames) {
    lowest = cv::min(lowest, vision::as_mat(frame));
    highest = cv::max(highest, vision::as_mat(frame));
  }
  const vision::Floats spread = highest - lowest;
  // Among few frames single pixels agree by chance, but not whole patches.
  return morphed(spread <= 0.04 * cv::mean(spread)[0], cv::MORPH_OPEN, frames.size() < 6 ? 3 : 1);
}

cv::Mat always_alike(const std::vector<Image>& frames) {
  const cv::Size window(7, 7);
  vision::Floats least(frames[0].height, frames[0].width, 1.0F);
  vision::Floats before;
  for (const Image& frame : frames) {
    const vision::Floats detail = vision::as_mat(frame) - vision::box_mean(vision::as_mat(frame), {5, 5});
    if (!before.empty()) {
      const vision::Floats power = vision::box_mean(detail.mul(detail) + before.mul(before), window);
      least = cv::min(least, vision::Floats(2 * vision::box_mean(detail.mul(before), window) / (power + 1e-30)));
    }
    before = detail;
  }
  // The more pairs there are, the less likely it is that seabed looks alike in all of them.
  return least > 0.2 + 0.65 / static_cast<double>(frames.size() - 1);
}

}  // namespace

ByteImage burnt_in_mask(const std::vector<Image>& frames) {
  // Closing takes in the digits of a clock that do change, among those that do not.
  const cv::Mat found =
      morphed(morphed(never_changing(frames) | always_alike(frames), cv::MORPH_CLOSE, 9), cv::MORPH_DILATE, 3);
  return vision::to_raster<std::uint8_t>(found & static_cast<int>(kBurntIn));
}

ByteImage unchanging_mask(const std::vector<Image>& frames) {
  return vision::to_raster<std::uint8_t>(morphed(never_changing(frames), cv::MORPH_DILATE, 3) &
                                         static_cast<int>(kBurntIn));
}

ByteImage changing_pixels(const std::vector<Image>& frames) {
  return vision::to_raster<std::uint8_t>(~morphed(never_changing(frames), cv::MORPH_DILATE, 3));
}

}  // namespace driftlab::sonar
