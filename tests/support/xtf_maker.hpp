#pragma once

#include <cstring>
#include <functional>
#include <string>

#include "driftlab/core/geometry.hpp"

namespace driftlab::testing {

template <class Number>
void put(std::string& bytes, std::size_t offset, Number value) {
  std::memcpy(&bytes.at(offset), &value, sizeof value);
}

/// A vehicle that goes east at 0.2 m a ping, 10 m above a level seabed, with 40 m of range.
struct XtfMaker {
  static constexpr int kSamples = 200;

  int pings = 60;
  int sample_bytes = 2;
  int format = 0;
  bool port_reversed = true;
  bool altitude = true;
  bool navigation = true;
  float layback = 0;
  int pings_per_fix = 1;
  Vec2 offset;  ///< m, of every fix
  /// From 0 to 250, for a ping and a ground range to starboard.
  std::function<double(int, double)> echo = [](int, double) { return 100; };

  [[nodiscard]] std::string header(int sonar_channels = 2) const {
    std::string bytes(1024, '\0');
    bytes[0] = 123;
    put<std::uint16_t>(bytes, 166, sonar_channels);
    for (int i = 0; i < sonar_channels; ++i) {
      put<std::uint8_t>(bytes, 256 + 128 * i, i % 2 + 1);
      put<std::uint16_t>(bytes, 256 + 128 * i + 6, sample_bytes);
      put<std::uint8_t>(bytes, 256 + 128 * i + 74, format);
    }
    return bytes;
  }

  static std::string packet(int type, std::size_t length) {
    std::string bytes(length, '\0');
    put<std::uint16_t>(bytes, 0, 0xFACE);
    put<std::uint8_t>(bytes, 2, type);
    put<std::uint32_t>(bytes, 10, length);
    return bytes;
  }

  [[nodiscard]] std::string ping(int index) const {
    const std::size_t channel = 64 + kSamples * sample_bytes;
    std::string bytes = packet(0, 256 + 2 * channel);
    put<std::uint16_t>(bytes, 4, 2);
    put<std::uint16_t>(bytes, 14, 2024);
    bytes.replace(16, 6,
                  {2, 29, 12, static_cast<char>(index / 600), static_cast<char>(index / 10 % 60),
                   static_cast<char>(index % 10 * 10)});
    if (navigation) {
      put<double>(bytes, 160, 5'000'000 + offset.y);
      put<double>(bytes, 168, 500'000 + offset.x + 0.2 * (index - index % pings_per_fix));
      put<float>(bytes, 212, 90);
    }
    put<float>(bytes, 184, layback);
    put<float>(bytes, 196, altitude ? 10 : 0);
    for (const int side : {0, 1}) {
      const std::size_t start = 256 + side * channel;
      put<std::uint16_t>(bytes, start, side);
      put<float>(bytes, start + 4, 40);
      put<std::uint32_t>(bytes, start + 42, kSamples);
      for (int i = 0; i < kSamples; ++i) {
        const double slant = 40 * (i + 0.5) / kSamples;
        const double value = slant < 10 ? 1 : echo(index, (2 * side - 1) * std::sqrt(slant * slant - 100));
        put_sample(bytes, start + 64 + sample_bytes * (side == 0 && port_reversed ? kSamples - 1 - i : i), value);
      }
    }
    return bytes;
  }

  [[nodiscard]] std::string file() const {
    std::string bytes = header();
    for (int i = 0; i < pings; ++i) bytes += ping(i);
    return bytes;
  }

 private:
  void put_sample(std::string& bytes, std::size_t at, double value) const {
    const auto whole = static_cast<std::uint32_t>(value);
    // IBM's form of a whole number under 256 is 0.xx times 16 squared.
    const std::uint32_t word = format == 1 ? 0x42000000U | whole << 16U : whole;
    std::memcpy(&bytes.at(at), &word, sample_bytes);
    if (format == 5) put<float>(bytes, at, static_cast<float>(whole));
  }
};

}  // namespace driftlab::testing
