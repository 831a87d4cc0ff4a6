#pragma once

// Small files in the makers' own formats. Each has one bright sample, at a place that the test knows.

#include "driftlab/io/files/bytes.hpp"
#include "support/xtf_maker.hpp"

namespace driftlab::testing {

/// 48 beams by 40 samples of 7.5 mm from 1.5 m on, for version 5. Beam 3 is bright at sample 10.
inline std::string sound_metrics_file(int version, int frames) {
  std::string bytes(version == 3 ? 512 : 1024, '\0');
  bytes.replace(0, 4, {'D', 'D', 'F', static_cast<char>(version)});
  put<std::uint32_t>(bytes, 12, 1);
  put<std::uint32_t>(bytes, 16, 48);
  put<std::uint32_t>(bytes, 24, 40);
  for (int i = 0; i < frames; ++i) {
    std::string head(version == 3 ? 256 : 1024, '\0');
    if (version == 5) {
      put<std::uint64_t>(head, 4, 1'000'000 + 250'000 * i);
      put<std::uint32_t>(head, 452, 10);
      put<float>(head, 464, 1500);
      put<std::uint32_t>(head, 476, 2000);
    } else {
      // Classic windows: 4.5 m, from 1.5 m on.
      put<std::uint32_t>(head, 52, 4);
      put<std::uint32_t>(head, 56, 2);
      put<std::uint32_t>(head, 192, 1);
    }
    std::string samples(std::size_t{48} * 40, 1);
    samples[48 * 10 + 3] = 100;
    bytes += head + samples;
  }
  return bytes;
}

/// 16 beams two degrees apart, by 40 ranges of 16 bits, each after four bytes of gain. Beam 3 is bright at range 10.
inline std::string oculus_ping(int version, double spacing = 0.1) {
  const std::size_t sizes = version == 2 ? 161 : 97;
  const std::size_t image = version == 2 ? 190 : 110;
  std::string bytes(256 + 40 * 36, '\0');
  bytes.replace(0, 2, "SO");
  put<std::uint16_t>(bytes, 6, 0x23);
  put<std::uint16_t>(bytes, 8, version);
  put<std::uint32_t>(bytes, 10, bytes.size() - 16);
  put<std::uint8_t>(bytes, sizes, 1);
  put<double>(bytes, sizes + 1, spacing);
  put<std::uint16_t>(bytes, sizes + 9, 40);
  put<std::uint16_t>(bytes, sizes + 11, 16);
  put<std::uint32_t>(bytes, image, 256);
  put<std::uint32_t>(bytes, image + 4, 40 * 36);
  for (std::size_t beam = 0; beam < 16; ++beam)
    put<std::int16_t>(bytes, image + 12 + 2 * beam, static_cast<std::int16_t>(200 * beam - 1500));
  put<std::uint16_t>(bytes, 256 + 10 * 36 + 4 + 2 * 3, 1000);
  return bytes;
}

/// A record of 100 samples on each of these channels, for each ping: 100 ft a side, 20 ft deep, going east at 45°
/// north.
inline std::string lowrance_file(int version, int pings, std::initializer_list<int> channels) {
  std::string bytes = io::bytes_of<std::uint16_t>(version) + std::string("\1\0\x80\x0c\0\0", 6);
  const auto by_version = [&](std::size_t third, std::size_t second) { return version == 3 ? third : second; };
  for (int ping = 0; ping < pings; ++ping) {
    for (const int channel : channels) {
      std::string record(by_version(168, 144) + 100, '\0');
      put<std::uint32_t>(record, 0, bytes.size());
      put<std::uint16_t>(record, by_version(8, 28), record.size());
      put<std::uint16_t>(record, by_version(12, 32), channel);
      put<std::uint16_t>(record, by_version(44, 34), 100);
      put<float>(record, by_version(20, 40), channel == 5 ? -100 : 0);
      put<float>(record, by_version(24, 44), 100);
      put<float>(record, by_version(48, 64), 20);
      put<std::int32_t>(record, by_version(92, 108), 1000 + ping);
      put<std::int32_t>(record, by_version(96, 112), 5'602'674);  // R asinh(1)
      put<std::int32_t>(record, by_version(124, 140), 100 * ping - 300);
      record.back() = static_cast<char>(channel);
      bytes += record;
    }
  }
  return bytes;
}

/// One beam's .SON file: 50 samples a ping, of which the first is the ping's number. It may start late.
inline std::string humminbird_file(int beam, int pings, int first = 0) {
  const auto tagged = [](char tag, std::int32_t value) {
    const std::string bytes = io::bytes_of(value);
    return tag + std::string(bytes.rbegin(), bytes.rend());
  };
  std::string bytes;
  for (int ping = first; ping < pings; ++ping) {
    bytes += "\xC0\xDE\xAB\x21" + tagged('\x81', 100 * ping) + tagged('\x82', -12'414'199 + ping) +
             tagged('\x83', 4'396'652) + tagged('\x87', 3) + std::string{'\x50', static_cast<char>(beam)} +
             tagged('\xA0', 50) + '\x21';
    bytes += static_cast<char>(ping) + std::string(49, static_cast<char>(beam));
  }
  return bytes;
}

}  // namespace driftlab::testing
