#include "driftlab/sonar/registration/phase_correlation.hpp"

#include "driftlab/sonar/registration/alignment.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// Chance gives peaks of about 4.5 deviations among the shifts of a frame.
constexpr double kLeastPeak = 6.5;
/// Straight up and down there are far fewer, and chance gives about 3.
constexpr double kLeastScrolledPeak = 4.6;

vision::Floats correlation_surface(const Texture& earlier, const Texture& later) {
  cv::Mat phases;
  cv::mulSpectrums(vision::as_mat(earlier.spectrum), vision::as_mat(later.spectrum), phases, 0, /*conjB=*/true);
  vision::Floats surface;
  cv::idft(phases, surface, cv::DFT_REAL_OUTPUT | cv::DFT_SCALE);
  return surface;
}

struct Peak {
  cv::Point place;
  double prominence = 0;  ///< in deviations of the surface
};

std::optional<Peak> find_peak(const vision::Floats& surface) {
  const auto deviation = [](const vision::Floats& values) {
    return cv::norm(values) / std::sqrt(values.total()) + 1e-30;
  };
  double height = 0;
  cv::Point place;
  cv::minMaxLoc(surface, nullptr, &height, nullptr, &place);
  if (height >= kLeastPeak * deviation(surface)) return Peak{place, height / deviation(surface)};

  // Most sonar displays scroll. What is burnt in may leave a faint peak too, so standing still is not on offer.
  constexpr int kStill = 3;
  const vision::Floats scrolls = surface.col(0).rowRange(kStill, surface.rows - kStill);
  cv::minMaxLoc(scrolls, nullptr, &height, nullptr, &place);
  const double prominence = height / std::max(deviation(surface), 0.95 * deviation(scrolls));
  const bool inside = place.y > 0 && place.y + 1 < scrolls.rows;
  return inside && prominence >= kLeastScrolledPeak ? std::optional(Peak{{0, place.y + kStill}, prominence})
                                                    : std::nullopt;
}

/// Where the Gaussian through three neighbouring values peaks, from the middle one.
double peak_offset(double before, double peak, double after) {
  const double low = std::log(std::max(before / peak, 0.01));
  const double high = std::log(std::max(after / peak, 0.01));
  return (low - high) / (2 * (low + high) - 1e-9);
}

}  // namespace

std::optional<PoseEstimate> correlate_phases(const Texture& earlier, const Texture& later, const ImagePlane& plane) {
  const cv::Mat_<float> surface = correlation_surface(earlier, later);
  const int width = surface.cols;
  const int height = surface.rows;
  const auto found = find_peak(surface);
  if (!found) return std::nullopt;
  const cv::Point top = found->place;
  const double peak = surface(top);

  const auto near = [&](int dx, int dy) {
    return surface((top.y + dy + height) % height, (top.x + dx + width) % width);
  };
  const Vec2 shift{std::remainder(top.x + peak_offset(near(-1, 0), peak, near(1, 0)), width),
                   std::remainder(top.y + peak_offset(near(0, -1), peak, near(0, 1)), height)};
  const auto motion_of = [&](Vec2 pixels) { return Pose{{pixels.x * plane.pixel.x, -pixels.y * plane.pixel.y}, {}}; };
  const auto agreement = [&](Vec2 pixels) {
    return alignment_significance(earlier.values, later.values, plane, motion_of(pixels));
  };
  // The transform wraps round, so 70% one way looks like 30% the other. Only the overlap can tell them apart.
  Vec2 best = shift;
  if (std::abs(shift.x) > 0.1 * width) {
    const Vec2 other{shift.x - std::copysign(width, shift.x), shift.y};
    if (agreement(other) > agreement(best)) best = other;
  }
  if (std::abs(shift.y) > 0.1 * height) {
    const Vec2 other{shift.x, shift.y - std::copysign(height, shift.y)};
    if (agreement(other) > agreement(best)) best = other;
  }
  // Noise moves a peak a pixel wide by about the inverse of its prominence.
  const double deviation = std::hypot(1.5 / found->prominence, 0.03);
  return PoseEstimate{motion_of(best),
                      (deviation * Eigen::Vector3d(plane.pixel.x, plane.pixel.y, 0)).cwiseAbs2().asDiagonal()};
}

}  // namespace driftlab::sonar
