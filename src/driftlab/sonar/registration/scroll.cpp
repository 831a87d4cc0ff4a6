#include "driftlab/sonar/registration/scroll.hpp"

#include "driftlab/core/simd.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// Of the tracked correlation, in standard errors.
constexpr double kSureScroll = 10;

double dot_of(const float* a, const float* b, int count) {
  // Four sums, so that an addition need not wait for the one before.
  std::array sums{simd::all(0), simd::all(0), simd::all(0), simd::all(0)};
  const int lanes = simd::kLanes;
  for (int i = 0; i + 4 * lanes <= count; i += 4 * lanes) {
    const auto product = [&](int k) { return simd::load(a + i + k * lanes) * simd::load(b + i + k * lanes); };
    sums = {sums[0] + product(0), sums[1] + product(1), sums[2] + product(2), sums[3] + product(3)};
  }
  return simd::sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/// Pearson's correlation of two images at each number of rows by which the picture may have moved down.
class ScrollScores {
 public:
  ScrollScores(const Image& earlier, const Image& later, int lowest, int highest) : lowest_(lowest) {
    const auto energies = [](const Image& image) {
      std::vector<double> sums{0};
      sums.reserve(image.height + 1);
      for (int y = 0; y < image.height; ++y)
        sums.push_back(sums.back() + dot_of(&image.at(0, y), &image.at(0, y), image.width));
      return sums;
    };
    const std::vector<double> of_earlier = energies(earlier);
    const std::vector<double> of_later = energies(later);
    for (int rows = lowest; rows <= highest; ++rows) {
      const int first = std::max(-rows, 0);
      const int count = earlier.height - std::abs(rows);
      const double product = dot_of(&earlier.at(0, first), &later.at(0, first + rows), count * earlier.width);
      scores_.push_back(product / std::sqrt((of_earlier[first + count] - of_earlier[first]) *
                                                (of_later[first + rows + count] - of_later[first + rows]) +
                                            1e-30));
    }
  }

  [[nodiscard]] int best() const {
    return lowest_ + static_cast<int>(std::max_element(scores_.begin(), scores_.end()) - scores_.begin());
  }
  [[nodiscard]] double at(int rows) const {
    return scores_[std::clamp<std::ptrdiff_t>(rows - lowest_, 0, std::ssize(scores_) - 1)];
  }
  /// The highest that is more than `apart` rows from the best.
  [[nodiscard]] double next_best(int apart) const {
    const int peak = best() - lowest_;
    double highest = 0;
    for (int i = 0; i < std::ssize(scores_); ++i)
      highest = std::max(highest, std::abs(i - peak) > apart ? scores_[i] : 0);
    return highest;
  }
  /// Where the parabola through the best and the scores `apart` rows to either side of it peaks.
  [[nodiscard]] double peak(int apart) const {
    const int rows = best();
    const double before = at(rows - apart);
    const double after = at(rows + apart);
    return rows + apart * (before - after) / (2 * (before + after - 2 * at(rows)) - 1e-12);
  }

 private:
  int lowest_;
  std::vector<double> scores_;
};

/// The logarithm of blocks of four pixels. NaN under lettering.
vision::Floats water_levels(const Image& image, const ByteImage& mask) {
  const vision::Floats echoes = vision::as_mat(image);
  // The water is masked too, as it never changes, but only the lettering is bright.
  const vision::Floats smooth = vision::box_mean(echoes, {9, 9});
  cv::Mat lettering = (vision::as_mat(mask) != 0) & (smooth > 0.7 * cv::mean(echoes)[0]);
  cv::dilate(lettering, lettering, cv::Mat::ones(5, 9, CV_8U));
  const vision::Floats weights = vision::weights_of(vision::to_raster<std::uint8_t>(lettering));
  const cv::Size block(4, 1);
  const vision::Floats counts = vision::block_means(weights, block);
  vision::Floats levels = vision::masked_mean(vision::block_means(echoes.mul(weights), block), counts, {1, 11});
  cv::log(levels + (0.3 * cv::mean(echoes)[0] + 1e-30), levels);
  return levels.setTo(NAN, counts < 0.99);
}

/// The mean squared difference between two such images, at one scroll.
double level_misfit(const vision::Floats& earlier, const vision::Floats& later, int rows) {
  double sum = 0;
  double count = 1;
  for (int y = std::max(-rows, 0); y < std::min(earlier.rows, earlier.rows - rows); ++y) {
    double squares = 0;
    double total = 0;
    int used = 0;
    for (int x = 0; x < earlier.cols; ++x) {
      const double difference = earlier(y, x) - later(y + rows, x);
      if (std::isnan(difference)) continue;
      squares += square(difference);
      total += difference;
      ++used;
    }
    if (2 * used < earlier.cols) continue;
    sum += squares - square(total) / used;  // A row's gain is its own.
    count += used;
  }
  return count > 8 * earlier.cols ? sum / count : HUGE_VAL;
}

}  // namespace

std::optional<Alignment> find_scroll(const Texture& earlier, const Texture& later, const ImagePlane& plane) {
  const int most = earlier.coarse.height / 2;
  const ScrollScores coarse(earlier.coarse, later.coarse, -most, most);
  if (coarse.at(coarse.best()) < 2 * coarse.next_best(3)) return std::nullopt;
  const auto rough = static_cast<int>(std::lround(Texture::kCoarser * coarse.peak(1)));
  const ScrollScores fine(earlier.values, later.values, rough - 2, rough + 2);
  const Alignment aligned = align(earlier.values, later.values, plane, {{0, fine.peak(1) * plane.pixel.y}, {}});
  return aligned.significance >= kSureScroll ? std::optional(aligned) : std::nullopt;
}

std::optional<PoseEstimate> scroll_by_first_echo(const Image& earlier, const Image& later, const ByteImage& mask,
                                                 const ImagePlane& plane) {
  const vision::Floats before = water_levels(earlier, mask);
  const vision::Floats after = water_levels(later, mask);
  const int most = earlier.height / 2;
  std::vector<double> misfits;
  for (int rows = -most; rows <= most; ++rows) misfits.push_back(level_misfit(before, after, rows));
  const auto best = std::min_element(misfits.begin(), misfits.end());
  const int reach = std::max(earlier.height / 8, 4);
  if (best - misfits.begin() < reach || misfits.end() - best <= reach) return std::nullopt;
  // It has to be the one deep valley.
  for (auto other = misfits.begin(); other != misfits.end(); ++other) {
    if (std::abs(other - best) >= reach && !(*other > 1.2 * *best)) return std::nullopt;
  }
  // The least-squares parabola through the valley.
  double slope = 0;
  double bend = 0;
  const double mean_square = reach * (reach + 1) / 3.0;
  Vec2 norms;
  for (int i = -reach; i <= reach; ++i) {
    slope += i * best[i];
    bend += (i * i - mean_square) * best[i];
    norms = norms + Vec2{1.0 * i * i, square(i * i - mean_square)};
  }
  const double rows = static_cast<double>(best - misfits.begin() - most) - slope / norms.x / (2 * bend / norms.y);
  if (!(std::abs(rows) > 3 && std::abs(rows) < most)) return std::nullopt;
  const double deviation = reach / 8.0;
  return PoseEstimate{{{0, rows * plane.pixel.y}, {}},
                      Eigen::Vector3d(0.1 * plane.pixel.x, deviation * plane.pixel.y, 0).cwiseAbs2().asDiagonal()};
}

}  // namespace driftlab::sonar
