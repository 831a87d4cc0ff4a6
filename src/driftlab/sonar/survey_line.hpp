#pragma once

// A side-scan file as the lab uses it: cut into the frames of a scrolling display for the matcher, and laid on the map
// by its own navigation.

#include "driftlab/io/sonar/line_navigation.hpp"
#include "driftlab/io/sonar/waterfall.hpp"
#include "driftlab/sonar/pipeline.hpp"

namespace driftlab::sonar {

/// A strong SIFT keypoint, on the map.
struct Landmark {
  std::size_t frame = 0;
  std::size_t ping = 0;
  double across = 0;  ///< m to starboard; samples if the file gives no range
  Vec2 position;      ///< m from the first fix
  double size = 0;    ///< as `across`
  double strength = 0;
};

class SurveyLine {
 public:
  /// The reader has to be indexed, and to outlive it. Throws InputError if there are too few pings.
  SurveyLine(const io::PingReader& reader, const io::WaterfallOptions& options);

  /// It refers to this line.
  [[nodiscard]] io::FrameSequence sequence() const;
  /// Lays the new pings of the run's latest frame on the map, and picks their landmarks.
  void take_frame(const Pipeline& run);
  /// Lays so many pings on another map, in which the line's first fix is at `origin`.
  void lay(Mosaic& map, std::size_t first, std::size_t count, Vec2 origin, std::uint32_t stamp) const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] const io::PingReader& reader() const { return *reader_; }
  [[nodiscard]] const io::LineNavigation& navigation() const { return navigation_; }
  [[nodiscard]] const io::Waterfall& waterfall() const { return waterfall_; }
  /// Whether the file says where its pings lie. If not, it has no map, and its landmarks have no positions.
  [[nodiscard]] bool placed() const { return !navigation_.track.empty() && waterfall_.metres_per_column() > 0; }
  /// m to either side.
  [[nodiscard]] double reach() const { return waterfall_.metres_per_column() * waterfall_.width() / 2; }
  [[nodiscard]] const Mosaic& map() const { return *map_; }
  [[nodiscard]] const std::vector<Landmark>& landmarks() const { return landmarks_; }

  /// A long line is matched with less overlap, and can do with less detail: its frames share their very pixels.
  [[nodiscard]] bool is_long() const { return reader_->pings().size() > 10'000; }
  /// Pings in a frame.
  [[nodiscard]] std::size_t height() const { return height_; }
  [[nodiscard]] std::size_t first_ping(std::size_t frame) const;
  [[nodiscard]] std::size_t last_ping(std::size_t frame) const { return first_ping(frame) + height_ - 1; }
  /// A frame with no gain and no slant-range correction.
  [[nodiscard]] Image as_recorded(std::size_t frame) const;
  /// The first `pings`, newest on top, thinned to a size that image viewers open.
  [[nodiscard]] ByteImage whole_waterfall(std::size_t pings, const ToneCurve& tone) const;

 private:
  [[nodiscard]] const Image& image_of(std::size_t frame) const;
  void lay_ping(Mosaic& map, std::span<const float> row, std::size_t ping, Vec2 origin, std::uint32_t stamp) const;
  void pick_landmarks(const Pipeline& run, std::size_t frame);

  const io::PingReader* reader_;
  io::WaterfallOptions options_;
  io::LineNavigation navigation_;
  io::Waterfall waterfall_;
  std::size_t height_;
  std::size_t stride_;
  std::unique_ptr<Mosaic> map_;
  std::vector<Landmark> landmarks_;
  mutable std::pair<std::size_t, Image> latest_;
};

}  // namespace driftlab::sonar
