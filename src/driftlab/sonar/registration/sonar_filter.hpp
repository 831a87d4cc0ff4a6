#pragma once

// What is done to a sonar image before anything is matched.

#include "driftlab/core/raster.hpp"

namespace driftlab::sonar {

/// Why a pixel is left out. A mask holds one of these in each.
enum Masked : std::uint8_t { kSeabed = 0, kBurntIn = 1, kWaterColumn = 2, kOutside = 3 };

/// Each pixel stands for `factor` by `factor` of the original, which also averages the speckle.
Image reduced(const Image& image, int factor);

/// Whether it is of one grey, but for a little noise or lettering.
bool is_blank(const Image& image, const ByteImage& mask);

/// Marks the dark band down the middle of a side-scan image, if there is one, with the transmitted pulse inside it.
void mask_water_column(const Image& image, ByteImage& mask);

/// The logarithm of the image, in which speckle and changes of gain add instead of multiplying, less its slow changes
/// and the profile of its columns. It is 0 where masked.
///
/// A stripe is what a stretch of one row has over the rows near it. Judging by stretches also finds stripes that are
/// added and not multiplied, or that cover only one side.
Image flattened(const Image& image, const ByteImage& mask, bool remove_stripes);

/// A flattened image as eight bits about mid-grey, after a median filter of this odd size.
ByteImage median_filtered(const Image& flat, int size);

}  // namespace driftlab::sonar
