#include "driftlab/sonar/direct/rotation_search.hpp"

#include "driftlab/sonar/direct/overlap.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// Cells by which one angle moves a cell at the band's radius from the next.
constexpr double kAngleStep = 1.1;
constexpr int kPeaksAnAngle = 3;
/// Cells within which two peaks are one.
constexpr int kSamePeak = 3;

struct SearchPeak {
  Pose motion;
  double score = 0;
};

/// The bands are drawn about their centroids, on a canvas so large that only slight overlaps wrap round.
class Correlator {
 public:
  Correlator(const Band& earlier, const Band& later, Angle turn, double reach) : earlier_(&earlier), later_(&later) {
    const double wide = later.values.width;
    const double high = later.values.height;
    const double sine = std::sin(std::min(std::abs(std::remainder(turn.radians(), kPi)) + reach, kPi / 2));
    const auto side = [&](double own, double along, double across) {
      const double turned = std::min(along + across * sine, 1.1 * std::max(along, across));
      return 2 * cv::getOptimalDFTSize(static_cast<int>(std::max({own, turned, 0.72 * (own + turned)}) / 2) + 1);
    };
    size_ = {side(earlier.values.width, wide, high), side(earlier.values.height, high, wide)};
    plane_ = {{size_.width / 2.0, size_.height / 2.0}, earlier.plane.pixel};
    const Image fixed = drawn(earlier, {});
    values_ = spectrum_of(vision::as_mat(fixed));
    seen_ = spectrum_of(seen_in(fixed));
  }

  /// Adds the best shifts at one angle. The overlap's area changes slowly with the angle, and need not be found anew.
  void add_peaks(Angle turn, bool new_areas, std::vector<SearchPeak>& peaks) {
    const Image turned = drawn(*later_, turn);
    if (new_areas) {
      const double least = 0.25 * std::min(earlier_->area, later_->area);
      cv::sqrt(cv::max(correlated(seen_, seen_in(turned)), least), root_areas_);
    }
    vision::Floats scores = correlated(values_, vision::as_mat(turned)) / root_areas_;
    for (int i = 0; i < kPeaksAnAngle; ++i) {
      const auto* highest = std::max_element(scores[0], scores[0] + scores.total());
      const auto index = static_cast<int>(highest - scores[0]);
      const cv::Point place(index % size_.width, index / size_.width);
      const Vec2 shift{std::remainder(place.x, size_.width), -std::remainder(place.y, size_.height)};
      peaks.push_back(
          {Pose{earlier_->centroid + shift * earlier_->cell(), turn} * Pose{later_->centroid * -1, {}}, *highest});
      for (int y = -kSamePeak; y <= kSamePeak; ++y) {
        for (int x = -kSamePeak; x <= kSamePeak; ++x)
          scores((place.y + y + size_.height) % size_.height, (place.x + x + size_.width) % size_.width) = 0;
      }
    }
  }

 private:
  [[nodiscard]] Image drawn(const Band& band, Angle turn) const {
    return warped_band(band, Pose{{}, turn} * Pose{band.centroid * -1, {}}, plane_, size_.width, size_.height);
  }
  static vision::Floats seen_in(const Image& values) {
    vision::Floats seen;
    cv::Mat(vision::as_mat(values) != 0).convertTo(seen, CV_32F, 1.0 / 255);
    return seen;
  }
  static cv::Mat spectrum_of(const vision::Floats& values) {
    cv::Mat spectrum;
    cv::dft(values, spectrum);
    return spectrum;
  }
  static vision::Floats correlated(const cv::Mat& spectrum, const vision::Floats& values) {
    cv::Mat product;
    cv::mulSpectrums(spectrum, spectrum_of(values), product, 0, /*conjB=*/true);
    vision::Floats surface;
    cv::idft(product, surface, cv::DFT_REAL_OUTPUT | cv::DFT_SCALE);
    return surface;
  }

  const Band* earlier_;
  const Band* later_;
  cv::Size size_;
  ImagePlane plane_;
  cv::Mat values_;
  cv::Mat seen_;
  vision::Floats root_areas_;
};

}  // namespace

std::vector<Pose> search_rotations(const Band& earlier, const Band& later, Angle turn, double reach, std::size_t most) {
  Correlator correlator(earlier, later, turn, reach);
  const double step = kAngleStep * later.cell() / later.radius;
  const int each_way = static_cast<int>(std::ceil(reach / step));
  std::vector<SearchPeak> peaks;
  for (int i = -each_way; i <= each_way; ++i) correlator.add_peaks(turn + i * step, (i + each_way) % 6 == 0, peaks);
  std::stable_sort(peaks.begin(), peaks.end(), [](const auto& a, const auto& b) { return a.score > b.score; });

  std::vector<Pose> motions;
  for (const SearchPeak& peak : peaks) {
    const auto same = [&](const Pose& kept) {
      return std::hypot((kept * later.centroid - peak.motion * later.centroid).norm(),
                        (kept.heading - peak.motion.heading) * later.radius) < kSamePeak * later.cell();
    };
    if (motions.size() < most && std::none_of(motions.begin(), motions.end(), same)) motions.push_back(peak.motion);
  }
  return motions;
}

}  // namespace driftlab::sonar
