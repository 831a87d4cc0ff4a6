#pragma once

#include "labs/laser/scores.hpp"
#include "labs/laser/tuning.hpp"

namespace driftlab::laser_lab {

Json results_of(const Comparison& comparison);
/// About the run, as against its files.
std::vector<std::string> run_warnings(const Comparison& comparison);
/// Whether the robot was tracked well enough for AMCL to be tuned on the run.
bool is_fit_to_tune(const Comparison& comparison);

/// `t,x,y,theta` for the first so many scans.
std::string path_csv(const Recording& recording, std::size_t scans, const std::function<Pose(std::size_t)>& pose_at);

// What these refer to has to outlive the outputs.
/// estimate.csv has the `smoothed` path where there is one.
void add_filter_outputs(const Comparison& comparison, const std::vector<std::optional<Pose>>& smoothed,
                        std::vector<Output>& outputs);
void add_amcl_outputs(const std::function<const Tuning&()>& tuning,
                      const std::function<std::vector<std::string>()>& warnings, std::vector<Output>& outputs);
/// The report on the robot, and a simulation's own files.
void add_recording_outputs(const Recording& recording, std::vector<Output>& outputs);

}  // namespace driftlab::laser_lab
