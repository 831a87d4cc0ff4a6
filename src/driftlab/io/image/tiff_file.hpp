#pragma once

// TIFF through libtiff, which reads only the parts that it needs. Use it through image_file.hpp.

#include "driftlab/io/image/image_file.hpp"

namespace driftlab::io {

ImageSize read_tiff_size(const InputFile& file);
DecodedImage read_tiff(const InputFile& file, std::size_t page);

}  // namespace driftlab::io
