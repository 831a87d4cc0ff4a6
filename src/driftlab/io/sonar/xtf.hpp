#pragma once

// Triton's eXtended Triton Format, as far as side-scan goes. The file is never held whole: one pass notes where each
// ping is, and samples are fetched when they are needed.

#include <array>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"
#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

/// A value that is 0 was not recorded.
struct XtfPing {
  std::uint64_t offset = 0;
  std::uint32_t length = 0;
  float heading = 0;   ///< degrees clockwise from north
  float altitude = 0;  ///< m
  float layback = 0;   ///< m that the sonar is behind `position`
  float range = 0;     ///< m, slant, of the last sample
  double time = 0;     ///< s since 1970 on the recorder's clock
  Vec2 position;       ///< longitude and latitude in degrees, or easting and northing in metres
};

/// One side of one ping, in the file's order.
struct XtfTrace {
  std::vector<float> samples;
  double range = 0;
};
/// Port, then starboard.
using XtfEchoes = std::array<XtfTrace, 2>;

class XtfReader {
 public:
  /// Reads the file's header. `pair` counts from 0, among the frequencies that it has. Throws InputError.
  XtfReader(std::shared_ptr<const InputFile> file, std::size_t pair);

  /// Goes through the next few megabytes. Throws InputError at the end if there were no pings.
  void index_more();
  /// Makes do with the pings so far.
  void stop_indexing();
  [[nodiscard]] bool indexed() const { return indexed_; }
  [[nodiscard]] double fraction_indexed() const;

  [[nodiscard]] const InputFile& file() const { return *file_; }
  [[nodiscard]] const std::deque<XtfPing>& pings() const { return pings_; }
  [[nodiscard]] bool in_degrees() const { return in_degrees_; }
  /// Whether the samples are ground ranges already.
  [[nodiscard]] bool slant_corrected() const;
  [[nodiscard]] std::size_t pairs() const { return pairs_; }
  /// How many packets of each other type were passed over.
  [[nodiscard]] const std::map<int, std::size_t>& skipped() const { return skipped_; }
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] std::vector<XtfEchoes> read_echoes(std::size_t first, std::size_t count) const;

 private:
  struct Channel {
    int side = -1;  ///< 0 port, 1 starboard; -1 for one that is not used
    std::size_t sample_bytes = 1;
    int format = 0;
    bool ground_range = false;
  };
  struct Span {
    const Channel* channel;
    double range;
    int weight;
    std::string_view bytes;
  };

  void read_channels(std::size_t pair);
  /// The chosen channels in a ping's packet; nothing if its parts do not add up.
  [[nodiscard]] std::optional<std::vector<Span>> spans(std::string_view packet) const;
  [[nodiscard]] std::string why_no_pings() const;
  void note_damage(std::size_t bytes);
  void note_packet(std::string_view packet, std::uint64_t offset);

  std::shared_ptr<const InputFile> file_;
  std::vector<Channel> channels_;
  std::size_t pairs_ = 0;
  bool in_degrees_ = false;
  std::uint64_t next_ = 0;
  bool indexed_ = false;
  std::deque<XtfPing> pings_;
  std::map<int, std::size_t> skipped_;
  std::size_t damaged_pings_ = 0;
  std::uint64_t damaged_bytes_ = 0;
  std::uint64_t first_damage_ = 0;
  bool searching_ = false;  ///< for the next packet, after damage
  std::string ending_;      ///< why the index stops short of the file's end, if it does
};

}  // namespace driftlab::io
