#include "driftlab/sonar/survey_line.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/core/statistics.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kShortestFrame = 32;
constexpr std::size_t kTallestFrame = 256;
constexpr std::size_t kPingsPerLandmark = 8;
constexpr std::size_t kMostWaterfallRows = 10000;

}  // namespace

SurveyLine::SurveyLine(const io::PingReader& reader, const io::WaterfallOptions& options)
    : reader_(&reader),
      options_(options),
      navigation_(io::navigation_of(reader)),
      waterfall_(reader),
      height_(std::clamp(reader.pings().size() / 4, kShortestFrame, kTallestFrame) / 16 * 16),
      stride_(is_long() ? height_ * 3 / 4 : height_ / 4) {
  if (reader.pings().size() <= height_) {
    throw InputError(reader.file().name(),
                     fmt::format("this {} file has only {}{}, and odometry needs over {}", reader.facts().make,
                                 io::counted(reader.pings().size(), "whole ping"),
                                 reader.is_damaged() ? " (it is cut off or damaged)" : "", kShortestFrame),
                     "Load a longer recording");
  }
}

std::size_t SurveyLine::first_ping(std::size_t frame) const {
  return std::min(frame * stride_, reader_->pings().size() - height_);
}

const Image& SurveyLine::image_of(std::size_t frame) const {
  if (latest_.second.empty() || latest_.first != frame) {
    latest_ = {frame, waterfall_.rows(first_ping(frame), height_, options_)};
  }
  return latest_.second;
}

Image SurveyLine::as_recorded(std::size_t frame) const {
  return waterfall_.rows(first_ping(frame), height_, {.gain = false, .slant_range = false});
}

io::FrameSequence SurveyLine::sequence() const {
  const auto& pings = reader_->pings();
  io::FrameSequence sequence{.source = reader_->facts().format,
                             .make = reader_->facts().make,
                             .place = reader_->file().name(),
                             .width = waterfall_.width(),
                             .height = static_cast<int>(height_),
                             .read = [this](std::size_t frame) { return image_of(frame); },
                             .has_overlay = false,
                             .scrolls = true,
                             .warnings = warnings()};
  sequence.centre();
  for (std::size_t frame = 0; frame < 1 + (pings.size() - height_ + stride_ - 1) / stride_; ++frame) {
    const std::size_t last = last_ping(frame);
    sequence.entries.push_back(
        {fmt::format("Pings {}–{}", first_ping(frame), last), pings[last].time, static_cast<double>(last)});
  }
  if (placed()) {
    sequence.scale = io::ScaleSource::kNavigation;
    sequence.plane.pixel = {waterfall_.metres_per_column(),
                            std::max(navigation_.distance.back() / static_cast<double>(pings.size() - 1), 1e-6)};
  }
  return sequence;
}

std::vector<std::string> SurveyLine::warnings() const {
  std::vector<std::string> all = reader_->warnings();
  for (const auto* more : {&navigation_.warnings, &waterfall_.warnings()})
    all.insert(all.end(), more->begin(), more->end());
  return all;
}

void SurveyLine::lay_ping(Mosaic& map, std::span<const float> row, std::size_t ping, Vec2 origin,
                          std::uint32_t stamp) const {
  const auto swath = [&](std::size_t index) {
    const Pose& pose = navigation_.track[index].pose;
    return Mosaic::Swath{origin + pose * Vec2{0, reach()}, origin + pose * Vec2{0, -reach()}};
  };
  const Mosaic::Swath now = swath(ping);
  const Mosaic::Swath before = swath(ping - std::min<std::size_t>(ping, 1));
  // After a jump in the navigation, one ping is not smeared over the gap.
  const bool jumped = (now.left - before.left).norm() > 0.2 * reach();
  map.paint(row, jumped ? now : before, now, stamp);
}

void SurveyLine::lay(Mosaic& map, std::size_t first, std::size_t count, Vec2 origin, std::uint32_t stamp) const {
  const Image rows = waterfall_.rows(first, count, options_);
  for (std::size_t i = 0; i < count; ++i)
    lay_ping(map, rows.row(static_cast<int>(count - 1 - i)), first + i, origin, stamp);
}

void SurveyLine::take_frame(const Pipeline& run) {
  const std::size_t frame = run.done() - 1;
  if (!map_)
    map_ = std::make_unique<Mosaic>(std::max(waterfall_.metres_per_column(), 1e-3) * waterfall_.width() / 1000,
                                    run.tone());
  pick_landmarks(run, frame);
  if (!placed()) return;
  const Image& image = image_of(frame);
  for (std::size_t ping = frame == 0 ? 0 : last_ping(frame - 1) + 1; ping <= last_ping(frame); ++ping) {
    lay_ping(*map_, image.row(static_cast<int>(last_ping(frame) - ping)), ping, {}, static_cast<std::uint32_t>(frame));
  }
}

void SurveyLine::pick_landmarks(const Pipeline& run, std::size_t frame) {
  // Each ping is judged in the frame whose middle is nearest to it.
  const auto boundary = [&](std::size_t later) { return (first_ping(later - 1) + last_ping(later) + 1) / 2; };
  const std::size_t from = frame == 0 ? 0 : boundary(frame);
  const std::size_t to = frame + 1 == run.sequence().size() ? reader_->pings().size() : boundary(frame + 1);
  const auto reduction = static_cast<int>(run.survey().view.reduction());
  const ImagePlane full_size = ImagePlane{{(waterfall_.width() - 1) / 2.0, height_ - 1.0}}.reduced(reduction);
  const double column = waterfall_.metres_per_column() > 0 ? waterfall_.metres_per_column() : 1;

  const std::size_t first_new = landmarks_.size();
  const std::shared_ptr<const SonarFrame> seen = run.frame(frame);
  for (const vision::Keypoint& point : seen->features().keypoints) {
    if ((landmarks_.size() - first_new) * kPingsPerLandmark >= to - from) break;
    const Vec2 at = full_size.from_pixel(point.position);
    const std::size_t ping = first_ping(frame) + static_cast<std::size_t>(std::clamp(at.y + 0.5, 0.0, height_ - 1.0));
    Landmark landmark{frame, ping, at.x * column, {}, point.size * reduction * column, point.strength};
    const auto crowds = [&](const Landmark& other) {
      const Vec2 apart{(other.across - landmark.across) / column, static_cast<double>(other.ping) - ping};
      return apart.norm() < 0.02 * waterfall_.width();
    };
    const auto recent = landmarks_.end() - static_cast<std::ptrdiff_t>(std::min<std::size_t>(landmarks_.size(), 64));
    // The smallest blobs are speckle, which another pass would not see.
    if (ping < from || ping >= to || point.octave == 0 || std::any_of(recent, landmarks_.end(), crowds)) continue;
    if (!options_.slant_range) {
      const double ground = std::sqrt(std::max(square(landmark.across) - square(reader_->pings()[ping].altitude), 0.0));
      landmark.across = std::copysign(ground, landmark.across);
    }
    if (placed()) landmark.position = navigation_.track[ping].pose * Vec2{0, -landmark.across};
    landmarks_.push_back(landmark);
  }
}

ByteImage SurveyLine::whole_waterfall(std::size_t pings, const ToneCurve& tone) const {
  const std::vector<std::size_t> shown = spread_indices(pings, kMostWaterfallRows);
  ByteImage levels(waterfall_.width(), static_cast<int>(shown.size()));
  for (int y = 0; y < levels.height; ++y) {
    const ByteImage row = tone(waterfall_.rows(shown[shown.size() - 1 - y], 1, options_));
    std::copy(row.pixels.begin(), row.pixels.end(), levels.row(y).begin());
  }
  return levels;
}

}  // namespace driftlab::sonar
