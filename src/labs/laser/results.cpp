#include "labs/laser/results.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/logs/carmen_log.hpp"
#include "driftlab/io/ros/write_bag.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/laser/map_builder.hpp"

namespace driftlab::laser_lab {
namespace {

std::vector<ModelField> fields_of(const Comparison& comparison) {
  return model_fields(comparison.options().localiser.filter.kind);
}

std::string learned_csv(const Comparison& comparison) {
  constexpr std::array kStates{"tracking", "searching", "doubting"};
  const auto fields = fields_of(comparison);
  io::Table table{{"t", "state", "fit", "particles"}, {}};
  for (const ModelField& field : fields) table.columns.emplace_back(field.key);
  for (std::size_t scan = 0; scan < comparison.scans_done(); ++scan) {
    const laser::PassUpdate& belief = comparison.learned().belief_at(scan);
    table.rows.push_back({comparison.recording().sweeps[scan].time, kStates.at(static_cast<std::size_t>(belief.state)),
                          belief.fit, static_cast<double>(belief.particles)});
    for (const ModelField& field : fields) table.rows.back().emplace_back(field.value(belief.model));
  }
  return io::to_csv(table);
}

std::string covariance_csv(const Comparison& comparison) {
  const Angle turn = comparison.in_world({}).heading;
  std::vector<io::TimedCovariance> rows;
  for (const laser::Fix& fix : comparison.learned().fixes())
    rows.push_back(
        {comparison.recording().sweeps[rows.size()].time, fix.covariance.turned(turn), fix.heading_variance});
  return io::to_csv(io::covariance_table(rows));
}

/// Wheels drift. Odometry that has kept to the estimate over a long way has been corrected already.
bool odometry_is_corrected(const Comparison& comparison) {
  const auto& sweeps = comparison.recording().sweeps;
  double travelled = 0;
  std::size_t apart = 0;
  for (std::size_t scan = 1; scan < comparison.scans_done(); ++scan) {
    travelled += (sweeps[scan].odometry.position - sweeps[scan - 1].odometry.position).norm();
    const Vec2 estimate = comparison.in_world(comparison.learned().fixes()[scan].pose).position;
    apart += (estimate - sweeps[scan].odometry.position).norm() > 0.3 ? 1 : 0;
  }
  return !comparison.recording().simulated && travelled > 30 && 20 * apart < sweeps.size();
}

void warn_of_learning(const Comparison& comparison, std::vector<std::string>& warnings) {
  const laser::ScanLearner& learner = comparison.learner();
  if (learner.steps_learned() == 0) {
    warnings.emplace_back(
        "Nothing was learned, so there is no nav2_amcl.yaml: the robot was never tracked while it moved.");
  } else if (!learner.has_seen_driving() || !learner.has_seen_turning()) {
    warnings.emplace_back(
        "The robot drove or turned too little for all four alphas to be learned. Record a longer run with both, and "
        "keep update_min_d and update_min_a above 0.05.");
  }
  if (odometry_is_corrected(comparison)) {
    warnings.emplace_back(
        "The log's odometry never drifts from the map, so SLAM has probably corrected it. The learned alphas "
        "are then not those of the wheels: learn from the raw log.");
  }
}

bool was_tracked(const Scores& scores) {
  return scores.tracking_share >= 0.7 && scores.mean_fit >= 0.6;
}

std::string tour_bag(const Recording& recording) {
  if (const auto& drive = recording.drive) return io::to_laser_bag(drive->sweeps, drive->odometry, {}, drive->truth);
  Trajectory odometry;
  Trajectory truth;
  for (std::size_t scan = 0; scan < recording.sweeps.size(); ++scan) {
    odometry.push_back({recording.sweeps[scan].time, recording.sweeps[scan].odometry});
    truth.push_back({recording.sweeps[scan].time, recording.reference[scan].value()});
  }
  return io::to_laser_bag(recording.sweeps, odometry, {}, truth);
}

}  // namespace

std::string path_csv(const Recording& recording, std::size_t scans, const std::function<Pose(std::size_t)>& pose_at) {
  Trajectory path;
  for (std::size_t scan = 0; scan < scans; ++scan) path.push_back({recording.sweeps[scan].time, pose_at(scan)});
  return io::to_csv(io::trajectory_table(path));
}

bool is_fit_to_tune(const Comparison& comparison) {
  return comparison.learner().steps_learned() > 0 &&
         was_tracked(score(comparison, comparison.learned(), comparison.scans_done()));
}

std::vector<std::string> run_warnings(const Comparison& comparison) {
  std::vector<std::string> warnings;
  if (comparison.batch() && comparison.batch()->state() == bayes::EmState::kIterationLimit)
    warnings.emplace_back("Batch learning had not converged at its last iteration. Raise the parameter iterations.");
  if (comparison.batch() && comparison.batch()->state() == bayes::EmState::kStopped)
    warnings.emplace_back("Batch learning was stopped before it had converged.");
  if (!comparison.finished()) return warnings;
  const Scores scores = score(comparison, comparison.learned(), comparison.scans_done());
  if (!was_tracked(scores)) {
    warnings.push_back(fmt::format(
        "The robot was tracked for {:.0f}% of the scans, and {:.0f}% of the measurements fit the map, so neither the "
        "estimate nor what was learned is to be trusted, and there is no nav2_amcl.yaml. Check that the map is of this "
        "place, its resolution, and the "
        "start.",
        100 * scores.tracking_share, 100 * scores.mean_fit));
  } else if (comparison.learned().beliefs().back().state != laser::ScanReport::State::kTracking) {
    warnings.emplace_back("At the end of the run the filter was not sure where the robot was.");
  }
  if (comparison.learning() != laser::Learning::kOff) warn_of_learning(comparison, warnings);
  return warnings;
}

Json results_of(const Comparison& comparison) {
  const Scores scores = score(comparison, comparison.learned(), comparison.scans_done());
  const Scores fixed = score(comparison, comparison.fixed(), comparison.scans_done());
  Json results{{"mode", "localise"},
               {"source", comparison.recording().source},
               {"finished", comparison.finished()},
               {"scans", comparison.recording().scans_read(comparison.scans_done())},
               {"updates", comparison.learned().beliefs().size()},
               {"searched_for_start", !comparison.options().localiser.start},
               {"mean_fit", scores.mean_fit},
               {"tracking_share", scores.tracking_share},
               {"mean_particles", scores.mean_particles},
               {"static_mean_particles", fixed.mean_particles}};
  if (scores.rmse) {
    results["rmse_m"] = *scores.rmse;
    results["static_rmse_m"] = fixed.rmse.value_or(0);
    results["heading_rmse_rad"] = scores.heading_rmse;
    results["final_error_m"] = scores.final_error;
    results["found_at_scan"] = scores.found_at ? Json(*scores.found_at) : Json();
    results["rmse_since_found_m"] = scores.found_at ? Json(scores.rmse_since_found) : Json();
  }
  if (comparison.batch()) {
    results["iterations"] = comparison.iterations().size() - 1;
    results["converged"] = comparison.batch()->state() == bayes::EmState::kConverged;
  }
  for (const ModelField& field : fields_of(comparison))
    results["learned"][field.key] = field.value(comparison.learned().model());
  for (const ModelField& field : fields_of(comparison)) {
    if (const auto value = true_value(comparison, field)) results["true"][field.key] = *value;
  }
  if (comparison.learner().steps_learned() > 0) {
    const models::WheelBias bias = comparison.learned().model().bias;
    results["bias"] = {{"distance_scale", bias.distance_scale},
                       {"turn_scale", bias.turn_scale},
                       {"veer_rad_per_m", bias.veer},
                       {"laser_ahead_m", bias.laser_ahead}};
  }
  return results;
}

void add_filter_outputs(const Comparison& comparison, const std::vector<std::optional<Pose>>& smoothed,
                        std::vector<Output>& outputs) {
  const auto csv_of = [&comparison](const laser::Pass& pass, const std::vector<std::optional<Pose>>& better) {
    return path_csv(comparison.recording(), pass.fixes().size(), [&](std::size_t scan) {
      return (scan < better.size() ? better[scan] : std::nullopt)
          .value_or(comparison.in_world(pass.fixes()[scan].pose));
    });
  };
  outputs.push_back(
      {"estimate.csv", [&comparison, &smoothed, csv_of] { return csv_of(comparison.learned(), smoothed); }});
  outputs.push_back({"covariance.csv", [&comparison] { return covariance_csv(comparison); }});
  outputs.push_back({"static.csv", [&comparison, csv_of] { return csv_of(comparison.fixed(), {}); }});
  outputs.push_back({"learned.csv", [&comparison] { return learned_csv(comparison); }});
}

void add_amcl_outputs(const std::function<const Tuning&()>& tuning,
                      const std::function<std::vector<std::string>()>& warnings, std::vector<Output>& outputs) {
  for (const bool for_ros1 : {false, true}) {
    outputs.push_back({for_ros1 ? "ros1_amcl.yaml" : "nav2_amcl.yaml", [=] {
                         const Tuning& tuned = tuning();
                         return tuned.to_yaml(for_ros1, warnings());
                       }});
  }
}

void add_recording_outputs(const Recording& recording, std::vector<Output>& outputs) {
  if (recording.report) outputs.push_back({"report.txt", [&] { return recording.report.value().text(); }});
  if (recording.source != "simulation") return;
  const auto truth = [&](std::size_t scan) { return recording.reference[scan].value(); };
  outputs.push_back({"truth.csv", [&, truth] { return path_csv(recording, recording.sweeps.size(), truth); }});
  if (recording.simulated) outputs.push_back({"scans.log", [&] { return io::to_carmen(recording.sweeps); }});
  add_map_outputs(recording.map->grid(), "floor", outputs);
  outputs.push_back({"tour.mcap", [&] { return tour_bag(recording); }});
}

}  // namespace driftlab::laser_lab
