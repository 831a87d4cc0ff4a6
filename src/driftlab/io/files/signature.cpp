#include "driftlab/io/files/signature.hpp"

#include <cstdint>

#include "driftlab/io/files/bytes.hpp"

namespace driftlab::io {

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
  // XTF's whole magic is the byte {, with which JSON starts too. Only XTF goes on with a system type and padding.
  const bool binary = head.find("\0\0\0\0"sv) != std::string_view::npos;
  return has(0, "{") && binary ? Signature::kXtf : Signature::kUnknown;
}

}  // namespace driftlab::io
