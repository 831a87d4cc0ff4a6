#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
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

/// little_endian<Number>(bytes_of(number), 0) is that number.
template <class Number>
std::string bytes_of(Number number) {
  std::string bytes(sizeof number, '\0');
  std::memcpy(bytes.data(), &number, sizeof number);
  return bytes;
}

}  // namespace driftlab::io
