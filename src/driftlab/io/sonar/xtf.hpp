#pragma once

// Triton's eXtended Triton Format (revision 41), as far as side-scan goes.

#include <optional>

#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

class XtfReader : public PingReader {
 public:
  /// Reads the file's header. `pair` counts from 0, among the frequencies that it has. Throws InputError.
  XtfReader(std::shared_ptr<const InputFile> file, std::size_t pair);

  void index_more() override;
  [[nodiscard]] std::vector<Echoes> read_echoes(std::size_t first, std::size_t count) const override;

 private:
  struct Channel {
    bool sonar = false;  ///< its samples come in the packets of pings
    int side = -1;       ///< 0 port, 1 starboard; -1 for one that is not used
    std::size_t sample_bytes = 1;
    int format = 0;
    std::uint32_t samples = 0;  ///< as older recorders give it, once for the file
    bool polar = false;         ///< it claims to have signed samples
  };
  struct Span {
    const Channel* channel;
    double range;
    double start;
    int weight;
    std::string_view bytes;
  };

  void read_channels(std::size_t pair);
  /// The chosen channels in a ping's packet; nothing if its parts do not add up.
  [[nodiscard]] std::optional<std::vector<Span>> spans(std::string_view packet) const;
  [[nodiscard]] std::optional<std::vector<Span>> spans(std::string_view packet, bool by_number) const;
  [[nodiscard]] Span span_of(const Channel& channel, std::string_view packet, std::string_view head) const;
  [[nodiscard]] EchoTrace trace_of(const Span& span) const;
  [[nodiscard]] std::string why_no_pings() const;
  void note_packet(std::string_view packet);
  void note_ping(std::string_view packet, const std::vector<Span>& found);
  void note_navigation(std::string_view packet, int type);
  void note_signs(const Span& span);
  /// The date and the whole seconds at `offset`, and `fraction`. A clock whose date stands still runs on past midnight.
  [[nodiscard]] double time_at(std::string_view packet, std::size_t offset, double fraction) const;

  std::vector<Channel> channels_;
  bool padded_ = false;     ///< each channel's samples are filled up to 64 bytes
  bool searching_ = false;  ///< for the next packet, after damage
  bool has_positions_ = false;
  bool has_headings_ = false;
  /// The side and the number of the latest ping, while it has one side only.
  std::optional<std::pair<int, std::uint32_t>> lone_;
  /// Among the first samples of polar channels: all, and those that are small and negative if they have a sign.
  std::size_t polar_samples_ = 0;
  std::size_t negative_samples_ = 0;
};

}  // namespace driftlab::io
