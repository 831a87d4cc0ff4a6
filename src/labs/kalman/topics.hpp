#pragma once

// The lab's four topics. Each is a Lab of its own.

#include "labs/shared/counting_lab.hpp"

namespace driftlab::kalman_lab {

std::unique_ptr<Lab> create_bayes_topic(const Setup& setup);
std::unique_ptr<Lab> create_tracking_topic(const Setup& setup);
std::unique_ptr<Lab> create_curve_topic(const Setup& setup);
std::unique_ptr<Lab> create_kinematic_topic(const Setup& setup);

inline constexpr double kCorridor = 20;  ///< m round
/// The parameter `doors`. Throws InputError.
std::vector<double> doors_of(const std::string& text);

}  // namespace driftlab::kalman_lab
