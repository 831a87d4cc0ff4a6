#pragma once

#include "formats/input_file.hpp"
#include "labs/sonar/sequence.hpp"

namespace driftlab::sonar {

/// The user's files, sorted by what they hold.
struct Inputs {
  InputFiles images;  ///< in natural order, with those that only their name marks as images
  std::shared_ptr<const InputFile> xtf;
  std::optional<NavigationLog> navigation;
  std::vector<std::string> warnings;
};

/// Throws InputError unless there are images or one XTF file.
Inputs sort_inputs(InputFiles files);

/// Reads the headers only. Throws InputError for a single image, mixed sizes, or a size past the limits.
/// `interval` is the time between images, or 0.
Sequence image_sequence(const InputFiles& images, double interval);

/// One frame in `every`, and the last.
Sequence thinned(Sequence sequence, std::size_t every);

}  // namespace driftlab::sonar
