#include "driftlab/vision/picture_detector.hpp"

#include <opencv2/features2d.hpp>

#include "driftlab/vision/opencv_bridge.hpp"
#include "driftlab/vision/prosac.hpp"

namespace driftlab::vision {
namespace {

constexpr int kLength = 128;
/// OpenCV's size for a descriptor that covers about 18 px.
constexpr float kKeypointSize = 3;
constexpr std::size_t kLeastInliers = 7;

struct Described {
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat descriptors;
};

/// At most `most` to a tile of 48 px, so that glare cannot take them all.
Described describe(const cv::Mat& image, const cv::Mat& allowed, int most) {
  constexpr int kTile = 48;
  cv::Mat smooth;
  cv::GaussianBlur(image, smooth, {3, 3}, 0.7);
  std::vector<cv::KeyPoint> found;
  cv::FAST(smooth, found, 9);
  std::stable_sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.response > b.response; });
  Raster<int> counts(image.cols / kTile + 1, image.rows / kTile + 1);
  Described described;
  for (const cv::KeyPoint& point : found) {
    if (!allowed.empty() && allowed.at<std::uint8_t>(point.pt) == 0) continue;
    if (counts.at(static_cast<int>(point.pt.x) / kTile, static_cast<int>(point.pt.y) / kTile)++ < most &&
        described.keypoints.size() < 700)
      described.keypoints.emplace_back(point.pt, kKeypointSize, 0);
  }
  if (!described.keypoints.empty())
    cv::SIFT::create(0, 1, 0.04, 10, 1.0)->compute(image, described.keypoints, described.descriptors);
  return described;
}

}  // namespace

PictureDetector::PictureDetector(const ByteImage& picture, const std::vector<double>& turns)
    : size_{1.0 * picture.width, 1.0 * picture.height} {
  for (int step = 0; step < 7; ++step) {
    // From 30 to 115 px across. What is larger in an image is found in a smaller copy of it.
    const double scale = 30 * std::pow(1.25, step) / std::sqrt(size_.x * size_.y);
    cv::Mat small;
    cv::resize(as_mat(picture), small,
               cv::Size(std::max(cvRound(size_.x * scale), 1), std::max(cvRound(size_.y * scale), 1)), 0, 0,
               scale < 1 ? cv::INTER_AREA : cv::INTER_LINEAR);
    const int side = cvRound(scale * size_.norm()) + 16;
    for (const double turn : turns) {
      const Similarity turning{std::polar(1.0, turn)};
      const Vec2 shift = Vec2{side / 2.0, side / 2.0} - turning * Vec2{small.cols / 2.0, small.rows / 2.0};
      const cv::Matx23d warp(std::cos(turn), -std::sin(turn), shift.x, std::sin(turn), std::cos(turn), shift.y);
      cv::Mat placed;
      cv::Mat inside;
      cv::warpAffine(small, placed, warp, {side, side}, cv::INTER_LINEAR, cv::BORDER_CONSTANT, cv::mean(small));
      cv::warpAffine(cv::Mat(small.size(), CV_8U, 255), inside, warp, {side, side}, cv::INTER_NEAREST);
      const Described described = describe(placed, inside, 30);
      for (std::size_t i = 0; i < described.keypoints.size(); ++i) {
        const cv::Point2f at = described.keypoints[i].pt;
        const Vec2 in_small = Similarity{std::polar(1.0, -turn)} * (Vec2{at.x, at.y} - shift) + Vec2{0.5, 0.5};
        places_.push_back({in_small.x * size_.x / small.cols, in_small.y * size_.y / small.rows});
        scales_.push_back(scale);
        const float* row = described.descriptors.ptr<float>(static_cast<int>(i));
        descriptors_.insert(descriptors_.end(), row, row + kLength);
      }
    }
  }
}

Detection PictureDetector::detect(const ByteImage& image) const {
  Detection detection;
  const double side = std::sqrt(size_.x * size_.y);
  for (const int shrink : {1, 4}) {
    cv::Mat small = as_mat(image);
    if (places_.empty() || std::min(image.width, image.height) < 16 * shrink) break;
    if (shrink > 1) cv::resize(small, small, {}, 1.0 / shrink, 1.0 / shrink, cv::INTER_AREA);
    const Described seen = describe(small, {}, 22);
    if (seen.keypoints.empty()) continue;
    cv::Mat distances;
    cv::batchDistance(seen.descriptors,
                      cv::Mat(static_cast<int>(size()), kLength, CV_32F, const_cast<float*>(descriptors_.data())),
                      distances, CV_32F, cv::noArray(), cv::NORM_L2SQR);

    // A match is trusted as far as it beats the best one at another place of the picture.
    std::vector<std::pair<float, RankedMatch>> ranked;
    for (int i = 0; i < distances.rows; ++i) {
      const float* row = distances.ptr<float>(i);
      const auto best = static_cast<std::size_t>(std::min_element(row, row + size()) - row);
      float runner_up = HUGE_VALF;
      for (std::size_t k = 0; k < size(); ++k) {
        if (row[k] < runner_up && (places_[k] - places_[best]).norm() > 0.15 * side) runner_up = row[k];
      }
      const Vec2 at = (Vec2{seen.keypoints[i].pt.x, seen.keypoints[i].pt.y} + Vec2{0.5, 0.5}) * shrink - Vec2{0.5, 0.5};
      if (shrink == 1) detection.keypoints.push_back(at);
      if (row[best] < square(0.9) * runner_up)
        ranked.push_back({row[best] / runner_up, {places_[best], at, scales_[best] * shrink}});
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<RankedMatch> matches(ranked.size());
    std::transform(ranked.begin(), ranked.end(), matches.begin(), [](const auto& entry) { return entry.second; });
    const auto fit = prosac(matches, 0.08 * side, kLeastInliers);
    if (!fit || fit->inliers.size() <= detection.inliers.size()) continue;
    detection.inliers.clear();
    for (const std::size_t i : fit->inliers) detection.inliers.push_back(matches[i].to);
    const Similarity& place = fit->similarity;
    detection.outline = {place * Vec2{}, place * Vec2{size_.x, 0}, place * size_, place * Vec2{0, size_.y}};
  }
  return detection;
}

}  // namespace driftlab::vision
