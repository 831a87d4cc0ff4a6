#pragma once

#include "driftlab/io/sonar/ping_reader.hpp"
#include "driftlab/io/sonar/sequence.hpp"

namespace driftlab::io {

/// The user's files, sorted by what they hold.
struct SonarFiles {
  InputFiles images;                       ///< in natural order, with those that only their name marks as images
  std::vector<InputFiles> lines;           ///< side-scan recordings, each of one file or of one for each beam
  std::shared_ptr<const InputFile> polar;  ///< a forward-looking sonar's recording
  std::optional<NavigationLog> navigation;
  std::vector<std::string> warnings;
};

/// Throws InputError unless there are images or a sonar's own files.
SonarFiles sort_sonar_files(InputFiles files);

/// One of SonarFiles::lines, not yet indexed. `pair` chooses among an XTF's frequencies. Throws InputError.
std::unique_ptr<PingReader> open_line(const InputFiles& line, std::size_t pair);

/// Of SonarFiles::polar. Throws InputError.
FrameSequence polar_file_sequence(const std::shared_ptr<const InputFile>& file);

/// Reads the headers only. Throws InputError for a single image, mixed sizes, or a size past the limits.
/// `interval` is the time between images, or 0. Frames that are a few pixels short are filled up at the bottom or the
/// left, unless the near range is at the top or the right.
FrameSequence image_sequence(const InputFiles& images, double interval, bool near_top_right = false);

/// One frame in `every`, and the last.
FrameSequence thinned(FrameSequence sequence, std::size_t every);

}  // namespace driftlab::io
