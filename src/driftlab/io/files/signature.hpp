#pragma once

#include <string_view>

namespace driftlab::io {

enum class Signature { kPng, kJpeg, kBmp, kPnm, kTiff, kOtherImage, kVideo, kXtf, kUnknown };

/// signature_of needs this much of the start of a file.
inline constexpr std::size_t kFileHeadBytes = 256;

/// What a file is, by its first bytes.
Signature signature_of(std::string_view head);

constexpr bool is_image(Signature kind) {
  return kind <= Signature::kOtherImage;
}

}  // namespace driftlab::io
