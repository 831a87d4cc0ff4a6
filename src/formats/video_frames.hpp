#pragma once

// The page decodes a video into files, and tells the engine what else it knows through their names:
// "clip.mp4 [a note]/frame 12 at 0.400 s".

#include <fmt/core.h>

#include "core/input_error.hpp"
#include "formats/text.hpp"

namespace driftlab {

inline std::string folder_of(const InputFile& file) {
  return file.name().substr(0, file.name().size() - file.base_name().size());
}

inline std::optional<double> time_in_name(std::string_view name) {
  const std::size_t at = name.rfind(" at ");
  if (at == std::string_view::npos || !name.ends_with(" s")) return std::nullopt;
  return parse_number(name.substr(at + 4, name.size() - at - 6));
}

/// What the page had to say of the video that this frame is from.
inline std::optional<std::string> video_warning(const InputFile& frame) {
  const std::string folder = folder_of(frame);
  const std::size_t open = folder.rfind(" [");
  if (!time_in_name(frame.name()) || !folder.ends_with("]/") || open == std::string::npos) return std::nullopt;
  return fmt::format("{}: {}.", folder.substr(0, open), folder.substr(open + 2, folder.size() - open - 4));
}

inline InputError undecoded_video(const InputFile& file) {
  return {file.name(), "it is a video, which only the page can decode",
          "Drop it on the page, or make frames of it: ffmpeg -i VIDEO frames/%d.png"};
}

}  // namespace driftlab
