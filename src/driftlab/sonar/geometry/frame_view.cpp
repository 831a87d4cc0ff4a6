#include "driftlab/sonar/geometry/frame_view.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/sonar/registration/sonar_filter.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// Inside a fan, as it is matched.
constexpr double kFanPixels = 115'000;

FrameView polar_view(const io::FrameSequence& sequence, const std::vector<Image>& samples,
                     const GeometryOptions& options, std::vector<std::string>& warnings) {
  const auto& recorded = sequence.beams;
  if (options.opening == 0 && !recorded) {
    throw InputError("parameter field_of_view", "polar frames do not show how wide the sonar looks",
                     "Give its horizontal field of view in degrees, from its data sheet");
  }
  // The number of beams never changes, so frames of several widths have their range across.
  const RangeAxis axis = options.range_axis.value_or(recorded                  ? RangeAxis::kUp
                                                     : sequence.uneven_widths  ? RangeAxis::kRight
                                                     : sequence.uneven_heights ? RangeAxis::kUp
                                                                               : likely_range_axis(samples));
  if (!options.range_axis && axis != RangeAxis::kUp) {
    warnings.emplace_back(
        "Range was taken to grow to the right, with the left beam in the top row. If the fan looks wrong, set "
        "range_axis and mirrored.");
  }
  const bool sideways = axis == RangeAxis::kRight || axis == RangeAxis::kLeft;
  const bool own_beams = recorded && options.opening == 0 && !sideways;
  const double opening = options.opening > 0 ? options.opening : recorded->bearings.front() - recorded->bearings.back();
  return {sequence,
          own_beams ? recorded->bearings : io::even_bearings(sideways ? sequence.height : sequence.width, opening),
          recorded && options.near == 0 ? recorded->near : options.near, axis, options.mirrored};
}

/// With what the user has said in place of what was found.
Fan overruled(Fan fan, const GeometryOptions& options, double pixel) {
  if (options.apex) fan.apex = *options.apex;
  if (options.near > 0) fan.near = options.near / pixel;
  if (options.far > 0) fan.far = options.far / pixel;
  if (options.opening > 0) fan.opening = options.opening;
  if (fan.near + 16 > fan.far) {
    throw InputError("parameter near_range", "it leaves under 16 pixels before the far range",
                     "Lower it, or raise far_range; 0 finds either from the frames");
  }
  return fan;
}

}  // namespace

FrameView::FrameView(const io::FrameSequence& sequence, Geometry geometry, int reduction)
    : geometry_(geometry), reduction_(reduction), plane_(sequence.plane.reduced(reduction)) {}

FrameView::FrameView(const io::FrameSequence& sequence, const Fan& fan, int reduction) : geometry_(Geometry::kFan) {
  const double area =
      std::min(fan.opening / 2 * (square(fan.far) - square(fan.near)), 1.0 * sequence.width * sequence.height);
  const double most = std::min(sequence.width, sequence.height) / 16.0;
  reduction_ = std::clamp(reduction > 0 ? reduction : std::sqrt(area / kFanPixels), 1.0, most);
  fan_ = fan.reduced(reduction_);
  plane_ = {fan_->apex, sequence.plane.pixel * reduction_};
}

FrameView::FrameView(const io::FrameSequence& sequence, const std::vector<double>& bearings, double near,
                     RangeAxis axis, bool mirrored)
    : geometry_(Geometry::kPolar), axis_(axis), mirrored_(mirrored) {
  const int rows = axis == RangeAxis::kRight || axis == RangeAxis::kLeft ? sequence.width : sequence.height;
  const double row = sequence.plane.pixel.y;
  if (near / row > 20.0 * rows) {
    throw InputError("parameter near_range", "it is over twenty times the depth of a frame",
                     "Give it in metres if there is a scale, and else in rows");
  }
  drawing_ = std::make_shared<const FanDrawing>(bearings, rows, near / row, kFanPixels);
  reduction_ = drawing_->rows_per_pixel();
  fan_ = drawing_->fan();
  plane_ = {fan_->apex, Vec2{row, row} * reduction_};
}

Image FrameView::operator()(const Image& frame) const {
  if (drawing_) {
    Image polar = upright(frame, axis_);
    for (int y = 0; mirrored_ && y < polar.height; ++y) std::reverse(polar.row(y).begin(), polar.row(y).end());
    return (*drawing_)(polar);
  }
  if (!fan_) return reduced(frame, static_cast<int>(reduction_));
  vision::Floats small;
  cv::resize(vision::as_mat(frame), small, {}, 1 / reduction_, 1 / reduction_, cv::INTER_AREA);
  return vision::to_raster<float>(small);
}

std::optional<FrameView> forward_view(const io::FrameSequence& sequence, const std::vector<Image>& samples,
                                      const GeometryOptions& options, int reduction,
                                      std::vector<std::string>& warnings) {
  if (options.geometry == Geometry::kPolar || sequence.beams) return polar_view(sequence, samples, options, warnings);
  if (options.geometry != Geometry::kAuto && options.geometry != Geometry::kFan) return std::nullopt;
  std::optional<Fan> fan = find_fan(samples);
  if (!fan && (options.geometry == Geometry::kFan || options.apex)) {
    const Vec2 apex = options.apex.value_or(Vec2{(sequence.width - 1) / 2.0, sequence.height - 1.0});
    const Vec2 farthest{std::max(apex.x, sequence.width - apex.x), std::max(apex.y, sequence.height - apex.y)};
    fan = {apex, 0, farthest.norm(), kPi, Angle(apex.y < sequence.height / 4.0 ? -kPi / 2 : kPi / 2)};
    if (!options.apex) {
      warnings.emplace_back(
          "No fan's outline was found, so the sonar was put in the middle of the bottom edge. Drag it to its place in "
          "the Geometry tab, or set apex.");
    }
  }
  if (!fan) return std::nullopt;
  return FrameView(sequence, overruled(*fan, options, sequence.plane.pixel.y), reduction);
}

}  // namespace driftlab::sonar
