#pragma once

#include <string>

#include "lab/lab.hpp"

namespace driftlab {

/// A lab's presets and parameters as Markdown: what `driftlab describe` prints, and docs/reference/ holds.
std::string reference_page(const LabDefinition& lab);

}  // namespace driftlab
