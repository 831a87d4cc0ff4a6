#pragma once

#include "labs/laser/survey/survey.hpp"

namespace driftlab::laser_lab {

/// Builds a map by SLAM, calibrates the robot, and tunes AMCL in that map. The survey may be under way, or finished.
std::unique_ptr<Lab> create_slam_lab(const Setup& setup, std::shared_ptr<Survey> survey);

}  // namespace driftlab::laser_lab
