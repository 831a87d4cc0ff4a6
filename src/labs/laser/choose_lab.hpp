#pragma once

#include "lab/lab.hpp"

namespace driftlab::laser_lab {

/// Reads the files, and leads to the lab that suits them: localisation, mapping from known poses, or SLAM. Throws
/// InputError.
std::unique_ptr<Lab> choose_lab(const Setup& setup);

}  // namespace driftlab::laser_lab
