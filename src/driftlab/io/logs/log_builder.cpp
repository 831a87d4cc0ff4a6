#include "driftlab/io/logs/log_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr double kLongestGap = 600;       // s between rows of odometry
constexpr double kLongestLog = 6 * 3600;  // s
constexpr double kLatestTime = 1e11;      // s: beyond this, stamps are surely in a smaller unit
constexpr double kFarthest = 1e8;         // m
constexpr double kLongestReach = 1e6;     // m, of a range or a step
constexpr double kFastestTurn = 1e3;      // rad/s, or rad in one row

void check_size(LogBuilder::Source source, const char* what, double value, double limit, const char* unit) {
  if (std::abs(value) <= limit) return;
  throw source.error(fmt::format("{} is {:g}, beyond the limit of {:g} {}", what, value, limit, unit),
                     fmt::format("Give it in {}, or delete the line", unit));
}

void check_position(LogBuilder::Source source, Vec2 position) {
  check_size(source, "x", position.x, kFarthest, "m");
  check_size(source, "y", position.y, kFarthest, "m");
}

/// Positive if the poses face the way that odometry says they travel, negative if they face backwards.
double heading_agreement(const Trajectory& truth, const models::Odometry& odometry) {
  double agreement = 0;
  double total = 1e-9;
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const Vec2 moved = truth[i].pose.position - truth[i - 1].pose.position;
    const double distance = odometry.between(truth[i - 1].time, truth[i].time).distance;
    agreement += distance * moved.dot(unit_vector(truth[i].pose.heading));
    total += std::abs(distance) * moved.norm();
  }
  return agreement / total;
}

}  // namespace

int whole_id(LogBuilder::Source source, double id) {
  if (id != std::round(id) || std::abs(id) > 2e9) {
    throw source.error(fmt::format("the id {:g} is not a whole number up to 2 billion", id),
                       "Check the order of the columns");
  }
  return static_cast<int>(id);
}

void LogBuilder::add_landmark(Source source, double id, Vec2 position) {
  check_position(source, position);
  const auto [entry, added] = log_.landmarks.emplace(whole_id(source, id), position);
  if (!added && !(entry->second == position)) {
    throw source.error(fmt::format("landmark {} already has another position", entry->first),
                       "Give each landmark its own id");
  }
}

void LogBuilder::add_velocity(Source source, double time, double speed, double turn_rate) {
  check_size(source, "the speed", speed, kLongestReach, "m/s");
  check_size(source, "the turn rate", turn_rate, kFastestTurn, "rad/s");
  velocities_.push_back({source, time, speed, turn_rate});
}

void LogBuilder::add_increment(Source source, double time, double distance, double turn) {
  check_size(source, "the distance", distance, kLongestReach, "m");
  check_size(source, "the turn", turn, kFastestTurn, "rad");
  increments_.push_back({source, time, distance, turn});
}

void LogBuilder::add_observation(Source source, double time, double landmark, std::optional<double> range,
                                 std::optional<double> bearing) {
  if (!range && !bearing) throw source.error("the observation has no range and no bearing", "Give one, or both");
  if (range) {
    check_size(source, "the range", *range, kLongestReach, "m");
    if (*range < 0) throw source.error(fmt::format("the range {:g} is negative", *range), "Delete the line");
  }
  if (bearing) {
    check_size(source, "the bearing", *bearing, 6.3, "radians");
    bearing = wrap_angle(*bearing);
  }
  observations_.push_back({source, time, {whole_id(source, landmark), {}, range, bearing}});
}

void LogBuilder::add_truth(Source source, double time, Vec2 position, double heading) {
  check_position(source, position);
  truth_.push_back({source, time, {position, Angle(heading)}});
}

template <class Row>
void LogBuilder::sort_by_time(std::vector<Row>& rows, const char* what) {
  for (const Row& row : rows) check_size(row.source, "the time", row.time, kLatestTime, "seconds");
  const auto earlier = [](const Row& a, const Row& b) { return a.time < b.time; };
  const auto disorder = std::is_sorted_until(rows.begin(), rows.end(), earlier);
  if (disorder == rows.end()) return;
  warn(fmt::format("{}, line {}: time runs backwards, so the {} rows were sorted by time.",
                   disorder->source.table->name(), disorder->source.line, what));
  std::stable_sort(rows.begin(), rows.end(), earlier);
}

void LogBuilder::check_duration(const std::vector<MotionRow>& rows) {
  const double start = rows.front().time;

  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (const double gap = rows[i].time - rows[i - 1].time; gap > kLongestGap) {
      throw rows[i].source.error(fmt::format("time jumps by {:g} s after line {}, and the limit is {:g} s", gap,
                                             rows[i - 1].source.line, kLongestGap),
                                 "Check that both times are right and in seconds, or cut the log in two");
    }
    if (rows[i].time - start > kLongestLog) {
      throw rows[i].source.error(fmt::format("the log runs past the limit of {:g} hours", kLongestLog / 3600),
                                 "Check that times are in seconds, or cut the log here");
    }
  }
}

void LogBuilder::check_one_run(const std::vector<MotionRow>& rows) {
  std::map<const TextTable*, double> ends;
  for (const MotionRow& row : rows) ends[row.source.table] = row.time;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const TextTable* const file = rows[i].source.table;
    const TextTable* const other = rows[i - 1].source.table;
    if (file != other && std::min(ends[file], ends[other]) > rows[i].time) {
      throw rows[i].source.error(fmt::format("its odometry overlaps in time with that of {}", other->name()),
                                 "Load one run at a time");
    }
  }
}

void LogBuilder::check_no_repeats(const std::vector<MotionRow>& increments) {
  const auto values = [](const MotionRow& row) { return std::array{row.time, row.forward, row.turn}; };
  for (std::size_t i = 1; i < increments.size(); ++i) {
    if (increments[i].forward == 0 || values(increments[i]) != values(increments[i - 1])) continue;
    throw increments[i].source.error(
        fmt::format("it repeats line {}, so that motion would count twice", increments[i - 1].source.line),
        "Delete the repeated rows");
  }
}

void LogBuilder::warn_of_gap(const std::vector<MotionRow>& rows, bool increments) {
  const double start = rows.front().time;
  std::size_t widest = 1;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].time - rows[i - 1].time > rows[widest].time - rows[widest - 1].time) widest = i;
  }
  const double gap = rows[widest].time - rows[widest - 1].time;
  const double usual = (rows.back().time - start - gap) / static_cast<double>(rows.size());
  if (rows.size() > 20 && gap > std::max(5.0, 20 * usual)) {
    warn(fmt::format(
        "{}, line {}: there is no odometry for the {:.0f} s before it. Unless the robot {} meanwhile, the filter will "
        "be lost there and learn wrongly: run the two parts apart.",
        rows[widest].source.table->name(), rows[widest].source.line, gap, increments ? "stood" : "held its command"));
  }
}

void LogBuilder::build_odometry() {
  if (!velocities_.empty() && !increments_.empty()) {
    throw increments_.front().source.error("the log has both velocities and odometry increments",
                                           "Keep one kind of motion row");
  }
  const bool increments = velocities_.empty();
  std::vector<MotionRow>& rows = increments ? increments_ : velocities_;
  sort_by_time(rows, "odometry");
  const double start = rows.front().time;
  if (rows.back().time - start < 1e-3) {
    throw rows.back().source.error("the odometry covers no time", "Give at least two rows with different times");
  }
  check_duration(rows);
  check_one_run(rows);
  if (increments) check_no_repeats(rows);
  warn_of_gap(rows, increments);

  if (increments) {
    // The first increment is taken to last as long as the second.
    const auto second = std::find_if(rows.begin(), rows.end(), [&](const MotionRow& row) { return row.time > start; });
    log_.odometry = models::Odometry(start - std::max(second->time - start, 1e-3));
    for (const MotionRow& row : rows) log_.odometry.add_increment(row.time, row.forward, row.turn);
  } else {
    log_.odometry = models::Odometry(start);
    for (std::size_t i = 1; i < rows.size(); ++i) {
      log_.odometry.add_velocity(rows[i].time, rows[i - 1].forward, rows[i - 1].turn);
    }
  }
}

void LogBuilder::build_observations() {
  sort_by_time(observations_, "observation");
  const double start = log_.odometry.start_time();
  const double end = log_.odometry.end_time();
  std::vector<const ObservationRow*> unknown;
  std::size_t outside = 0;
  for (ObservationRow& row : observations_) {
    const auto landmark = log_.landmarks.find(row.observation.landmark);
    if (landmark == log_.landmarks.end()) {
      unknown.push_back(&row);
    } else if (row.time < start || row.time > end) {
      ++outside;
    } else {
      row.observation.position = landmark->second;
      log_.observations.push_back({row.time, row.observation});
    }
  }

  const ObservationRow& first = observations_.front();
  if (unknown.size() == observations_.size()) {
    throw first.source.error(
        fmt::format("landmark {} is not on the map, nor is any other that was observed", first.observation.landmark),
        "Load the landmarks that belong to this run");
  }
  if (log_.observations.empty()) {
    throw first.source.error(
        fmt::format("the observations start at {:.3f} s, and none falls within the odometry's {:.3f} to {:.3f} s",
                    first.time, start, end),
        "Load files of the same run, with times on one clock");
  }
  if (!unknown.empty()) {
    const ObservationRow& row = *unknown.front();
    warn(fmt::format("Left out {} of landmarks that are not on the map. The first is of {} ({}, line {}).",
                     counted(unknown.size(), "observation"), row.observation.landmark, row.source.table->name(),
                     row.source.line));
  }
  if (outside > 0) warn(fmt::format("Left out {} from before or after the odometry.", counted(outside, "observation")));
}

void LogBuilder::build_truth() {
  if (truth_.empty()) return;
  sort_by_time(truth_, "ground truth");
  if (truth_.back().time < log_.odometry.start_time() || truth_.front().time > log_.odometry.end_time()) {
    warn(fmt::format("{}: the ground truth is from another time than the odometry, and was left out.",
                     truth_.front().source.table->name()));
    return;
  }
  for (const TruthRow& row : truth_) log_.truth.push_back({row.time, row.pose});
  if (heading_agreement(log_.truth, log_.odometry) < -0.5) {
    for (TimedPose& sample : log_.truth) sample.pose.heading = sample.pose.heading + kPi;
    warn("The true heading points against the direction of travel, so it was turned by half a circle.");
  }
}

RobotLog LogBuilder::build(const std::string& format, const std::string& place) {
  const auto require = [&](bool present, const char* what, const char* row_type) {
    if (!present) throw InputError(place, fmt::format("the log has no {}", what), fmt::format("Add {}", row_type));
  };
  require(!log_.landmarks.empty(), "landmarks", "a row of type landmark for each");
  require(!velocities_.empty() || !increments_.empty(), "odometry", "rows of type velocity or odometry");
  require(!observations_.empty(), "observations of landmarks", "the observations of this run");
  build_odometry();
  build_observations();
  build_truth();
  log_.format = format;
  return std::move(log_);
}

}  // namespace driftlab::io
