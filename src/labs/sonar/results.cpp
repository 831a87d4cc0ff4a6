#include "labs/sonar/results.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/image/image_file.hpp"
#include "driftlab/io/text/table.hpp"
#include "labs/sonar/landmark_files.hpp"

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

void add_xtf(const sonar::SurveyLine& line, Json& results) {
  const io::XtfReader& reader = line.reader();
  results["pings"] = reader.pings().size();
  results["navigation_m"] = line.navigation().track.empty() ? Json() : Json(line.navigation().distance.back());
  results["duration_s"] = reader.pings().back().time - reader.pings().front().time;
  results["channel_pairs"] = reader.pairs();
  std::size_t skipped = 0;
  Json by_type = Json::object();
  for (const auto& [type, count] : reader.skipped()) {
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
    table.rows.push_back({time_of(subject.sequence(), i), static_cast<double>(i), subject.sequence().entries[i].name,
                          motion.mean.position.x, motion.mean.position.y, motion.mean.heading.radians(),
                          subject.distance(i), subject.sequence().unit(), c(0, 0), c(1, 1), c(2, 2), c(0, 1), c(0, 2),
                          c(1, 2), static_cast<double>(record.matches), static_cast<double>(record.inliers),
                          !record.matched                                 ? ""
                          : record.found_by == sonar::MatchMethod::kPhase ? "phase"
                                                                          : "sift",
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

/// A world file, as GIS programs read it: the size of a pixel, and the centre of the top left one.
std::string world_file(const sonar::Mosaic::Picture& picture, Vec2 origin) {
  const double cell = picture.area.size().x / picture.levels->width;
  return fmt::format("{}\n0\n0\n{}\n{}\n{}\n", cell, -cell, origin.x + picture.area.low.x + cell / 2,
                     origin.y + picture.area.high.y - cell / 2);
}

}  // namespace

Json results_of(const Subject& subject) {
  const sonar::Pipeline& run = subject.run;
  const io::FrameSequence& sequence = run.sequence();
  const sonar::StepChain& chain = run.odometer().chain();
  constexpr std::array kScales{"none", "parameter", "simulator", "navigation"};
  Json results{{"source", sequence.source},
               {"finished", run.finished()},
               {"frames", run.done()},
               {"width", sequence.width},
               {"height", sequence.height},
               {"reduction", run.matcher().options().reduction},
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
    inliers.push_back(record.inliers);
  }
  results["rotation_rad"] = rotation;
  results["steps"] = subject.last();
  results["measured_steps"] = chain.count(Kind::kMeasured);
  results["bridged_steps"] = subject.last() - chain.count(Kind::kMeasured);
  results["guessed_steps"] = chain.count(Kind::kBridged);
  results["phase_steps"] = by_phase;
  results["median_inliers"] = quantile(inliers, 0.5);
  if (subject.line != nullptr) add_xtf(*subject.line, results);
  return results;
}

std::vector<Output> outputs_of(const Subject& subject, int utm_zone) {
  const sonar::Pipeline& run = subject.run;
  const sonar::SurveyLine* line = subject.line;
  const bool mapped = line != nullptr && line->placed();
  const sonar::Mosaic& mosaic = mapped ? line->map() : run.mosaic();
  const Vec2 origin = mapped && !line->navigation().in_degrees ? line->navigation().origin : Vec2{};
  const sonar::StepChain& chain = run.odometer().chain();
  std::vector<Output> outputs{
      {"steps.csv", [=] { return io::to_csv(steps_table(subject)); }},
      {"track.csv", [&] { return track_csv(run.sequence(), chain.poses(), sonar::travel_direction(chain)); }},
      {"mosaic.png", [&] { return io::to_png(*mosaic.whole().levels); }},
      {"mosaic.pgw", [&, origin] { return world_file(mosaic.whole(), origin); }}};
  if (run.reference())
    outputs.push_back({"fused.csv", [&] { return track_csv(run.sequence(), run.fusion().poses, {}); }});
  if (line == nullptr) return outputs;

  outputs.push_back(
      {"waterfall.png",
       [=] { return io::to_png(line->whole_waterfall(line->last_ping(subject.last()) + 1, subject.run.tone())); }});
  outputs.push_back({"landmarks.csv", [=] { return landmarks_csv(*line, utm_zone); }});
  if (mapped) outputs.push_back({"landmarks.geojson", [=] { return landmarks_geojson(*line, utm_zone); }});
  if (!line->navigation().track.empty()) {
    const Vec2 start = line->navigation().in_degrees ? Vec2{} : line->navigation().origin;
    outputs.push_back(
        {"navigation.csv", [=] { return io::to_csv(io::trajectory_table(line->navigation().track, start)); }});
  }
  return outputs;
}

}  // namespace driftlab::sonar_lab
