#pragma once

// PGM and PPM, as text or binary, up to 16 bits. Use them through image_file.hpp.

#include "formats/image_file.hpp"

namespace driftlab {

ImageSize read_pnm_size(const InputFile& file, std::string_view head);
DecodedImage read_pnm(const InputFile& file, std::string_view bytes);

}  // namespace driftlab
