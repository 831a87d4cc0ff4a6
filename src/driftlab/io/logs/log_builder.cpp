#include "driftlab/io/logs/log_builder.hpp"

#include <fmt/core.h>

#include "driftlab/io/logs/true_heading.hpp"
#include "driftlab/io/sonar/geodesy.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {

int LogBuilder::id_of_name(std::string_view name) {
  constexpr int kFirstNamed = 1'900'000'000;
  if (const auto known = named_.find(name); known != named_.end()) return known->second;
  const int id = kFirstNamed + static_cast<int>(named_.size());
  named_.emplace(name, id);
  log_.landmark_names.emplace(id, name);
  return id;
}

Vec2 LogBuilder::position_of_place(RowSource source, double latitude, double longitude) {
  source.check_size("the latitude", latitude, 89, "degrees");
  source.check_size("the longitude", longitude, 360, "degrees");
  if (!log_.geographic_origin) log_.geographic_origin = {longitude, latitude};
  return LocalMap(*log_.geographic_origin).to_metres({longitude, latitude});
}

void LogBuilder::add_landmark(RowSource source, double id, Vec2 position) {
  source.check_position(position);
  const auto [entry, added] = log_.landmarks.emplace(source.whole_id(id), position);
  if (!added && !(entry->second == position)) {
    throw source.error(fmt::format("landmark {} already has another position", log_.landmark_name(entry->first)),
                       "Give each landmark its own id");
  }
}

void LogBuilder::add_observation(RowSource source, double time, std::optional<double> landmark,
                                 std::optional<double> range, std::optional<double> bearing) {
  using Kind = models::Observation::Kind;
  if (!range && !bearing) throw source.error("the observation has no range and no bearing", "Give one, or both");
  if (range) {
    source.check_size("the range", *range, kLongestReach, "m");
    if (*range < 0) throw source.error(fmt::format("the range {:g} is negative", *range), "Delete the line");
  }
  if (bearing) {
    source.check_size("the bearing", *bearing, 6.3, "radians");
    bearing = wrap_angle(*bearing);
  }
  sightings_.push_back(
      {source,
       time,
       {source.whole_id(landmark.value_or(-1)), {}, range, bearing, landmark ? Kind::kMapped : Kind::kUnnamed}});
}

void LogBuilder::add_fix(RowSource source, double time, Vec2 position) {
  source.check_position(position);
  fixes_.push_back({source, time, {.landmark = -1, .position = position, .kind = models::Observation::Kind::kFix}});
}

void LogBuilder::add_truth(RowSource source, double time, Vec2 position, std::optional<double> heading) {
  source.check_position(position);
  truth_.push_back({source, time, position, heading});
}

bool LogBuilder::has(Part part) const {
  return !(part == kLandmarks ? log_.landmarks.empty() : part == kFixes ? fixes_.empty() : truth_.empty());
}

void LogBuilder::keep_one_frame() {
  const Part first = has(kLandmarks) ? kLandmarks : has(kFixes) ? kFixes : kTruth;
  const auto leave_out = [&](Part part, auto& rows, const char* what) {
    if (rows.empty() || geographic_.at(part) == geographic_.at(first)) return;
    warn(fmt::format("{}: left out the {}, since the {} {}in latitude and longitude. Give both in the same way.",
                     rows.front().source.table->name(), what, first == kLandmarks ? "landmarks" : "fixes",
                     geographic_.at(first) ? "are " : "are not "));
    rows.clear();
  };
  leave_out(kFixes, fixes_, "fixes");
  leave_out(kTruth, truth_, "ground truth");
  if (!geographic_.at(first)) log_.geographic_origin.reset();
}

void LogBuilder::match_with_map() {
  using Kind = models::Observation::Kind;
  std::vector<ObservationRow> unknown;
  std::vector<ObservationRow> kept;
  for (ObservationRow& row : sightings_) {
    models::Observation& observation = row.observation;
    const auto landmark = log_.landmarks.find(observation.landmark);
    if (observation.kind == Kind::kMapped && landmark != log_.landmarks.end()) {
      observation.position = landmark->second;
    } else {
      observation.kind = observation.landmark == -1 ? Kind::kUnnamed : Kind::kUnmapped;
    }
    (observation.kind == Kind::kUnmapped && !log_.learns_map ? unknown : kept).push_back(row);
  }
  sightings_ = std::move(kept);
  if (unknown.empty()) return;
  const ObservationRow& first = unknown.front();
  const std::string name = log_.landmark_name(first.observation.landmark);
  if (sightings_.empty()) {
    throw first.source.error(fmt::format("landmark {} is not on the map, nor is any other that was observed", name),
                             "Load the landmarks that belong to this run");
  }
  warn(
      fmt::format("Left out {} of landmarks that are not on the map. The first is of {} ({}). With map=learn they are "
                  "estimated.",
                  counted(unknown.size(), "observation"), name, first.source.place()));
}

void LogBuilder::build_observations() {
  sort_by_time(sightings_, "observation", log_.warnings);
  sort_by_time(fixes_, "fix", log_.warnings);
  match_with_map();
  // The mount that is learned is that of the sensor of landmarks, if there is one.
  for (ObservationRow& fix : fixes_) fix.observation.from_mount = sightings_.empty();
  std::vector<ObservationRow> rows;
  std::merge(sightings_.begin(), sightings_.end(), fixes_.begin(), fixes_.end(), std::back_inserter(rows),
             [](const ObservationRow& a, const ObservationRow& b) { return a.time < b.time; });

  const double start = log_.odometry.start_time();
  const double end = log_.odometry.end_time();
  for (const ObservationRow& row : rows) {
    if (row.time >= start && row.time <= end) log_.observations.push_back({row.time, row.observation});
  }
  if (log_.observations.empty()) {
    throw rows.front().source.error(
        fmt::format("the observations start at {:.3f} s, and none falls within the odometry's {:.3f} to {:.3f} s",
                    rows.front().time, start, end),
        "Load files of the same run, with times on one clock");
  }
  if (const std::size_t outside = rows.size() - log_.observations.size(); outside > 0)
    warn(fmt::format("Left out {} from before or after the odometry.", counted(outside, "observation")));
}

void LogBuilder::build_truth() {
  if (truth_.empty()) return;
  sort_by_time(truth_, "ground truth", log_.warnings);
  if (truth_.back().time < log_.odometry.start_time() || truth_.front().time > log_.odometry.end_time()) {
    warn(fmt::format("{}: the ground truth is from another time than the odometry, and was left out.",
                     truth_.front().source.table->name()));
    return;
  }
  for (const TruthRow& row : truth_) log_.truth.push_back({row.time, {row.position, Angle(row.heading.value_or(0))}});
  if (std::any_of(truth_.begin(), truth_.end(), [](const TruthRow& row) { return !row.heading; })) {
    infer_headings(log_.truth, log_.odometry);
  } else if (heading_agreement(log_.truth, log_.odometry) < -0.5) {
    for (TimedPose& sample : log_.truth) sample.pose.heading = sample.pose.heading + kPi;
    warn("The true heading points against the direction of travel, so it was turned by half a circle.");
  }
}

RobotLog LogBuilder::build(const LogSource& source, const std::string& place) {
  keep_one_frame();
  const bool no_map = log_.landmarks.empty() && !sightings_.empty();
  log_.learns_map = options_.map == LogOptions::Map::kLearn || (options_.map == LogOptions::Map::kAuto && no_map);
  if (no_map && !log_.learns_map)
    throw InputError(place, "the log has no landmarks", "Add a row of type landmark for each, or set map to learn");
  if (odometry_.empty()) throw InputError(place, "the log has no odometry", kWhatALogNeeds);
  if (sightings_.empty() && fixes_.empty())
    throw InputError(place, "the log has no observations of landmarks", kWhatALogNeeds);
  odometry_.build(log_);
  build_observations();
  build_truth();
  log_.format = source.format;
  log_.robot = source.robot;
  return std::move(log_);
}

}  // namespace driftlab::io
