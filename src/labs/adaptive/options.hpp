#pragma once

// From the lab's parameters to the structs of models/ and filters/.

#include <optional>
#include <string>
#include <vector>

#include "driftlab/landmarks/learning_localiser.hpp"
#include "lab/parameters.hpp"

namespace driftlab::adaptive_lab {

/// Nothing for "auto" and "global". Throws InputError.
std::optional<Pose> parse_start(const std::string& text);

/// Throws InputError.
std::vector<Vec2> parse_landmarks(const std::string& text);
std::string format_landmarks(const std::vector<Vec2>& landmarks);

models::RobotModel starting_model(const Parameters& parameters);

/// The simulated robot as it is at one step, counted from 1.
models::RobotModel true_model(const Parameters& parameters, std::size_t step);
models::SensorKind sensor_kind(const Parameters& parameters);

landmarks::LearnerOptions learner_options(const Parameters& parameters, const std::vector<Vec2>& landmarks,
                                          const std::optional<Pose>& start);

}  // namespace driftlab::adaptive_lab
