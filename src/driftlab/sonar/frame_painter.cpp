#include "driftlab/sonar/frame_painter.hpp"

#include "driftlab/sonar/registration/sonar_filter.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

/// They fade towards the mask's edge, so that no frame's outline shows.
ByteImage feathered(const ByteImage& mask) {
  const vision::Floats clear = vision::weights_of(mask);
  vision::Floats near;
  const int side = std::max(mask.width, mask.height) / 24 * 2 + 1;
  cv::blur(clear, near, {side, side}, {-1, -1}, cv::BORDER_CONSTANT);
  const vision::Floats inside = cv::max(2 * near - 1, 0);
  return vision::to_raster<std::uint8_t>(vision::Floats(254 * inside.mul(inside) + 1).mul(clear));
}

/// The image as the pixels that change show it, and the least weight wherever enough of them are near a masked one.
std::pair<Image, ByteImage> between_strokes(const Image& image, const FrameSurvey& survey) {
  const vision::Floats changing = 1 - vision::weights_of(survey.changing);
  const cv::Size window(9, 9);
  const cv::Mat filled = (vision::box_mean(changing, window) > 0.02) & (vision::as_mat(survey.mask) == kBurntIn);
  return {vision::to_raster<float>(vision::masked_mean(vision::as_mat(image).mul(changing), changing, window)),
          vision::to_raster<std::uint8_t>(filled & 1)};
}

}  // namespace

FramePainter::FramePainter(const FrameSurvey& survey, double cell)
    : survey_(&survey),
      weights_(survey.direct() ? feathered(survey.mask) : Mosaic::weights_for(survey.mask)),
      mosaic_(cell, survey.mosaic_tone, survey.direct() ? Mosaic::kEveryLook : Mosaic::kFewLooks) {}

void FramePainter::paint(const SonarFrame& frame, const Pose& pose, std::size_t index, bool end) {
  const ImagePlane& plane = survey_->view.plane();
  const auto stamp = static_cast<std::uint32_t>(index);
  const double height = frame.original.height;
  if (frame.blank()) return;
  if (latest_ && !end) {
    const double moved =
        plane.pixels_in(pose.position - latest_->position) + std::abs(pose.heading - latest_->heading) * height;
    if (moved < height / (survey_->direct() ? 30 : 12)) return;
  }
  latest_ = pose;
  if (survey_->direct()) {
    mosaic_.paint(even_echoes(frame.flat), weights_, plane, pose, stamp);
    return;
  }
  mosaic_.paint(frame.original, weights_, plane, pose, stamp);
  if (end && !survey_->changing.empty()) {
    const auto [image, weights] = between_strokes(frame.original, *survey_);
    mosaic_.paint(image, weights, plane, pose, stamp);
  }
}

}  // namespace driftlab::sonar
