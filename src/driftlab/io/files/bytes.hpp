#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

namespace driftlab::io {

/// A little-endian number, as on every machine that the project builds for. It may be unaligned; past the end it is 0.
template <class Number>
Number little_endian(std::string_view bytes, std::size_t offset) {
  Number value{};
  if (offset <= bytes.size() && bytes.size() - offset >= sizeof value) {
    std::memcpy(&value, bytes.data() + offset, sizeof value);
  }
  return value;
}

template <class Number>
Number big_endian(std::string_view bytes, std::size_t offset) {
  auto raw = little_endian<std::array<char, sizeof(Number)>>(bytes, offset);
  std::reverse(raw.begin(), raw.end());
  return little_endian<Number>({raw.data(), raw.size()}, 0);
}

}  // namespace driftlab::io
