#pragma once

#include <cstdint>

namespace driftlab::io {

/// The byte that starts a record of an MCAP file. Its length follows, in eight bytes.
enum class McapRecord : std::uint8_t {
  kHeader = 1,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kMessageIndex = 7,
  kChunkIndex = 8,
  kStatistics = 11,
  kDataEnd = 15,
};

}  // namespace driftlab::io
