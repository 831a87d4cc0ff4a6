#include "labs/auv/results.hpp"

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/auv/scores.hpp"

namespace driftlab::auv_lab {
namespace {

std::string track_csv(const Mission& mission, Navigator navigator) {
  Trajectory track;
  for (const Fix& fix : mission.fixes()) track.push_back({fix.time, fix.poses.at(navigator)});
  return io::to_csv(io::trajectory_table(track));
}

std::string covariance_csv(const Mission& mission) {
  std::vector<io::TimedCovariance> rows;
  for (const Fix& fix : mission.fixes()) rows.push_back({fix.time, fix.covariance, fix.heading_variance});
  return io::to_csv(io::covariance_table(rows));
}

std::string truth_csv(const Mission& mission) {
  io::Table table{{"t", "x", "y", "theta", "depth", "roll", "pitch", "speed", "table_speed", "propeller", "rudder",
                   "elevator", "current_x", "current_y", "density"},
                  {}};
  for (const sim::SurveyMoment& moment : mission.survey().moments()) {
    if (moment.time > mission.fixes().back().time) break;
    const Pose pose = moment.pose();
    const auto& [propeller, rudder, elevator] = moment.controls;
    table.rows.push_back({moment.time, pose.position.x, pose.position.y, pose.heading.radians(),
                          moment.state.position.z(), moment.state.roll(), moment.state.pitch(),
                          moment.state.velocity[0], mission.speed_table().speed_at(propeller), propeller, rudder,
                          elevator, moment.sea.current.x, moment.sea.current.y, moment.sea.density});
  }
  return io::to_csv(table);
}

std::string learning_csv(const Mission& mission) {
  io::Table table{{"t", "landmarks", "dvl", "current_x", "current_y", "speed_scale", "turn_offset"}, {}};
  for (const Fix& fix : mission.fixes()) {
    const models::MotionParameters& model = fix.model;
    table.rows.push_back({fix.time, static_cast<double>(fix.landmarks), fix.dvl ? 1.0 : 0.0, model.current_x,
                          model.current_y, model.speed_scale, model.turn_offset});
  }
  return io::to_csv(table);
}

void add_dynamics(const Mission& mission, Json& results) {
  const Fix& last = mission.fixes().back();
  for (std::size_t i = 0; i < last.deviations.size(); ++i) {
    const auto& [key, label, field] = control::AuvIdentifier::kCoefficients.at(i);
    results["coefficients"][key] = {{"value", last.coefficients.*field},
                                    {"true", models::AuvParameters{}.*field},
                                    {"deviation", last.deviations.at(i) * last.coefficients.*field},
                                    {"learned", 2 * last.deviations.at(i) < kLearnedWithin}};
  }
  const BlindErrors blind = blind_errors(mission, mission.fixes().size());
  results["blind_error_table_m"] = quantile(blind.by_table, 1);
  results["blind_error_dynamics_m"] = quantile(blind.by_dynamics, 1);
}

void add_loops(const Mission& mission, const LaneLoops& loops, Json& results) {
  double squares = 0;
  for (std::size_t i = 0; i < loops.poses().size(); ++i)
    squares += square(
        (loops.poses()[i].position - mission.survey().moment_at(mission.fixes()[i].time).pose().position).norm());
  results["loops"] = loops.loops().size();
  results["closed_rmse_m"] = std::sqrt(squares / static_cast<double>(loops.poses().size()));
}

}  // namespace

Json results_of(const Mission& mission) {
  const std::vector<Fix>& fixes = mission.fixes();
  const sim::SurveyMoment& now = mission.survey().moment_at(fixes.back().time);
  Json results{{"finished", mission.finished()},
               {"frames", fixes.size()},
               {"duration_s", now.time},
               {"distance_m", now.distance}};
  for (const auto& [navigator, prefix] :
       {std::pair(kAdaptive, ""), std::pair(kStatic, "static_"), std::pair(kDeadReckoning, "dead_reckoning_")}) {
    double squares = 0;
    for (std::size_t frame = 0; frame < fixes.size(); ++frame) squares += square(mission.error(navigator, frame));
    const double final_error = mission.error(navigator, fixes.size() - 1);
    results[prefix + std::string("final_error_m")] = final_error;
    results[prefix + std::string("final_error_fraction")] = now.distance > 0 ? final_error / now.distance : 0;
    results[prefix + std::string("rmse_m")] = std::sqrt(squares / static_cast<double>(fixes.size()));
  }
  std::vector<std::size_t> landmarks;
  for (std::size_t frame = 1; frame < fixes.size(); ++frame) landmarks.push_back(fixes[frame].landmarks);
  results["median_landmarks"] = quantile(landmarks, 0.5);
  results["blind_steps"] = std::count(landmarks.begin(), landmarks.end(), 0);
  results["claimed_error_m"] = std::sqrt(fixes.back().covariance.trace());
  const models::MotionParameters& model = fixes.back().model;
  results["learned"] = {{"current_x", model.current_x},
                        {"current_y", model.current_y},
                        {"speed_scale", model.speed_scale},
                        {"turn_offset", model.turn_offset}};
  results["true"] = {{"current_x", now.sea.current.x}, {"current_y", now.sea.current.y}};
  if (const auto& lanes = mission.options().survey.lanes) {
    results["coverage"] = coverage(mission, *lanes, fixes.size());
    results["off_lane_m"] = off_lane(mission, *lanes, fixes.size());
  }
  if (const auto& loops = mission.loops()) add_loops(mission, *loops, results);
  if (mission.options().learn_dynamics) add_dynamics(mission, results);
  return results;
}

std::vector<Output> outputs_of(const Mission& mission) {
  return {{"estimate.csv", [&] { return track_csv(mission, kAdaptive); }},
          {"covariance.csv", [&] { return covariance_csv(mission); }},
          {"static.csv", [&] { return track_csv(mission, kStatic); }},
          {"dead_reckoning.csv", [&] { return track_csv(mission, kDeadReckoning); }},
          {"truth.csv", [&] { return truth_csv(mission); }},
          {"learning.csv", [&] { return learning_csv(mission); }},
          {"mosaic.png", [&] { return io::to_png(*mission.mosaic().whole().levels); }}};
}

}  // namespace driftlab::auv_lab
