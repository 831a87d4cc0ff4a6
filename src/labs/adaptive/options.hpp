#pragma once

// From the lab's parameters to the structs of the library.

#include <optional>
#include <string>
#include <vector>

#include "lab/lab.hpp"
#include "labs/adaptive/comparison.hpp"

namespace driftlab::adaptive_lab {

/// Nothing for "auto" and "global". Throws InputError.
std::optional<Pose> parse_start(const std::string& text);

/// Nothing for "learn". Throws InputError.
std::optional<Vec2> parse_mount(const std::string& text);

/// Throws InputError.
std::vector<Vec2> parse_landmarks(const std::string& text);
std::string format_landmarks(const std::vector<Vec2>& landmarks);

models::RobotModel starting_model(const Parameters& parameters);

/// The simulated robot as it is at one step, counted from 1.
models::RobotModel true_model(const Parameters& parameters, std::size_t step);
models::SensorKind sensor_kind(const Parameters& parameters);

Learning learning_of(const Parameters& parameters);
io::LogOptions log_options(const Parameters& parameters);
/// Throws InputError.
ComparisonOptions comparison_options(const Setup& setup, const Recording& recording);

}  // namespace driftlab::adaptive_lab
