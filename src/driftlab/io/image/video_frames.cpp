#include "driftlab/io/image/video_frames.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {

std::string folder_of(const InputFile& file) {
  return file.name().substr(0, file.name().size() - file.base_name().size());
}

std::optional<double> time_in_name(std::string_view name) {
  const std::size_t at = name.rfind(" at ");
  if (at == std::string_view::npos || !name.ends_with(" s")) return std::nullopt;
  return parse_number(name.substr(at + 4, name.size() - at - 6));
}

std::optional<std::string> video_warning(const InputFile& frame) {
  const std::string folder = folder_of(frame);
  const std::size_t open = folder.rfind(" [");
  if (!time_in_name(frame.name()) || !folder.ends_with("]/") || open == std::string::npos) return std::nullopt;
  return fmt::format("{}: {}.", folder.substr(0, open), folder.substr(open + 2, folder.size() - open - 4));
}

InputError undecoded_video(const InputFile& file) {
  return {file.name(), "it is a video, which only the page can decode",
          "Drop it on the page, or make frames of it: ffmpeg -i VIDEO frames/%d.png"};
}

}  // namespace driftlab::io
