#pragma once

#include "driftlab/io/sonar/line_navigation.hpp"
#include "driftlab/sonar/mosaic.hpp"
#include "lab/lab.hpp"

namespace driftlab::sonar_lab {

/// The mosaic as a PNG with a world file; and as a GeoTIFF, if a `navigation` gives its origin a place on the Earth.
/// They refer to both.
std::vector<Output> mosaic_files(const sonar::Mosaic& mosaic, const io::LineNavigation* navigation, int utm_zone);

/// That projected positions are in no known system, if that is so.
std::optional<std::string> projection_warning(const io::LineNavigation& navigation, int utm_zone);

}  // namespace driftlab::sonar_lab
