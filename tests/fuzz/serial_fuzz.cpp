// Whatever comes down the wire, the readers must not fail, time must not go back, and the next sound frame must be
// read.

#include <cstdlib>

#include "driftlab/io/imu/board_stream.hpp"
#include "driftlab/io/text/printed_lines.hpp"
#include "driftlab/io/text/text.hpp"
#include "support/frames.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace driftlab;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  std::vector<io::PrintedLine> lines;
  for (int round = 0; round < 8; ++round) {
    for (const std::string_view line : io::split(input.substr(0, 200), '\n'))
      lines.push_back(io::parse_printed_line(line));
  }
  if (auto layout = io::PrintedLayout::of_cycle(lines)) {
    io::NumberRows rows = layout->no_rows("");
    for (const io::PrintedLine& line : lines) layout->take(line, rows);
    if (rows.values.size() != rows.size() * rows.width) std::abort();
  }

  io::BoardStream stream;
  double time = 0;
  const auto take = [&](std::string_view bytes) {
    const std::vector<io::BoardSample> samples = stream.take(bytes);
    for (const io::BoardSample& sample : samples) {
      if (sample.measurement.time < time || !sample.measurement.accel.allFinite() ||
          !sample.measurement.gyro.allFinite())
        std::abort();
      time = sample.measurement.time;
    }
    return samples.size();
  };
  take(input);
  // Chance seldom finds a right CRC, so pieces of the input are also sent as the payloads of sound frames.
  for (std::size_t at = 0; at + 2 < size; at += 24) {
    const std::string_view payload = input.substr(at + 2, data[at + 1] % 24);
    take(testing::frame_of(data[at] % 4, payload.data(), payload.size()));
  }
  take(testing::info_frame());
  take(input);
  if (take(testing::sample_frame(7)) == 0) std::abort();
  return 0;
}
