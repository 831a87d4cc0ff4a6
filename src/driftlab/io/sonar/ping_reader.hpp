#pragma once

// A side-scan recording, in whatever format. It is never held whole: one pass notes where each ping is, and samples are
// fetched when they are needed.

#include <array>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/sonar/fixes.hpp"

namespace driftlab::io {

/// A value that is 0 was not recorded.
struct SonarPing {
  std::uint64_t offset = 0;
  std::uint32_t length = 0;
  float heading = 0;   ///< degrees clockwise from north
  float altitude = 0;  ///< m
  float layback = 0;   ///< m that the sonar is behind `position`
  float range = 0;     ///< m, slant, of the last sample on the side that reaches farther
  float speed = 0;     ///< m/s
  double time = 0;     ///< s on the recorder's clock
  Vec2 position;       ///< longitude and latitude in degrees, or easting and northing in metres
};

/// One side of one ping, in the file's order.
struct EchoTrace {
  std::vector<float> samples;
  double range = 0;  ///< m, at its far end
  double start = 0;  ///< m, at its near end
};
/// Port, then starboard.
using Echoes = std::array<EchoTrace, 2>;

/// What holds for a whole recording.
struct LineFacts {
  std::string format;  ///< xtf, lowrance or humminbird
  std::string make;    ///< the same, as a message names it
  bool in_degrees = false;
  bool ground_range = false;  ///< the samples are corrected for slant range already
  bool port_reversed = true;  ///< as a rule, in this format: port runs from far to near
  std::size_t pairs = 1;      ///< of port and starboard channels
  double latency = 0;         ///< s by which a ping's fix is older than the ping
  Vec2 sonar_from_antenna;    ///< m ahead and to port
  /// From records of their own, by time. A heading is a unit vector, east and north.
  std::vector<PositionFix> positions;
  std::vector<PositionFix> headings;
  std::map<int, std::size_t> skipped;  ///< how many records of each other type were passed over
};

class PingReader {
 public:
  PingReader(std::shared_ptr<const InputFile> file, LineFacts facts)
      : file_(std::move(file)), facts_(std::move(facts)) {}
  virtual ~PingReader() = default;

  /// Goes through the next few megabytes. Throws InputError at the end if there were no side-scan pings.
  virtual void index_more() = 0;
  /// Makes do with the pings so far.
  void stop_indexing();
  [[nodiscard]] bool indexed() const { return indexed_; }
  [[nodiscard]] double fraction_indexed() const;

  [[nodiscard]] const InputFile& file() const { return *file_; }
  [[nodiscard]] const std::deque<SonarPing>& pings() const { return pings_; }
  [[nodiscard]] const LineFacts& facts() const { return facts_; }
  [[nodiscard]] bool is_damaged() const { return !ending_.empty() || damaged_bytes_ + damaged_pings_ > 0; }
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] virtual std::vector<Echoes> read_echoes(std::size_t first, std::size_t count) const = 0;

 protected:
  static constexpr std::size_t kPieceBytes = 4U << 20U;
  static constexpr std::size_t kMostPings = 3'000'000;

  PingReader(PingReader&&) = default;
  /// Counts so many bytes from `next_` on as belonging to no record.
  void note_damage(std::size_t bytes);
  /// Whether the limit of pings is reached, which it notes.
  bool is_full();

  std::shared_ptr<const InputFile> file_;
  LineFacts facts_;
  std::deque<SonarPing> pings_;
  std::uint64_t next_ = 0;  ///< the first byte that is not indexed
  bool indexed_ = false;
  std::string ending_;  ///< why the index stops short of the file's end, if it does
  std::size_t damaged_pings_ = 0;
  std::uint64_t damaged_bytes_ = 0;
  std::vector<std::string> notes_;

 private:
  std::uint64_t first_damage_ = 0;
};

/// A byte a sample.
std::vector<float> byte_samples(std::string_view bytes);

}  // namespace driftlab::io
