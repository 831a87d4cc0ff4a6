#pragma once

#include "driftlab/io/sonar/sonar_files.hpp"
#include "lab/lab.hpp"

namespace driftlab::sonar_lab {

/// The lab for two or more side-scan lines.
std::unique_ptr<Lab> create_survey_lab(const Parameters& parameters, const io::SonarFiles& inputs);

}  // namespace driftlab::sonar_lab
