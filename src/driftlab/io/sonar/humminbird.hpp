#pragma once

// Humminbird's recordings: a .SON file for each beam. The maker does not describe them; the layout is what Bodine and
// Buscombe found for PINGMapper. The .DAT and .IDX files beside them are not needed.

#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

class HumminbirdReader : public PingReader {
 public:
  /// Takes the .SON files of one recording.
  explicit HumminbirdReader(const InputFiles& beams);

  void index_more() override;
  [[nodiscard]] std::vector<Echoes> read_echoes(std::size_t first, std::size_t count) const override;

 private:
  /// Pairs the latest ping with the other side's that is nearest in time.
  void pair_latest();
  void finish();

  std::size_t beams_;
  int side_;                                    ///< of the file that leads: 0 port, 1 starboard, -1 a downward beam
  std::shared_ptr<const InputFile> starboard_;  ///< if port leads
  std::uint64_t next_starboard_ = 0;
  std::deque<std::pair<std::uint64_t, std::uint32_t>> partners_;  ///< the offset and length of each ping's
};

}  // namespace driftlab::io
