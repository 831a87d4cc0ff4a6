#pragma once

#include <string>

#include "driftlab/sonar/survey_line.hpp"

namespace driftlab::sonar_lab {

/// `utm_zone` turns projected positions into longitude and latitude. It is 0 if it is not known.
std::string landmarks_csv(const sonar::SurveyLine& line, int utm_zone);
std::string landmarks_geojson(const sonar::SurveyLine& line, int utm_zone);

}  // namespace driftlab::sonar_lab
