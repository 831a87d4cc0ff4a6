#include "labs/monoslam/scores.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/text/table.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::monoslam_lab {
namespace {

std::optional<Pose3> true_pose(const Run& run, std::size_t moment) {
  const std::vector<TimedPose3>& poses = run.footage().truth;
  const double time = run.footage().times[run.first() + moment];
  const auto after = std::lower_bound(poses.begin(), poses.end(), time - 1e-6,
                                      [](const TimedPose3& pose, double t) { return pose.time < t; });
  if (after == poses.end()) return std::nullopt;
  if (after->time < time + 1e-6) return after->pose;
  if (after == poses.begin() || after->time - (after - 1)->time > 0.5) return std::nullopt;
  const TimedPose3& before = *(after - 1);
  const double share = (time - before.time) / (after->time - before.time);
  return Pose3{before.pose.rotation.slerp(share, after->pose.rotation),
               before.pose.position + (after->pose.position - before.pose.position) * share};
}

/// The worst error of a turn since the start of a tracked stretch, in degrees.
double worst_turn_error(const Run& run, const Estimate& estimate) {
  double worst = 0;
  Quaterniond truth_from_estimate = Quaterniond::Identity();
  bool begun = false;
  for (std::size_t i = 0; i < estimate.moments().size(); ++i) {
    const Moment& moment = estimate.moments()[i];
    const auto truth = true_pose(run, i);
    begun = begun && !moment.lost;
    if (!truth || moment.lost) continue;
    if (!std::exchange(begun, true))
      truth_from_estimate = truth->rotation * moment.world_from_body.rotation.conjugate();
    worst = std::max(worst, truth->rotation.angularDistance(truth_from_estimate * moment.world_from_body.rotation));
  }
  return worst / kDegree;
}

void add_results(Json& results, const std::string& prefix, const Run& run, const Estimate& estimate) {
  const std::vector<Moment>& moments = estimate.moments();
  const auto frames = [&](auto which) { return std::count_if(moments.begin(), moments.end(), which); };
  results[prefix + "tracked_frames"] = frames([](const Moment& m) { return !m.lost; });
  results[prefix + "losses"] = estimate.losses(moments.size());
  results[prefix + "kept_tracking"] = estimate.losses(moments.size()) == 0;
  results[prefix + "recognitions"] = frames([](const Moment& m) { return m.news.recognised && !m.lost; });
  results[prefix + "closed_loop"] = frames([](const Moment& m) { return m.news.closed_loop; }) > 0;
  results[prefix + "landmarks"] = moments.back().landmarks;
  if (const auto rigid = score(run, estimate, moments.size(), Aligned::kRigidly))
    results[prefix + "rmse_m"] = rigid->rmse;
  if (const auto scaled = score(run, estimate, moments.size(), Aligned::kWithScale)) {
    results[prefix + "scaled_rmse_m"] = scaled->rmse;
    results[prefix + "scale"] = scaled->truth_from_estimate.scale;
    results[prefix + "orientation_error_max_deg"] = worst_turn_error(run, estimate);
  }
  double nees = 0;
  double worst = 0;
  for (const Moment& moment : moments) {
    nees += moment.nees.value_or(0) / static_cast<double>(moments.size());
    worst = std::max(worst, moment.target_error.value_or(0));
  }
  if (moments[0].nees) results[prefix + "mean_nees"] = nees;
  if (!moments[0].target_in_view) return;
  results[prefix + "target_frames"] = frames([](const Moment& m) { return m.target_in_view; });
  results[prefix + "target_frames_checked"] = frames([](const Moment& m) { return m.target_error.has_value(); });
  results[prefix + "target_error_max_px"] = worst * run.footage().reduction;
}

/// Frames before the first that was tracked have its pose.
std::string trajectory_of(const Run& run, const Estimate& estimate) {
  std::vector<TimedPose3> poses;
  for (std::size_t frame = 0; frame < run.done(); ++frame)
    poses.push_back(
        {run.footage().times[frame], estimate.moments()[std::max(frame, run.first()) - run.first()].world_from_body});
  return io::to_tum(poses);
}

std::string map_of(const monoslam::Tracker& tracker) {
  std::string rows;
  std::size_t count = 0;
  for (const MapPoint& point : map_points(tracker)) {
    if (point.segment) continue;
    rows += fmt::format("{:.5f} {:.5f} {:.5f} {:.5f}\n", point.position.x(), point.position.y(), point.position.z(),
                        std::sqrt(point.covariance.trace()));
    ++count;
  }
  return fmt::format(
      "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
      "property float deviation\nend_header\n{}",
      count, rows);
}

std::string frames_of(const Run& run, const Estimate& estimate) {
  io::Table table{{"t", "tracking", "found", "landmarks", "position_deviation"}, {}};
  for (const Moment& moment : estimate.moments()) {
    table.rows.push_back({run.footage().times[run.first() + table.rows.size()], moment.lost ? 0.0 : 1.0,
                          static_cast<double>(moment.found), static_cast<double>(moment.landmarks), moment.deviation});
  }
  return io::to_csv(table);
}

}  // namespace

std::optional<Score> score(const Run& run, const Estimate& estimate, std::size_t count, Aligned aligned) {
  Score result;
  std::vector<Vector3d> from;
  std::vector<Vector3d> to;
  for (std::size_t i = 0; i < count; ++i) {
    const auto truth = true_pose(run, i);
    result.truth.push_back(truth ? std::optional(truth->position) : std::nullopt);
    if (!truth) continue;
    from.push_back(estimate.moments()[i].world_from_body.position);
    to.push_back(truth->position);
  }
  if (from.size() < 3) return std::nullopt;
  if (aligned != Aligned::kNot) result.truth_from_estimate = models::align(from, to, aligned == Aligned::kWithScale);
  for (std::size_t i = 0; i < count; ++i) {
    const auto& truth = result.truth[i];
    result.errors.push_back(
        truth ? (result.truth_from_estimate * estimate.moments()[i].world_from_body.position - *truth).norm() : NAN);
    if (truth) result.rmse += square(result.errors.back()) / static_cast<double>(from.size());
  }
  result.rmse = std::sqrt(result.rmse);
  return result;
}

Aligned fair_alignment(const Run& run, const Estimate& estimate) {
  if (run.from_target()) return run.footage().source == "room" ? Aligned::kNot : Aligned::kRigidly;
  return estimate.inertial ? Aligned::kRigidly : Aligned::kWithScale;
}

Json results_of(const Run& run) {
  Json results{
      {"finished", run.done() == run.footage().times.size()}, {"source", run.footage().source}, {"frames", run.done()}};
  if (run.estimates().empty()) return results;
  const Estimate& main = run.estimates()[0];
  results["motion"] = main.inertial ? "imu" : "constant-velocity";
  results["from_target"] = run.from_target();
  results["search"] = run.estimates().back().by_flow ? "flow" : "ellipses";
  add_results(results, "", run, main);
  if (main.inertial) {
    const models::Body& body = main.tracker().filter().body();
    results["gyro_bias"] = {body.gyro_bias.x(), body.gyro_bias.y(), body.gyro_bias.z()};
    results["accel_bias"] = {body.accel_bias.x(), body.accel_bias.y(), body.accel_bias.z()};
  }
  if (run.estimates().size() > 1) add_results(results, "constant_velocity_", run, run.estimates()[1]);
  return results;
}

std::vector<Output> outputs_of(const Run& run) {
  if (run.estimates().empty()) return {};
  const Estimate& main = run.estimates()[0];
  std::vector<Output> outputs{{"estimate.tum", [&] { return trajectory_of(run, main); }},
                              {"map.ply", [&] { return map_of(main.tracker()); }},
                              {"frames.csv", [&] { return frames_of(run, main); }}};
  if (run.estimates().size() > 1)
    outputs.push_back({"constant_velocity.tum", [&] { return trajectory_of(run, run.estimates()[1]); }});
  if (run.footage().source == "room") outputs.push_back({"truth.tum", [&] { return io::to_tum(run.footage().truth); }});
  return outputs;
}

std::vector<std::string> warnings_of(const Run& run) {
  const Footage& footage = run.footage();
  std::vector<std::string> warnings = footage.warnings;
  if (!run.broken_frames().empty()) {
    warnings.push_back(
        fmt::format("{} could not be decoded or had another size, from frame {} on. The motion model bridged them.",
                    io::counted(run.broken_frames().size(), "image"),
                    run.broken_frames()[0] + run.parameters().count("first_frame")));
  }
  if (run.estimates().empty()) {
    if (footage.calibrated() && !footage.live() && run.done() == footage.times.size())
      warnings.emplace_back(
          "The target was never found. Check target_width and target_height, or set start to anywhere.");
    return warnings;
  }
  const Estimate& main = run.estimates()[0];
  if (run.first() > 0 && !footage.live())
    warnings.push_back(
        fmt::format("Tracking began after {}. They were given the first pose.", io::counted(run.first(), "frame")));
  if (!main.inertial && run.parameters().text("motion") == "imu")
    warnings.emplace_back("There is no IMU, so constant velocity was used.");
  if (!main.inertial && !run.from_target())
    warnings.emplace_back("With no IMU and no target, the scale is unknown: lengths are not metres.");
  const auto first_where = [&](auto which) {
    return static_cast<std::size_t>(std::find_if(main.moments().begin(), main.moments().end(), which) -
                                    main.moments().begin());
  };
  if (const std::size_t lost = first_where([](const Moment& m) { return m.lost; }); lost < main.moments().size()) {
    warnings.push_back(fmt::format("Tracking was lost {}, first at {:.1f} s.",
                                   io::counted(main.losses(main.moments().size()), "time"),
                                   footage.since_start(run.first() + lost)));
  }
  if (const std::size_t wrong = first_where([](const Moment& m) { return m.news.contradicted > 0; });
      wrong < main.moments().size()) {
    warnings.push_back(
        fmt::format("At {:.1f} s the filter had turned otherwise than the optical flow shows, so its map was given up. "
                    "The frames in "
                    "which the two parted count as lost.{}",
                    footage.since_start(run.first() + wrong), main.by_flow ? "" : " Try search=flow."));
  }
  if (first_where([](const Moment& m) { return m.news.on_the_spot; }) < main.moments().size()) {
    warnings.emplace_back(
        "The camera turns almost on the spot, where a small shift looks like more or less of the turn. Such a turn may "
        "be off by a tenth of its size. Move sideways too, or add an IMU.");
  }
  if (const std::size_t adrift = first_where([](const Moment& m) { return m.adrift; });
      adrift < main.moments().size()) {
    warnings.push_back(fmt::format("By {:.1f} s the orientation may have drifted by 6°, so a new stretch begins there.",
                                   footage.since_start(run.first() + adrift)));
  }
  if (const std::size_t afresh = first_where([](const Moment& m) { return m.news.afresh; });
      afresh < main.moments().size()) {
    warnings.push_back(fmt::format(
        "At {:.1f} s the map was not recognised, and new landmarks were begun from the last pose. What follows may be "
        "shifted, turned and of another scale.",
        footage.since_start(run.first() + afresh)));
  }
  const auto unchecked = std::count_if(main.moments().begin(), main.moments().end(),
                                       [](const Moment& m) { return m.target_in_view && !m.target_error; });
  if (unchecked > 0) {
    warnings.push_back(fmt::format(
        "In {} the target was not found near where the estimate puts it: it is hidden there, or the estimate is far "
        "off. target_error_max_px leaves them out.",
        io::counted(unchecked, "frame")));
  }
  if (!footage.truth.empty() && run.done() == footage.times.size() &&
      !score(run, main, main.moments().size(), Aligned::kNot))
    warnings.emplace_back("The true poses do not cover the images' times, so nothing was scored.");
  return warnings;
}

}  // namespace driftlab::monoslam_lab
