#pragma once

// The page decodes a video into files, and tells the engine what else it knows through their names:
// "clip.mp4 [a note]/frame 12 at 0.400 s".

#include <optional>
#include <string_view>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/files/input_file.hpp"

namespace driftlab::io {

/// With its last slash.
std::string folder_of(const InputFile& file);

std::optional<double> time_in_name(std::string_view name);

/// What the page had to say of the video that this frame is from.
std::optional<std::string> video_warning(const InputFile& frame);

InputError undecoded_video(const InputFile& file);

}  // namespace driftlab::io
