#pragma once

#include <string_view>

namespace driftlab {

enum class FileKind { kPng, kJpeg, kBmp, kPnm, kTiff, kOtherImage, kVideo, kXtf, kUnknown };

/// file_kind needs this much of the start of a file.
inline constexpr std::size_t kFileHeadBytes = 256;

/// What a file is, by its first bytes.
FileKind file_kind(std::string_view head);

constexpr bool is_image(FileKind kind) {
  return kind <= FileKind::kOtherImage;
}

}  // namespace driftlab
