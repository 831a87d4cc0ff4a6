#pragma once

// PGM and PPM, as text or binary, up to 16 bits. Use them through image_file.hpp.

#include "driftlab/io/image/image_file.hpp"

namespace driftlab::io {

ImageSize read_pnm_size(const InputFile& file, std::string_view head);
DecodedImage read_pnm(const InputFile& file, std::string_view bytes);

}  // namespace driftlab::io
