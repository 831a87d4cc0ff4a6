#include "labs/adaptive/results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/io/text/table.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/adaptive/report.hpp"

namespace driftlab::adaptive_lab {
namespace {

constexpr double kBlank = std::numeric_limits<double>::quiet_NaN();

Json model_json(const models::RobotModel& model, const Usage& usage) {
  Json json = Json::object();
  for (const ModelField& field : usage.all_fields()) json[field.key] = field.value(model);
  return json;
}

std::string path_csv(Trajectory path, const Recording& recording) {
  for (TimedPose& sample : path) sample.time += recording.epoch;
  return io::to_csv(io::trajectory_table(path, recording.origin));
}

Trajectory estimates(const Comparison& comparison, Contender contender) {
  Trajectory path;
  for (const Moment& moment : comparison.moments()) {
    path.push_back({moment.time, moment.filters[contender].report.belief.mean});
  }
  return path;
}

std::string covariance_csv(const Comparison& comparison) {
  std::vector<io::TimedCovariance> rows;
  for (const Moment& moment : comparison.moments()) {
    const bayes::CloudSummary& belief = moment.filters[kAdaptive].report.belief;
    rows.push_back({moment.time + comparison.recording().epoch, belief.covariance, belief.heading_variance});
  }
  return io::to_csv(io::covariance_table(rows));
}

std::string landmarks_csv(const Comparison& comparison) {
  const Recording& recording = comparison.recording();
  io::Table table{{"id", "x", "y"}, {}};
  for (const auto& [id, position] : comparison.learned_landmarks()) {
    const auto name = recording.landmark_names.find(id);
    table.rows.push_back(
        {name == recording.landmark_names.end() ? io::Table::Cell(static_cast<double>(id)) : name->second,
         position.x + recording.origin.x, position.y + recording.origin.y});
  }
  return io::to_csv(table);
}

std::string geographic_csv(const Comparison& comparison) {
  const Recording& recording = comparison.recording();
  const io::LocalMap map(recording.geographic_origin.value());
  std::string csv = "t,latitude,longitude\n";
  for (const auto& [time, pose] : estimates(comparison, kAdaptive)) {
    const Vec2 place = map.to_place(pose.position + recording.origin);
    csv += fmt::format("{:.6f},{:.9f},{:.9f}\n", time + recording.epoch, place.y, place.x);
  }
  return csv;
}

void add_model_row(io::Table& table, std::vector<io::Table::Cell> row, const std::vector<ModelField>& fields,
                   const models::RobotModel& model) {
  for (const ModelField& field : fields) row.emplace_back(field.value(model));
  table.rows.push_back(std::move(row));
}

io::Table model_table(std::vector<std::string> columns, const std::vector<ModelField>& fields) {
  for (const ModelField& field : fields) columns.push_back(field.key);
  return {std::move(columns), {}};
}

io::Table learned_table(const Comparison& comparison) {
  const auto fields = Usage(comparison.recording()).all_fields();
  io::Table table = model_table({"t", "effective_size", "weight_spread"}, fields);
  for (const Moment& moment : comparison.moments()) {
    const bayes::CloudSummary& belief = moment.filters[kAdaptive].report.belief;
    add_model_row(table, {moment.time + comparison.recording().epoch, belief.effective_size, belief.weight_spread},
                  fields, moment.model);
  }
  return table;
}

io::Table iterations_table(const Comparison& comparison) {
  const auto fields = Usage(comparison.recording()).all_fields();
  io::Table table = model_table({"iteration", "log_likelihood"}, fields);
  for (const auto& [model, log_likelihood] : comparison.batch().value().iterations()) {
    add_model_row(table, {static_cast<double>(table.rows.size() + 1), log_likelihood}, fields, model);
  }
  return table;
}

/// A simulation as a Driftlab log, which can be loaded again.
io::Table log_table(const Recording& recording) {
  io::Table table{{"type", "t", "id", "x", "y", "theta", "v", "omega", "range", "bearing"}, {}};
  const auto add = [&](const char* type, const std::array<double, 9>& numbers) {
    auto& row = table.rows.emplace_back(std::vector<io::Table::Cell>{type});
    row.insert(row.end(), numbers.begin(), numbers.end());
  };
  const auto add_truth = [&](const TimedPose& truth) {
    const auto& [position, heading] = truth.pose;
    add("truth", {truth.time, kBlank, position.x, position.y, heading.radians(), kBlank, kBlank, kBlank, kBlank});
  };
  const auto add_velocity = [&](double time, double speed, double turn_rate) {
    add("velocity", {time, kBlank, kBlank, kBlank, kBlank, speed, turn_rate, kBlank, kBlank});
  };
  // A landmark that was dragged elsewhere counts as a new one.
  std::vector<Vec2> landmarks;
  const auto id_at = [&](Vec2 position) {
    const auto id =
        static_cast<std::size_t>(std::find(landmarks.begin(), landmarks.end(), position) - landmarks.begin());
    if (id == landmarks.size()) {
      landmarks.push_back(position);
      add("landmark",
          {kBlank, static_cast<double>(id + 1), position.x, position.y, kBlank, kBlank, kBlank, kBlank, kBlank});
    }
    return static_cast<double>(id + 1);
  };

  for (const Vec2 position : recording.landmarks) id_at(position);
  add_truth(recording.truth.front());
  for (std::size_t i = 0; i < recording.steps.size(); ++i) {
    const models::Step& step = recording.steps[i];
    const models::Control control = recording.odometry.between(step.from, step.to);
    add_velocity(step.from, control.speed(), control.turn_rate());
    for (const models::Observation& observation : step.sightings) {
      add("sighting", {step.to, id_at(observation.position), kBlank, kBlank, kBlank, kBlank, kBlank,
                       observation.range.value_or(kBlank), observation.bearing.value_or(kBlank)});
    }
    add_truth(recording.truth[i + 1]);
  }
  add_velocity(recording.odometry.end_time(), 0, 0);
  return table;
}

}  // namespace

Json results_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment) {
  const Recording& recording = comparison.recording();
  const Usage usage(recording);
  Json results{{"source", recording.format},           {"finished", comparison.finished()},
               {"steps", comparison.moments().size()}, {"duration_s", recording.duration},
               {"scored_from_s", scores.from},         {"sightings", usage.observations}};
  if (recording.robot != 0) results["robot"] = recording.robot;
  const auto put = [&](const char* key, std::optional<double> value) {
    if (value) results[key] = *value;
  };
  put("rmse_m", scores.rmse[kAdaptive]);
  put("smoothed_rmse_m", scores.smoothed_rmse);
  put("static_rmse_m", scores.rmse[kStatic]);
  put("ekf_rmse_m", scores.rmse[comparison.learns_map() ? kStatic : kEkf]);
  put("claimed_rmse_m", scores.claimed_rmse);
  put("coverage", scores.coverage);
  put("oracle_rmse_m", scores.rmse[kOracle]);
  put("dead_reckoning_rmse_m", scores.dead_reckoning_rmse);
  put("miss_m", scores.mean_innovation[kAdaptive]);
  put("static_miss_m", scores.mean_innovation[kStatic]);
  put("log_likelihood", scores.log_likelihood[kAdaptive]);
  put("static_log_likelihood", scores.log_likelihood[kStatic]);
  results["relocations"] = scores.relocations;
  if (const auto& batch = comparison.batch()) {
    results["iterations"] = batch->iterations().size();
    results["converged"] = batch->state() == bayes::EmState::kConverged;
  }
  const models::RobotModel model = comparison.model();
  results["sensor_x_m"] = model.sensor.sensor_x;
  results["sensor_y_m"] = model.sensor.sensor_y;
  if (comparison.learns_map()) results["learned_landmarks"] = comparison.learned_landmarks().size();
  if (const auto& origin = recording.geographic_origin) {
    results["origin_latitude_deg"] = origin->y;
    results["origin_longitude_deg"] = origin->x;
  }
  if (!recording.columns.empty()) results["columns"] = io::joined(recording.columns, "; ");
  results["learned"] = model_json(model, usage);
  for (const auto& [key, interval] : assessment.intervals)
    results["intervals"][key] = interval ? Json{interval->low, interval->high} : Json();
  if (!recording.true_models.empty()) results["true"] = model_json(recording.true_models.back(), usage);
  return results;
}

std::vector<Output> outputs_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment) {
  const Recording& recording = comparison.recording();
  const auto filter_output = [&](const char* name, Contender contender) {
    return Output{name, [&, contender] { return path_csv(estimates(comparison, contender), recording); }};
  };
  std::vector<Output> outputs{filter_output("estimate.csv", kAdaptive),
                              {"smoothed.csv", [&] { return path_csv(comparison.smoothed(), recording); }},
                              {"learned.csv", [&] { return io::to_csv(learned_table(comparison)); }}};
  outputs.push_back({"covariance.csv", [&] { return covariance_csv(comparison); }});
  outputs.push_back(filter_output("ekf.csv", comparison.learns_map() ? kStatic : kEkf));
  if (comparison.finished()) {
    outputs.push_back(
        {"report.txt",
         [&] { return report_text(comparison, scores, assessment, warnings_of(comparison, scores, assessment)); }});
  }
  if (comparison.learns_map()) outputs.push_back({"landmarks.csv", [&] { return landmarks_csv(comparison); }});
  if (recording.geographic_origin)
    outputs.push_back({"estimate-wgs84.csv", [&] { return geographic_csv(comparison); }});
  if (comparison.batch())
    outputs.push_back({"iterations.csv", [&] { return io::to_csv(iterations_table(comparison)); }});
  if (recording.simulated()) {
    outputs.push_back({"truth.csv", [&] {
                         return path_csv({recording.truth.begin() + 1, recording.truth.end()}, recording);
                       }});
    outputs.push_back(filter_output("static.csv", kStatic));
    outputs.push_back(filter_output("oracle.csv", kOracle));
    outputs.push_back({"log.csv", [&] { return io::to_csv(log_table(recording)); }});
  }
  return outputs;
}

std::vector<std::string> warnings_of(const Comparison& comparison, const Scores& scores, const Assessment& assessment) {
  std::vector<std::string> warnings = comparison.recording().warnings;
  if (comparison.batch() && comparison.batch()->state() == bayes::EmState::kIterationLimit) {
    warnings.emplace_back("Batch learning had not converged at its last iteration. Raise the parameter iterations.");
  }
  if (comparison.batch() && comparison.batch()->state() == bayes::EmState::kStopped) {
    warnings.push_back(fmt::format("Batch learning was stopped after {}, before it had converged.",
                                   io::counted(comparison.batch()->iterations().size(), "iteration")));
  }
  if (!comparison.finished()) return warnings;
  if (const auto doubt = doubt_of(comparison, scores)) warnings.push_back(*doubt);
  for (std::string& fault : landmark_faults(assessment, comparison.recording())) warnings.push_back(std::move(fault));
  if (scores.truth_share > 0 && scores.truth_share < 0.8) {
    warnings.push_back(fmt::format("The ground truth covers {:.0f}% of the run, and the errors are of that part alone.",
                                   100 * scores.truth_share));
  }
  return warnings;
}

}  // namespace driftlab::adaptive_lab
