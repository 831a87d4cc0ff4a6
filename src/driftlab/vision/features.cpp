#include "driftlab/vision/features.hpp"

#include <numeric>
#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>
#include <set>

#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::vision {
namespace {

constexpr int kLayers = 3;
constexpr double kBaseDeviation = 1.6;

/// Its contrast is made up again for the speckle that shrinking averages away.
cv::Mat shrunk(const ByteImage& image, int factor) {
  if (factor == 1) return as_mat(image);
  cv::Mat small;
  cv::GaussianBlur(as_mat(image), small, {}, 0.3 * factor);
  const cv::Size size(image.width / factor, image.height / factor);
  cv::resize(small(cv::Rect({0, 0}, size * factor)), small, size, 0, 0, cv::INTER_AREA);
  cv::Scalar mean;
  cv::Scalar deviation;
  cv::meanStdDev(small, mean, deviation);
  const double gain = std::clamp(24 / (deviation[0] + 1e-9), 1.0, 4.0);
  small.convertTo(small, CV_8U, gain, 128 * (1 - gain));
  return small;
}

}  // namespace

Features find_features(const ByteImage& image, const ByteImage& mask, const FeatureOptions& options) {
  const cv::Mat small = shrunk(image, options.shrink);
  cv::Mat allowed;
  cv::resize(as_mat(mask) == 0, allowed, small.size(), 0, 0, cv::INTER_NEAREST);
  cv::erode(allowed, allowed, {});
  std::vector<cv::KeyPoint> found;
  cv::Mat descriptors;
  // The precise doubling keeps keypoints from lying a quarter of a pixel off, which a rotation would show.
  const auto sift =
      cv::SIFT::create(options.most, kLayers, options.contrast, options.edge, kBaseDeviation, CV_32F, true);
  if (options.upright) {
    sift->detect(small, found, allowed);
    for (cv::KeyPoint& point : found) point.angle = 0;
    cv::KeyPointsFilter::removeDuplicatedSorted(found);
    if (!found.empty()) sift->compute(small, found, descriptors);
  } else {
    sift->detectAndCompute(small, allowed, found, descriptors);
  }

  std::vector<int> order(found.size());
  std::iota(order.begin(), order.end(), 0);
  const auto rank = [&](int i) { return std::tuple(-found[i].response, found[i].pt.y, found[i].pt.x, found[i].angle); };
  std::sort(order.begin(), order.end(), [&](int a, int b) { return rank(a) < rank(b); });
  Features features{{}, {descriptors.cols, descriptors.rows}};
  for (const int i : order) {
    std::copy_n(descriptors.ptr<float>(i), descriptors.cols,
                features.descriptors.row(static_cast<int>(features.keypoints.size())).begin());
    const cv::KeyPoint& point = found[i];
    const int octave = (point.octave + 1) & 255;  // OpenCV packs it, from -1 on, in the lowest byte.
    const Vec2 position = Vec2{point.pt.x + 0.5, point.pt.y + 0.5} * options.shrink - Vec2{0.5, 0.5};
    features.keypoints.push_back({position, point.size * options.shrink, point.response, octave});
  }
  return features;
}

std::vector<Match> match_features(const Features& earlier, const Features& later, double ratio, std::size_t most,
                                  const std::optional<MatchGate>& gate) {
  const int count = static_cast<int>(std::min(earlier.keypoints.size(), most));
  if (count == 0 || later.keypoints.size() < 2) return {};
  ByteImage allowed(static_cast<int>(later.keypoints.size()), count, 1);
  for (int row = 0; gate && row < count; ++row) {
    const Vec2 expected = gate->later_place(earlier.keypoints[row].position);
    for (int column = 0; column < allowed.width; ++column) {
      allowed.at(column, row) = (later.keypoints[column].position - expected).norm() <= gate->radius ? 1 : 0;
    }
  }
  std::vector<std::vector<cv::DMatch>> nearest;
  cv::BFMatcher(cv::NORM_L2)
      .knnMatch(as_mat(earlier.descriptors).rowRange(0, count), as_mat(later.descriptors), nearest, 2, as_mat(allowed));
  std::erase_if(nearest, [&](const auto& pair) {
    return pair.empty() || (pair.size() > 1 && pair[0].distance >= ratio * pair[1].distance);
  });
  std::stable_sort(nearest.begin(), nearest.end(), [](const auto& a, const auto& b) { return a[0] < b[0]; });

  // A blob with two main directions gives two keypoints, which would vote twice.
  std::set<std::pair<double, double>> used_earlier;
  std::set<std::pair<double, double>> used_later;
  std::vector<Match> matches;
  for (const auto& pair : nearest) {
    const Match match{earlier.keypoints[pair[0].queryIdx], later.keypoints[pair[0].trainIdx]};
    const Vec2 from = match.earlier.position;
    const Vec2 to = match.later.position;
    if (used_earlier.emplace(from.x, from.y).second && used_later.emplace(to.x, to.y).second) matches.push_back(match);
  }
  return matches;
}

double scale_deviation(int octave) {
  return std::ldexp(kBaseDeviation / 2, octave);
}

std::vector<ScaleLevel> scale_space(const ByteImage& image, int shrink, int octaves) {
  cv::Mat_<float> values;
  shrunk(image, shrink).convertTo(values, CV_32F);
  std::vector<ScaleLevel> levels;
  for (int octave = 0; octave < octaves; ++octave) {
    const double deviation = scale_deviation(octave);
    cv::Mat_<float> level;
    cv::Mat_<float> next;
    cv::GaussianBlur(values, level, {}, deviation);
    cv::GaussianBlur(values, next, {}, deviation * std::pow(2, 1.0 / kLayers));
    const auto full_size = [&](const Floats& small) {
      Floats large;
      cv::resize(small, large, {image.width, image.height});
      return to_raster<std::uint8_t>(large);
    };
    levels.push_back({full_size(level), full_size((level - next) * 11 + 128)});
  }
  return levels;
}

}  // namespace driftlab::vision
