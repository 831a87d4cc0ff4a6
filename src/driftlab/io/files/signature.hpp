#pragma once

#include <string_view>

namespace driftlab::io {

enum class Signature {
  kPng,
  kJpeg,
  kBmp,
  kPnm,
  kTiff,
  kOtherImage,
  kVideo,
  kXtf,
  kLowrance,
  kHumminbird,
  kHumminbirdIndex,
  kSoundMetrics,
  kOculus,
  kJsf,
  kUnknown
};

/// signature_of needs this much of the start of a file.
inline constexpr std::size_t kFileHeadBytes = 256;

/// What a file is, by its first bytes.
Signature signature_of(std::string_view head);

/// A sonar's own file.
constexpr bool is_sonar(Signature kind) {
  return kind >= Signature::kXtf && kind <= Signature::kJsf;
}

constexpr bool is_image(Signature kind) {
  return kind <= Signature::kOtherImage;
}

}  // namespace driftlab::io
