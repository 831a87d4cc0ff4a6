#include "labs/sonar/light_table.hpp"

#include <fmt/core.h>

#include <utility>

#include "driftlab/io/text/text.hpp"
#include "driftlab/sonar/registration/sonar_filter.hpp"

namespace driftlab::sonar_lab {
namespace {

using scene::Role;
using Colours = scene::Picture::Colours;

enum Stage { kRaw, kOriginal, kDimmed, kFiltered, kBurntInVeil, kWaterVeil, kFirstScale };

constexpr int kOctaves = 3;
constexpr std::size_t kMostLines = 32;

/// Places for equal pictures, in the grid that best fills a view of the usual shape.
class Layout {
 public:
  Layout(const std::string& id, const std::string& unit, const sonar::SonarFrame& frame, const ImagePlane& plane,
         int count, int columns = 0, double view_shape = 1.2)
      : pixel_(plane.pixel), size_{frame.original.width * plane.pixel.x, frame.original.height * plane.pixel.y} {
    const auto extent = [&](int across) {
      return std::max(size_.x * across / view_shape, size_.y * std::ceil(1.0 * count / across));
    };
    columns_ = columns > 0 ? columns : extent(1) <= extent(count) ? 1 : count;
    const int rows = (count + columns_ - 1) / columns_;
    // Captions keep their size on screen, so the room for them goes by the size of the whole.
    const double whole = extent(columns_);
    const double caption = whole * (view_shape > 1.5 ? 0.11 : 0.048);
    pitch_ = size_ + Vec2{0.02 * whole, caption};
    world.id = id;
    world.light_table = true;
    world.unit = unit;
    world.low = {0, size_.y - rows * pitch_.y};
    world.high = {(columns_ - 1) * pitch_.x + size_.x, size_.y + caption};
    world.layers.push_back({.role = Role::kFaint});
  }

  [[nodiscard]] Vec2 corner(int place) const {
    const int row = place / columns_;
    return {place % columns_ * pitch_.x, -row * pitch_.y};
  }
  [[nodiscard]] Vec2 at(int place, Vec2 pixel) const {
    return corner(place) + Vec2{(pixel.x + 0.5) * pixel_.x, size_.y - (pixel.y + 0.5) * pixel_.y};
  }
  [[nodiscard]] scene::Picture picture(int place, std::shared_ptr<const ByteImage> levels, Colours colours) const {
    return {std::move(levels), corner(place), corner(place) + size_, colours};
  }
  [[nodiscard]] scene::Ellipse ring(int place, const vision::Keypoint& point, float opacity) const {
    return {at(place, point.position), pixel_ * (0.7 * point.size), 0, {1.25, opacity}};
  }
  void add(int place, std::shared_ptr<const ByteImage> levels, Colours colours, const std::string& caption) {
    world.layers[0].pictures.push_back(picture(place, std::move(levels), colours));
    world.layers[0].markers.push_back(
        {scene::Marker::Shape::kCaption, corner(place) + Vec2{0, size_.y}, 0, 1, caption});
  }

  scene::World world;

 private:
  Vec2 pixel_;
  Vec2 size_;
  Vec2 pitch_;
  int columns_ = 1;
};

/// Transparent where `mask` is not `kind`.
ByteImage only_where(ByteImage levels, const ByteImage& mask, sonar::Masked kind) {
  if (levels.empty()) return {mask.width, mask.height};
  for (std::size_t i = 0; i < mask.pixels.size(); ++i) {
    levels.pixels[i] = mask.pixels[i] == kind ? std::max<std::uint8_t>(levels.pixels[i], 1) : 0;
  }
  return levels;
}

std::string verdict(const sonar::Registration& found) {
  if (!found.earlier_from_later) return "no match";
  if (found.found_by == sonar::MatchMethod::kTracked) return "tracked by correlation";
  if (found.found_by == sonar::MatchMethod::kPhase) return "matched by correlation";
  return fmt::format("{} of {} matches agree", found.inliers.size(), found.matches.size());
}

}  // namespace

LightTable::Levels LightTable::kept(const Key& key, const std::function<ByteImage()>& make) {
  Levels& levels = kept_[key];
  if (!levels) levels = std::make_shared<const ByteImage>(make());
  return levels;
}

void LightTable::keep_only(const sonar::SonarFrame* a, const sonar::SonarFrame* b) {
  std::erase_if(kept_, [&](const auto& entry) { return entry.first.first.get() != a && entry.first.first.get() != b; });
}

LightTable::Levels LightTable::toned(const std::shared_ptr<const sonar::SonarFrame>& frame) {
  keep_only(frame.get(), nullptr);
  return kept({frame, kOriginal}, [&] { return tone_(frame->original); });
}

scene::World LightTable::filter(const std::shared_ptr<const sonar::SonarFrame>& frame,
                                const std::function<Image()>& raw) {
  keep_only(frame.get(), nullptr);
  const int before = raw ? 1 : 0;
  Layout layout("filter", unit_, *frame, plane_, before + 2);
  if (raw) {
    const auto make = [&] {
      const Image image = raw();
      return sonar::ToneCurve::fitted({image}, {image.width, image.height})(image);
    };
    layout.add(0, kept({frame, kRaw}, make), Colours::kSonar, "As recorded");
  }
  layout.add(before, toned(frame), Colours::kSonar, raw ? "With gain and slant-range correction" : "Before");
  layout.add(before + 1,
             kept({frame, kFiltered}, [&] { return only_where(frame->filtered(), frame->mask, sonar::kSeabed); }),
             Colours::kGrey, frame->blank() ? "The frame is blank or broken" : "After: what SIFT sees");
  for (const auto& [name, role, kind, stage] :
       {std::tuple("Burnt in", Role::kSmoothed, sonar::kBurntIn, kBurntInVeil),
        std::tuple("Water column", Role::kEstimate, sonar::kWaterColumn, kWaterVeil)}) {
    const Levels veil = kept({frame, stage}, [&, of = kind] { return only_where(frame->mask, frame->mask, of); });
    layout.world.layers.push_back(
        {.name = name, .role = role, .pictures = {layout.picture(before + 1, veil, Colours::kRole)}});
  }
  return layout.world;
}

scene::World LightTable::scales(const std::shared_ptr<const sonar::SonarFrame>& frame) {
  if (frame->blank()) return filter(frame, {});
  keep_only(frame.get(), nullptr);
  Layout layout("scales", unit_, *frame, plane_, 2 * kOctaves, 2);
  std::vector<vision::ScaleLevel> levels;
  const auto level = [&](int octave) -> const vision::ScaleLevel& {
    if (levels.empty()) levels = vision::scale_space(frame->filtered(), shrink_, kOctaves);
    return levels[octave];
  };
  scene::Layer rings{"Keypoints", Role::kBaseline};
  for (int octave = 0; octave < kOctaves; ++octave) {
    std::size_t count = 0;
    for (const vision::Keypoint& point : frame->features().keypoints) {
      if (std::min(point.octave, kOctaves - 1) != octave) continue;
      rings.ellipses.push_back(layout.ring(2 * octave + 1, point, 0.9F));
      ++count;
    }
    const auto blurred = [&] { return only_where(level(octave).blurred, frame->mask, sonar::kSeabed); };
    const auto difference = [&] { return only_where(level(octave).difference, frame->mask, sonar::kSeabed); };
    layout.add(2 * octave, kept({frame, kFirstScale + 2 * octave}, blurred), Colours::kGrey,
               fmt::format("Octave {}: blur of σ = {:.2g} px", octave + 1, shrink_ * vision::scale_deviation(octave)));
    layout.add(2 * octave + 1, kept({frame, kFirstScale + 2 * octave + 1}, difference), Colours::kGrey,
               fmt::format("Difference: {}", io::counted(count, "keypoint")));
  }
  layout.world.layers.push_back(std::move(rings));
  return layout.world;
}

scene::World LightTable::matches(const sonar::FramePair& pair, bool brief) {
  keep_only(pair.earlier.get(), pair.later.get());
  Layout layout("matches", unit_, *pair.later, plane_, brief ? 1 : 2, 0, brief ? 1.8 : 1.2);
  const sonar::Registration& found = pair.registration;
  const int later = brief ? 0 : 1;
  const auto show = [&](int place, const std::shared_ptr<const sonar::SonarFrame>& frame, const std::string& caption) {
    const auto dimmed = [&] {
      ByteImage levels = tone_(frame->original);
      for (std::uint8_t& level : levels.pixels) level = static_cast<std::uint8_t>(1 + level * 3 / 4);
      return levels;
    };
    layout.add(place, kept({frame, kDimmed}, dimmed), Colours::kGrey, caption);
  };
  scene::Layer keypoints{"Keypoints", Role::kTruth};
  if (brief) {
    show(0, pair.later, fmt::format("{}: {}", name_of_(pair.later_index), verdict(found)));
  } else {
    const auto& from = pair.earlier->features().keypoints;
    const auto& to = pair.later->features().keypoints;
    show(0, pair.earlier, fmt::format("{}: {}", name_of_(pair.earlier_index), io::counted(from.size(), "keypoint")));
    show(1, pair.later,
         fmt::format("{}: {}; {}", name_of_(pair.later_index), io::counted(to.size(), "keypoint"), verdict(found)));
    for (const vision::Keypoint& point : from) keypoints.ellipses.push_back(layout.ring(0, point, 0.5F));
    for (const vision::Keypoint& point : to) keypoints.ellipses.push_back(layout.ring(1, point, 0.5F));
  }

  // On one picture a line is a keypoint's move. Between two, lines for all would hide the pictures.
  scene::Layer rejected{"Rejected matches", Role::kBaseline};
  scene::Layer agreed{"Inliers", Role::kEstimate};
  for (std::size_t i = 0; i < found.matches.size(); ++i) {
    const bool inlier = std::binary_search(found.inliers.begin(), found.inliers.end(), i);
    if (brief && !inlier) continue;
    scene::Layer& layer = inlier ? agreed : rejected;
    const vision::Keypoint& start = found.matches[i].earlier;
    const vision::Keypoint& end = found.matches[i].later;
    layer.ellipses.push_back(layout.ring(later, end, 1));
    if (!brief) layer.ellipses.push_back(layout.ring(0, start, 1));
    const std::size_t most_lines = inlier ? kMostLines : kMostLines / 4;
    if (!brief && layer.paths.size() >= most_lines) continue;
    layer.paths.push_back(
        {{layout.at(0, start.position), layout.at(later, end.position)}, {inlier ? 1.75F : 1.25F, inlier ? 1 : 0.7F}});
  }
  for (scene::Layer* layer : {&keypoints, &rejected, &agreed}) layout.world.layers.push_back(std::move(*layer));
  layout.world.layers.push_back({.markers = std::exchange(layout.world.layers[0].markers, {})});  // captions over lines
  return layout.world;
}

}  // namespace driftlab::sonar_lab
