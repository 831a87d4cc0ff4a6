#include "driftlab/sonar/frame_survey.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/sonar/geometry/foreshortening.hpp"
#include "driftlab/sonar/registration/burnt_in.hpp"
#include "driftlab/sonar/registration/sonar_filter.hpp"

namespace driftlab::sonar {
namespace {

constexpr int kShortestReducedSide = 16;
constexpr double kMostReducedPixels = 2.2e6;
constexpr double kLeastClearShare = 0.02;

int checked_reduction(const io::FrameSequence& sequence, int asked) {
  const int reduction = asked > 0 ? asked : usual_reduction(sequence.width, sequence.height);
  const int width = sequence.width / reduction;
  const int height = sequence.height / reduction;
  if (std::min(width, height) < kShortestReducedSide || 1.0 * width * height > kMostReducedPixels) {
    throw InputError(
        "parameter reduction",
        fmt::format("it leaves frames of {}×{}, and they need {} pixels a side and at most {} million in all", width,
                    height, kShortestReducedSide, kMostReducedPixels / 1e6),
        "Set it to 0, which chooses for you");
  }
  return reduction;
}

/// Whether a display was paused between them.
bool are_copies(const Image& a, const Image& b) {
  double apart = 0;
  double detail = 0;
  for (std::size_t i = 1; i < a.pixels.size(); i += 7) {
    apart += std::abs(a.pixels[i] - b.pixels[i]);
    detail += std::abs(a.pixels[i] - a.pixels[i - 1]);
  }
  return apart <= 0.1 * detail;
}

/// Frames from all over the sequence, each of which shows something new. Throws InputError if under two do.
std::vector<Image> sample_frames(const io::FrameSequence& sequence) {
  const std::size_t wanted = !sequence.has_overlay ? 6 : 1.0 * sequence.width * sequence.height < 3e6 ? 12 : 4;
  std::vector<Image> frames;
  std::optional<io::BrokenImage> broken;
  bool copies = false;
  const auto look_at = [&](std::size_t index) {
    try {
      Image frame = sequence.read(index);
      if (is_blank(frame, ByteImage(frame.width, frame.height))) return;
      const bool copy = !frames.empty() && are_copies(frames.back(), frame);
      copies = copies || copy;
      if (!copy) frames.push_back(std::move(frame));
    } catch (const io::BrokenImage& error) {
      if (!broken) broken = error;
    }
  };
  // If the first look finds too little, a second and closer one is taken.
  for (const std::size_t looks : {wanted, 5 * wanted}) {
    frames.clear();
    for (const std::size_t i : spread_indices(sequence.size(), looks)) {
      if (frames.size() < wanted) look_at(i);
    }
    if (3 * frames.size() > wanted || sequence.size() <= looks) break;
  }
  if (frames.size() >= 2) return frames;
  if (copies)
    throw InputError(sequence.place, "the frames are all alike", "Load frames between which the seabed has moved");
  if (broken) throw io::BrokenImage(*broken);
  throw InputError(sequence.place, frames.empty() ? "the frames are blank" : "all frames but one are blank",
                   "Load at least two that show the seabed");
}

std::vector<Image> viewed(const std::vector<Image>& frames, const FrameView& view) {
  std::vector<Image> images;
  images.reserve(frames.size());
  for (const Image& frame : frames) images.push_back(view(frame));
  return images;
}

double clear_share(const ByteImage& mask) {
  return static_cast<double>(std::count(mask.pixels.begin(), mask.pixels.end(), kSeabed)) /
         static_cast<double>(mask.pixels.size());
}

/// A sonar that hardly moves sees the same detail in every frame, which is not lettering.
ByteImage direct_mask(const std::vector<Image>& images, const std::optional<Fan>& fan, bool mask_burnt_in) {
  ByteImage outside(images[0].width, images[0].height);
  for (int y = 0; fan && y < outside.height; ++y) {
    for (int x = 0; x < outside.width; ++x) outside.at(x, y) = fan->holds({1.0 * x, 1.0 * y}, 2) ? kSeabed : kOutside;
  }
  if (!mask_burnt_in) return outside;
  ByteImage mask = outside;
  for (const auto find : {burnt_in_mask, unchanging_mask}) {
    const ByteImage found = find(images);
    std::transform(outside.pixels.begin(), outside.pixels.end(), found.pixels.begin(), mask.pixels.begin(),
                   [](std::uint8_t first, std::uint8_t second) { return first != kSeabed ? first : second; });
    if (clear_share(mask) > 0.85 * clear_share(outside)) break;
  }
  return mask;
}

/// Whether a few pairs of frames show a display that scrolls along one of its axes, and never turns. Polar frames
/// slide sideways as the sonar turns, which is no scroll.
bool scrolls(const io::FrameSequence& sequence, const FrameView& view, const SonarMatcher& matcher, bool may_be_polar) {
  const auto frame = [&](std::size_t index) { return matcher.prepare(view(sequence.read(index))); };
  // 2 for a clear scroll, 1 for a faint one, -2 for another motion, and 0 for none.
  const auto vote = [&](std::size_t first) {
    const SonarFrame earlier = frame(first);
    for (std::size_t gap = 1; first + gap < sequence.size() && gap <= 64; gap *= 4) {
      const Registration found = matcher.match(earlier, frame(first + gap), MatchMethod::kSift);
      if (!found.earlier_from_later) return 0;
      const auto [shift, turn] = found.earlier_from_later->mean;
      const auto [across, along] =
          std::minmax({std::abs(shift.x / view.plane().pixel.x), std::abs(shift.y / view.plane().pixel.y)});
      const bool sideways = std::abs(shift.x / view.plane().pixel.x) > 1.5;
      if (across > 1.5 || (sideways && may_be_polar) || std::abs(turn.radians()) > kDegree) return -2;
      if (along > 2.5) return found.significance > 8 || found.inliers.size() > 8 ? 2 : 1;
    }
    return 0;
  };
  int votes = 0;
  std::size_t asked = 0;
  for (const std::size_t first : spread_indices(sequence.size() - 1, 5)) {
    try {
      votes += vote(first);
      ++asked;
    } catch (const io::BrokenImage&) {
      continue;  // It is reported when its turn comes.
    }
    if (std::abs(votes) >= 4) break;
  }
  return votes >= (asked <= 2 ? 1 : 2);
}

FrameSurvey survey_of(FrameView view, const std::vector<Image>& images, ByteImage mask) {
  FrameSurvey survey{std::move(view), std::move(mask)};
  survey.tone = survey.mosaic_tone = ToneCurve::fitted(images, survey.mask);
  if (!survey.direct()) return survey;
  const FixedPattern pattern(survey.view.fan(), survey.mask);
  std::vector<Image> even;
  for (const std::size_t i : spread_indices(images.size(), 3)) even.push_back(even_echoes(pattern.removed(images[i])));
  survey.mosaic_tone = ToneCurve::fitted(even, survey.mask);
  return survey;
}

FrameSurvey survey_patches(io::FrameSequence sequence, const std::vector<Image>& images, int reduction, bool masks) {
  const FrameView view(sequence, Geometry::kPlane, reduction);
  const ByteImage mask = direct_mask(images, {}, masks);
  if (sequence.plane.pixel.x != sequence.plane.pixel.y || clear_share(mask) < kLeastClearShare)
    return survey_of(view, images, mask);
  const FixedPattern pattern({}, mask);
  const auto level = [&](std::size_t index) {
    try {
      return pattern.removed(view(sequence.read(index)));
    } catch (const io::BrokenImage&) {
      return Image{};
    }
  };
  const double stretch = find_foreshortening(sequence.size(), level, mask, view.plane());
  sequence.plane.pixel.y *= stretch;
  FrameSurvey survey = survey_of({sequence, Geometry::kPlane, reduction}, images, mask);
  survey.foreshortening = stretch;
  if (stretch != 1) {
    survey.warnings.push_back(fmt::format(
        "The picture turns as one piece only if a row is {:.2f} times as high as a column is wide, as when a sonar "
        "looks "
        "down at a slant. That was used. To overrule it, set metres_per_pixel_along and metres_per_pixel_across.",
        stretch));
  }
  return survey;
}

/// Of frames that show no fan.
FrameSurvey survey_rectangles(const io::FrameSequence& sequence, const std::vector<Image>& samples, Geometry geometry,
                              const SonarOptions& options, bool masks) {
  const int reduction = checked_reduction(sequence, options.reduction);
  const FrameView view(sequence, Geometry::kScrolling, reduction);
  const std::vector<Image> images = viewed(samples, view);
  ByteImage mask = masks ? burnt_in_mask(images) : ByteImage(images[0].width, images[0].height);
  if (geometry == Geometry::kAuto && clear_share(mask) >= kLeastClearShare) {
    // The user's own choices, such as to leave out the refinement, are for the run and not for this question.
    const SonarMatcher matcher({.features = {.upright = true}, .fall_back = true}, view.plane(), mask);
    geometry =
        scrolls(sequence, view, matcher, looks_polar(samples).has_value()) ? Geometry::kScrolling : Geometry::kPlane;
  }
  if (geometry == Geometry::kPlane) return survey_patches(sequence, images, reduction, masks);
  FrameSurvey survey = survey_of(view, images, std::move(mask));
  if (masks) survey.changing = changing_pixels(images);
  return survey;
}

}  // namespace

FrameSurvey survey_frames(const io::FrameSequence& sequence, const GeometryOptions& geometry,
                          const SonarOptions& options, bool mask_burnt_in) {
  const std::vector<Image> samples = sample_frames(sequence);
  const bool masks = mask_burnt_in && sequence.has_overlay;
  std::vector<std::string> warnings;
  const auto view =
      sequence.scrolls ? std::nullopt : forward_view(sequence, samples, geometry, options.reduction, warnings);
  const std::vector<Image> images = view ? viewed(samples, *view) : std::vector<Image>{};
  FrameSurvey survey =
      view ? survey_of(*view, images, direct_mask(images, view->fan(), masks))
           : survey_rectangles(sequence, samples, sequence.scrolls ? Geometry::kScrolling : geometry.geometry, options,
                               masks);
  if (clear_share(survey.mask) < kLeastClearShare) {
    throw InputError(sequence.place,
                     view ? "the fan holds almost nothing that changes"
                          : "the frames are nearly all alike, so everything in them looks burnt in",
                     view ? "Check apex, near_range and far_range, or set mask_burnt_in to false"
                          : "Load frames between which the seabed has moved, or set mask_burnt_in to false");
  }
  const bool uneven = sequence.uneven_widths || sequence.uneven_heights;
  if (!view && geometry.geometry == Geometry::kAuto && survey.direct() && (uneven || looks_polar(samples))) {
    warnings.emplace_back(
        "The frames look polar: a line for each beam, and one for each range. If they are, a turn is misread as a step "
        "sideways. Set geometry to polar, and field_of_view to the sonar's, in degrees.");
  }
  survey.warnings.insert(survey.warnings.end(), warnings.begin(), warnings.end());
  return survey;
}

Image even_echoes(const Image& flat) {
  Image echoes = flat;
  // FixedPattern added the usual echo before it took the logarithm.
  for (float& pixel : echoes.pixels) pixel = std::max(std::exp(pixel) - 0.5F, 0.01F);
  return echoes;
}

}  // namespace driftlab::sonar
