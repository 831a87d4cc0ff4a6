#include "driftlab/io/files/signature.hpp"

#include <cstdint>

#include "driftlab/io/files/bytes.hpp"

namespace driftlab::io {

namespace {

/// These have short marks, or none, so what follows has to fit as well.
Signature sonar_signature(std::string_view head) {
  const auto word = [&](std::size_t offset) { return little_endian<std::uint16_t>(head, offset); };
  const bool binary = head.find(std::string_view("\0\0\0", 3)) != std::string_view::npos;
  if (!binary || head.size() < 16) return Signature::kUnknown;
  if (head.starts_with("DDF") && static_cast<std::uint8_t>(head[3]) <= 5) return Signature::kSoundMetrics;
  if (head.starts_with("\xC0\xDE\xAB\x21")) return Signature::kHumminbird;
  if ((head[0] == '\xC1' || head[0] == '\xC3') && head.find(".SON") != std::string_view::npos)
    return Signature::kHumminbirdIndex;
  if ((head.starts_with("SO") && word(6) <= 0xFF && word(8) < 8) || head.substr(0, 32).find("Oculus") == 8)
    return Signature::kOculus;
  if (word(0) == 0x1601 && little_endian<std::uint32_t>(head, 12) < (1U << 26U)) return Signature::kJsf;
  if ((word(0) == 2 || word(0) == 3) && word(2) <= 9 && (word(4) == 1970 || word(4) == 3200))
    return Signature::kLowrance;
  // XTF's whole magic is the byte {, with which JSON starts too. Only XTF goes on with a system type and padding.
  return head[0] == '{' ? Signature::kXtf : Signature::kUnknown;
}

}  // namespace

Signature signature_of(std::string_view head) {
  using namespace std::string_view_literals;
  const auto has = [&](std::size_t offset, std::string_view magic) {
    return head.size() >= offset && head.substr(offset).starts_with(magic);
  };
  const auto one_of = [&](std::size_t offset, std::string_view letters) {
    return head.size() > offset && letters.find(head[offset]) != std::string_view::npos;
  };
  if (has(0, "\x89PNG")) return Signature::kPng;
  if (has(0, "\xFF\xD8\xFF")) return Signature::kJpeg;
  if (has(0, "BM") && head.size() > 18 && little_endian<std::uint32_t>(head, 14) <= 124) return Signature::kBmp;
  if (has(0, "P") && one_of(1, "2356") && one_of(2, " \t\r\n")) return Signature::kPnm;
  if (has(0, "II*\0"sv) || has(0, "MM\0*"sv) || has(0, "II+\0"sv) || has(0, "MM\0+"sv)) return Signature::kTiff;
  if (has(0, "GIF8") || has(8, "WEBP") || has(4, "ftypavif") || has(4, "ftyphei")) return Signature::kOtherImage;
  if (has(4, "ftyp") || has(0, "\x1A\x45\xDF\xA3") || has(8, "AVI ") || has(0, "OggS")) return Signature::kVideo;
  return sonar_signature(head);
}

}  // namespace driftlab::io
