#pragma once

#include "driftlab/io/files/input_file.hpp"
#include "driftlab/io/sonar/sequence.hpp"

namespace driftlab::io {

/// The user's files, sorted by what they hold.
struct SonarFiles {
  InputFiles images;  ///< in natural order, with those that only their name marks as images
  std::shared_ptr<const InputFile> xtf;
  std::optional<NavigationLog> navigation;
  std::vector<std::string> warnings;
};

/// Throws InputError unless there are images or one XTF file.
SonarFiles sort_sonar_files(InputFiles files);

/// Reads the headers only. Throws InputError for a single image, mixed sizes, or a size past the limits.
/// `interval` is the time between images, or 0.
FrameSequence image_sequence(const InputFiles& images, double interval);

/// One frame in `every`, and the last.
FrameSequence thinned(FrameSequence sequence, std::size_t every);

}  // namespace driftlab::io
