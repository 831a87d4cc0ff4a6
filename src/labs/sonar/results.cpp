#include "labs/sonar/results.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/sonar/landmark_files.hpp"
#include "labs/sonar/map_files.hpp"

namespace driftlab::sonar_lab {
namespace {

using Kind = sonar::StepChain::Kind;

Json or_null(std::optional<double> value) {
  return value ? Json(*value) : Json();
}

/// A frame with no time is numbered.
double time_of(const io::FrameSequence& sequence, std::size_t frame) {
  return sequence.entries[frame].time.value_or(static_cast<double>(frame));
}

void add_distances(const Subject& subject, Json& results) {
  const sonar::Pipeline& run = subject.run;
  const std::size_t last = subject.last();
  const auto metres = [&](double distance) { return subject.scaled() ? Json(distance) : Json(); };
  results["distance_m"] = metres(subject.distance(last));
  results["distance_px"] = subject.distance_in_pixels(run.odometer());
  for (const sonar::Odometer* odometer : {&run.odometer(), &run.baseline()}) {
    const std::string method = odometer->method() == sonar::MatchMethod::kPhase ? "phase" : "sift";
    const bool any = odometer->chain().count(Kind::kBridged) < last;
    results[method + "_distance_m"] = any ? metres(subject.distance(*odometer, last)) : Json();
    results[method + "_distance_px"] = any ? Json(subject.distance_in_pixels(*odometer)) : Json();
  }
  if (const auto truth = subject.true_distance(last)) results["true_distance_m"] = *truth;
  if (run.reference()) {
    results["reference_m"] = or_null(subject.reference_distance(last));
    results["fused_distance_m"] = or_null(subject.fused_distance(last));
    results["fused_metres_per_pixel"] = run.fusion().metres_per_unit * subject.sequence().plane.pixel.y;
  }
  if (const auto yardstick = subject.yardstick(last); yardstick && subject.scaled() && yardstick->metres > 0) {
    results["distance_error"] = subject.distance(last) / yardstick->metres - 1;
  }
}

void add_geometry(const Subject& subject, Json& results) {
  const sonar::FrameView& view = subject.run.survey().view;
  results["geometry"] =
      std::array{"auto", "scrolling", "plane", "fan", "polar"}.at(static_cast<std::size_t>(view.geometry()));
  if (const auto& seen = view.fan()) {
    const sonar::Fan fan = seen->reduced(1 / view.reduction());
    results["fan"] = {{"near_px", fan.near}, {"far_px", fan.far}, {"opening_rad", fan.opening}};
    if (view.geometry() == sonar::Geometry::kFan) results["fan"]["apex_px"] = {fan.apex.x, fan.apex.y};
  }
  if (const auto& closer = subject.run.closer()) {
    results["loops"] = closer->loops().size();
    results["stretches"] = closer->stretches();
  }
}

void add_line(const sonar::SurveyLine& line, Json& results) {
  const io::PingReader& reader = line.reader();
  results["pings"] = reader.pings().size();
  results["navigation_m"] = line.navigation().track.empty() ? Json() : Json(line.navigation().distance.back());
  results["duration_s"] = reader.pings().back().time - reader.pings().front().time;
  results["channel_pairs"] = reader.facts().pairs;
  std::size_t skipped = 0;
  Json by_type = Json::object();
  for (const auto& [type, count] : reader.facts().skipped) {
    skipped += count;
    by_type[std::to_string(type)] = count;
  }
  results["skipped_packets"] = skipped;
  results["skipped_by_type"] = by_type;
  results["landmarks"] = line.landmarks().size();
}

io::Table steps_table(const Subject& subject) {
  io::Table table{{"t", "frame", "name", "dx", "dy", "rotation", "distance", "unit", "var_x", "var_y", "var_rotation",
                   "cov_xy", "cov_x_rotation", "cov_y_rotation", "matches", "inliers", "method", "status"},
                  {}};
  const sonar::Odometer& odometer = subject.run.odometer();
  for (std::size_t i = 1; i <= subject.last(); ++i) {
    const auto& [motion, kind] = odometer.chain().steps()[i];
    const sonar::Odometer::Record& record = odometer.records()[i];
    const Eigen::Matrix3d& c = motion.covariance;
    table.rows.push_back(
        {time_of(subject.sequence(), i), static_cast<double>(i), subject.sequence().entries[i].name,
         motion.mean.position.x, motion.mean.position.y, motion.mean.heading.radians(), subject.distance(i),
         subject.sequence().unit(), c(0, 0), c(1, 1), c(2, 2), c(0, 1), c(0, 2), c(1, 2),
         static_cast<double>(record.matches), static_cast<double>(record.inliers),
         record.matched ? std::array{"sift", "phase", "sift", "tracked"}.at(static_cast<std::size_t>(record.found_by))
                        : "",
         std::array{"measured", "spanned", "bridged"}.at(static_cast<std::size_t>(kind))});
  }
  return table;
}

std::string track_csv(const io::FrameSequence& sequence, const std::vector<Pose>& poses, Angle ahead) {
  Trajectory track;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    track.push_back({time_of(sequence, i), {poses[i].position, poses[i].heading + ahead.radians()}});
  }
  return io::to_csv(io::trajectory_table(track));
}

Json motion_model_of(const Subject& subject) {
  const sonar::LearnedMotion& learned = *subject.learned;
  const models::MotionParameters& model = learned.model;
  return {{"steps", learned.steps},
          {"speed_scale", model.speed_scale},
          {"speed_offset", model.speed_offset},
          {"turn_drag", model.turn_drag},
          {"turn_scale", model.turn_scale},
          {"turn_offset", model.turn_offset},
          {"veer", model.veer},
          {"swing", model.swing},
          {"current_x", model.current_x},
          {"current_y", model.current_y},
          {"forward_noise", model.forward_noise},
          {"turn_noise", model.turn_noise},
          {"slip_noise", model.slip_noise},
          {"forward_deviation", learned.deviation.forward},
          {"turn_deviation", learned.deviation.turn},
          {"slip_deviation", learned.deviation.slip},
          {"log_drift_m", subject.drift(learned.by_log)},
          {"model_drift_m", subject.drift(learned.by_model)}};
}

}  // namespace

Json results_of(const Subject& subject) {
  const sonar::Pipeline& run = subject.run;
  const io::FrameSequence& sequence = run.sequence();
  const sonar::StepChain& chain = run.odometer().chain();
  constexpr std::array kScales{"none", "parameter", "simulator", "navigation", "file"};
  Json results{{"source", sequence.source},
               {"finished", run.finished()},
               {"frames", run.done()},
               {"width", sequence.width},
               {"height", sequence.height},
               {"reduction", std::lround(run.survey().view.reduction())},
               {"unit", sequence.unit()},
               {"scale_source", kScales.at(static_cast<std::size_t>(sequence.scale))},
               {"metres_per_pixel_along", subject.scaled() ? Json(sequence.plane.pixel.y) : Json()},
               {"metres_per_pixel_across", subject.scaled() ? Json(sequence.plane.pixel.x) : Json()}};
  add_distances(subject, results);

  double rotation = 0;
  std::size_t by_phase = 0;
  std::vector<std::size_t> inliers;
  for (std::size_t i = 1; i < run.done(); ++i) {
    const sonar::Odometer::Record& record = run.odometer().records()[i];
    rotation += chain.steps()[i].motion.mean.heading.radians();
    by_phase += record.matched && record.found_by == sonar::MatchMethod::kPhase ? 1 : 0;
    if (record.found_by != sonar::MatchMethod::kTracked) inliers.push_back(record.inliers);
  }
  results["rotation_rad"] = rotation;
  results["steps"] = subject.last();
  results["measured_steps"] = chain.count(Kind::kMeasured);
  results["bridged_steps"] = subject.last() - chain.count(Kind::kMeasured);
  results["guessed_steps"] = chain.count(Kind::kBridged);
  results["phase_steps"] = by_phase;
  results["median_inliers"] = quantile(inliers, 0.5);
  results["tracked_steps"] = subject.last() - inliers.size();
  add_geometry(subject, results);
  if (subject.learned != nullptr) results["motion_model"] = motion_model_of(subject);
  if (subject.line != nullptr) add_line(*subject.line, results);
  return results;
}

std::vector<Output> outputs_of(const Subject& subject, int utm_zone) {
  const sonar::Pipeline& run = subject.run;
  const sonar::SurveyLine* line = subject.line;
  const bool mapped = line != nullptr && line->placed();
  const sonar::StepChain& chain = run.odometer().chain();
  std::vector<Output> outputs{
      {"steps.csv", [=] { return io::to_csv(steps_table(subject)); }},
      {"track.csv", [&, subject] { return track_csv(run.sequence(), chain.poses(), subject.run.ahead()); }}};
  for (Output& file :
       mosaic_files(mapped ? line->map() : run.mosaic(), mapped ? &line->navigation() : nullptr, utm_zone))
    outputs.push_back(std::move(file));
  if (!run.open_track().empty()) {
    outputs.push_back({"track_open.csv",
                       [=] { return track_csv(subject.sequence(), subject.run.open_track(), subject.run.ahead()); }});
  }
  if (run.reference())
    outputs.push_back({"fused.csv", [&] { return track_csv(run.sequence(), run.fusion().poses, {}); }});
  if (line == nullptr) return outputs;

  outputs.push_back(
      {"waterfall.png",
       [=] { return io::to_png(line->whole_waterfall(line->last_ping(subject.last()) + 1, subject.run.tone())); }});
  outputs.push_back({"landmarks.csv", [=] { return landmarks_csv(*line, utm_zone); }});
  if (mapped && !line->navigation().dead_reckoned)
    outputs.push_back({"landmarks.geojson", [=] { return landmarks_geojson(*line, utm_zone); }});
  if (!line->navigation().track.empty()) {
    const Vec2 start = line->navigation().in_degrees ? Vec2{} : line->navigation().origin;
    outputs.push_back(
        {"navigation.csv", [=] { return io::to_csv(io::trajectory_table(line->navigation().track, start)); }});
  }
  return outputs;
}

}  // namespace driftlab::sonar_lab
