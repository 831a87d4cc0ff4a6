#include "driftlab/sonar/geometry/polar.hpp"

#include "driftlab/core/statistics.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// Where a bearing lies among the beams, counted from the middle of the first.
double beam_at(const std::vector<double>& bearings, double bearing) {
  const auto after = std::lower_bound(bearings.begin() + 1, bearings.end() - 1, bearing, std::greater<>());
  return static_cast<double>(after - bearings.begin()) - (bearing - *after) / std::max(after[-1] - *after, 1e-9);
}

/// A frame's mean level in each of a few strips of columns, or of rows, over its mean.
vision::Floats strip_levels(const Image& frame, bool of_columns) {
  constexpr int kStrips = 24;
  vision::Floats strips;
  cv::resize(vision::as_mat(frame), strips, of_columns ? cv::Size(kStrips, 1) : cv::Size(1, kStrips), 0, 0,
             cv::INTER_AREA);
  return strips.reshape(1, 1) / (cv::mean(strips)[0] + 1e-30);
}

/// How the frames are lit along one axis.
struct Lighting {
  double steady = 0;    ///< the deviation of what all frames share
  double changing = 0;  ///< and of the rest
  double lopsided = 0;  ///< and of what the shared curve has over its mirror image
};

Lighting lighting_of(const std::vector<Image>& frames, bool of_columns) {
  std::vector<vision::Floats> levels;
  levels.reserve(frames.size());
  for (const Image& frame : frames) levels.push_back(strip_levels(frame, of_columns));
  const auto count = static_cast<double>(levels.size());
  vision::Floats mean(levels[0].size(), 0.0F);
  for (const vision::Floats& level : levels) mean += level / count;
  const auto deviation = [](const vision::Floats& values) { return cv::norm(values) / std::sqrt(values.cols); };
  Lighting lighting{deviation(mean - 1)};
  for (const vision::Floats& level : levels) lighting.changing += deviation(level - mean) / (count - 1);
  vision::Floats mirrored;
  cv::flip(mean, mirrored, 1);
  lighting.lopsided = deviation(mean - mirrored) / 2;
  return lighting;
}

}  // namespace

Image upright(const Image& frame, RangeAxis axis) {
  if (axis == RangeAxis::kUp) return frame;
  vision::Floats turned;
  if (axis == RangeAxis::kDown) {
    cv::flip(vision::as_mat(frame), turned, 0);
  } else {
    cv::rotate(vision::as_mat(frame), turned,
               axis == RangeAxis::kRight ? cv::ROTATE_90_COUNTERCLOCKWISE : cv::ROTATE_90_CLOCKWISE);
  }
  return vision::to_raster<float>(turned);
}

FanDrawing::FanDrawing(const std::vector<double>& bearings, int rows, double near, double pixels) {
  const auto count = static_cast<double>(bearings.size());
  const double opening = std::min((bearings.front() - bearings.back()) * count / (count - 1), kTwoPi);
  const double far = near + rows;
  rows_per_pixel_ = std::max({std::sqrt(opening / 2 * (square(far) - square(near)) / pixels), far / 4000, 1.0});
  fan_ = {{},
          near / rows_per_pixel_,
          far / rows_per_pixel_,
          opening,
          Angle(kPi / 2 + (bearings.front() + bearings.back()) / 2)};
  Box box;
  for (const Vec2 point : fan_.outline()) box.include(point);
  fan_.apex = box.low * -1;
  rows_ = std::max(static_cast<int>(rows / rows_per_pixel_), 2);
  beams_ = std::clamp(static_cast<int>(opening * fan_.far), 2, static_cast<int>(count));

  sources_ = {static_cast<int>(box.size().x) + 2, static_cast<int>(box.size().y) + 2, {NAN, NAN}};
  for (int y = 0; y < sources_.height; ++y) {
    for (int x = 0; x < sources_.width; ++x) {
      const Vec2 pixel{static_cast<double>(x), static_cast<double>(y)};
      if (!fan_.holds(pixel)) continue;
      const double beam = beam_at(bearings, fan_.bearing_of(pixel) + fan_.axis.radians() - kPi / 2);
      sources_.at(x, y) = {(beam + 0.5) * beams_ / count - 0.5,
                           (fan_.far - fan_.range_of(pixel)) / (fan_.far - fan_.near) * rows_ - 0.5};
    }
  }
}

Image FanDrawing::operator()(const Image& polar) const {
  Image thinned(beams_, rows_);
  cv::resize(vision::as_mat(polar), vision::as_mat(thinned), {beams_, rows_}, 0, 0, cv::INTER_AREA);
  Image drawn(sources_.width, sources_.height);
  std::transform(sources_.pixels.begin(), sources_.pixels.end(), drawn.pixels.begin(),
                 [&](Vec2 source) { return std::isnan(source.x) ? 0 : thinned.sample(source); });
  return drawn;
}

RangeAxis likely_range_axis(const std::vector<Image>& frames) {
  // A sonar has more ranges than beams, as a rule, and its beams are lit alike to the left and the right.
  const bool sideways =
      frames[0].width > frames[0].height && lighting_of(frames, true).lopsided > lighting_of(frames, false).lopsided;
  return sideways ? RangeAxis::kRight : RangeAxis::kUp;
}

std::optional<RangeAxis> looks_polar(const std::vector<Image>& frames) {
  const auto lit = [&](bool of_columns) {
    const Lighting lighting = lighting_of(frames, of_columns);
    return lighting.steady > 0.1 && lighting.steady > lighting.changing;
  };
  // Beams come in dozens or in powers of two, and there are mostly far more ranges.
  const auto [fewer, more] = std::minmax(frames[0].width, frames[0].height);
  const bool shaped = fewer % 16 == 0 || more % 64 == 0 || more > 1.5 * fewer;
  return shaped && lit(true) && lit(false) ? std::optional(likely_range_axis(frames)) : std::nullopt;
}

}  // namespace driftlab::sonar
