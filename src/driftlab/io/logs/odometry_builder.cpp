#include "driftlab/io/logs/odometry_builder.hpp"

#include <fmt/core.h>

#include <array>

#include "driftlab/models/motion/motion_model.hpp"

namespace driftlab::io {
namespace {

constexpr double kLongestGap = 600;       // s between rows of odometry
constexpr double kLongestLog = 6 * 3600;  // s
constexpr double kFastestTurn = 1e3;      // rad/s, or rad in one row

models::Motion arc_of(const Pose& step) {
  const double turn = step.heading.radians();
  const Vec2 chord = rotated(step.position, Angle(-turn / 2));
  return {chord.x / models::chord_ratio(turn), turn, chord.y};
}

}  // namespace

void OdometryBuilder::add(Kind kind, const Row& row) {
  if (!rows_.empty() && kind != kind_) {
    constexpr std::array kNames{"velocities", "odometry increments", "odometry poses", "wheel ticks"};
    const auto name = [&](Kind each) { return kNames.at(static_cast<std::size_t>(each)); };
    throw row.source.error(
        fmt::format("the log has both {} and {}", name(std::min(kind, kind_)), name(std::max(kind, kind_))),
        "Keep one kind of motion row");
  }
  kind_ = kind;
  rows_.push_back(row);
}

void OdometryBuilder::add_velocity(RowSource source, double time, double speed, double turn_rate,
                                   double sideways_speed) {
  source.check_size("the speed", speed, kLongestReach, "m/s");
  source.check_size("the sideways speed", sideways_speed, kLongestReach, "m/s");
  source.check_size("the turn rate", turn_rate, kFastestTurn, "rad/s");
  add(Kind::kVelocity, {source, time, speed, turn_rate, sideways_speed});
}

void OdometryBuilder::add_increment(RowSource source, double time, double distance, double turn, double sideways) {
  source.check_size("the distance", distance, kLongestReach, "m");
  source.check_size("the sideways step", sideways, kLongestReach, "m");
  source.check_size("the turn", turn, kFastestTurn, "rad");
  add(Kind::kIncrement, {source, time, distance, turn, sideways});
}

void OdometryBuilder::add_step(RowSource source, double time, const Pose& step) {
  const models::Motion arc = arc_of(step);
  add_increment(source, time, arc.forward, arc.turn, arc.slip);
}

void OdometryBuilder::add_pose(RowSource source, double time, const Pose& pose) {
  source.check_position(pose.position);
  add(Kind::kPose, {source, time, pose.position.x, pose.heading.radians(), pose.position.y});
}

void OdometryBuilder::add_wheel_totals(RowSource source, double time, Vec2 left_and_right, double metres_per_count,
                                       double wheel_base) {
  for (const double total : {left_and_right.x, left_and_right.y}) source.check_size("a total", total, 1e12, "ticks");
  metres_per_count_ = metres_per_count;
  wheel_base_ = wheel_base;
  add(Kind::kWheelTotals, {source, time, left_and_right.x, 0, left_and_right.y});
}

void OdometryBuilder::check_duration() const {
  const double start = rows_.front().time;
  if (rows_.back().time - start < 1e-3)
    throw rows_.back().source.error("the odometry covers no time", "Give at least two rows with different times");
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    if (const double gap = rows_[i].time - rows_[i - 1].time; gap > kLongestGap) {
      throw rows_[i].source.error(fmt::format("time jumps by {:g} s after line {}, and the limit is {:g} s", gap,
                                              rows_[i - 1].source.line, kLongestGap),
                                  "Check that both times are right and in seconds, or cut the log in two");
    }
    if (rows_[i].time - start > kLongestLog) {
      throw rows_[i].source.error(fmt::format("the log runs past the limit of {:g} hours", kLongestLog / 3600),
                                  "Check that times are in seconds, or cut the log here");
    }
  }
}

void OdometryBuilder::check_one_run() const {
  std::map<const TextTable*, double> ends;
  for (const Row& row : rows_) ends[row.source.table] = row.time;
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    const TextTable* const file = rows_[i].source.table;
    const TextTable* const other = rows_[i - 1].source.table;
    if (file != other && std::min(ends[file], ends[other]) > rows_[i].time) {
      throw rows_[i].source.error(fmt::format("its odometry overlaps in time with that of {}", other->name()),
                                  "Load one run at a time");
    }
  }
}

void OdometryBuilder::check_no_repeats() const {
  const auto values = [](const Row& row) { return std::array{row.time, row.forward, row.turn}; };
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    if (rows_[i].forward == 0 || values(rows_[i]) != values(rows_[i - 1])) continue;
    throw rows_[i].source.error(
        fmt::format("it repeats line {}, so that motion would count twice", rows_[i - 1].source.line),
        "Delete the repeated rows");
  }
}

void OdometryBuilder::warn_of_gap(RobotLog& log) const {
  std::size_t widest = 1;
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    if (rows_[i].time - rows_[i - 1].time > rows_[widest].time - rows_[widest - 1].time) widest = i;
  }
  const double gap = rows_[widest].time - rows_[widest - 1].time;
  const double usual = (rows_.back().time - rows_.front().time - gap) / static_cast<double>(rows_.size());
  if (rows_.size() <= 20 || gap <= std::max(5.0, 20 * usual)) return;
  log.warnings.push_back(
      fmt::format("{}: there is no odometry for the {:.0f} s before it. Unless the robot {} meanwhile, the filter will "
                  "be lost there and learn wrongly: run the two parts apart.",
                  rows_[widest].source.place(), gap, kind_ == Kind::kVelocity ? "held its command" : "stood"));
}

void OdometryBuilder::warn_of_sideways_motion(RobotLog& log) const {
  double forward = 0;
  double sideways = 0;
  for (const Row& row : rows_) {
    forward += std::abs(row.forward);
    sideways += std::abs(row.sideways);
  }
  if (sideways <= forward / 2) return;
  log.warnings.push_back(
      fmt::format("{}: {:.0f}% of the odometry's motion is sideways. Unless the robot can move so, check that steps "
                  "are in its own frame, and that headings run anticlockwise from x.",
                  rows_.front().source.table->name(), 100 * sideways / (forward + sideways)));
}

void OdometryBuilder::subtract_poses() {
  const auto pose_of = [](const Row& row) { return Pose{{row.forward, row.sideways}, Angle(row.turn)}; };
  Pose before = pose_of(rows_.front());
  for (Row& row : rows_) {
    const Pose pose = pose_of(row);
    const models::Motion arc = arc_of(std::exchange(before, pose).inverse() * pose);
    row = {row.source, row.time, arc.forward, arc.turn, arc.slip};
    row.source.check_size("the step", std::hypot(row.forward, row.sideways), kLongestReach, "m");
  }
}

void OdometryBuilder::subtract_wheel_totals() {
  double largest = 0;
  for (const Row& row : rows_) largest = std::max({largest, std::abs(row.forward), std::abs(row.sideways)});
  const double period = largest <= 0x1p16 ? 0x1p16 : 0x1p32;
  Vec2 before{rows_.front().forward, rows_.front().sideways};
  for (Row& row : rows_) {
    const Vec2 totals{row.forward, row.sideways};
    const Vec2 counted = totals - std::exchange(before, totals);
    const double left = std::remainder(counted.x, period) * metres_per_count_;
    const double right = std::remainder(counted.y, period) * metres_per_count_;
    row = {row.source, row.time, (left + right) / 2, (right - left) / wheel_base_, 0};
    row.source.check_size("the turn", row.turn, kFastestTurn, "rad");
  }
}

/// The times of the rows whose motion is far beyond that of nearly all others in which the robot moves.
std::vector<double> OdometryBuilder::spikes() const {
  constexpr std::size_t kFewestRows = 100;
  constexpr double kWithin = 1e-4;  // s into the stretch for which the row holds
  std::vector<double> times;
  for (double Row::*member : {&Row::forward, &Row::turn}) {
    std::vector<double> sizes;
    for (const Row& row : rows_) {
      if (row.*member != 0) sizes.push_back(std::abs(row.*member));
    }
    if (sizes.size() < kFewestRows) continue;
    const auto large = sizes.end() - static_cast<std::ptrdiff_t>(sizes.size() / 50);
    std::nth_element(sizes.begin(), large, sizes.end());
    for (const Row& row : rows_) {
      if (std::abs(row.*member) > 5 * *large)
        times.push_back(row.time + (kind_ == Kind::kVelocity ? kWithin : -kWithin));
    }
  }
  std::sort(times.begin(), times.end());
  return times;
}

void OdometryBuilder::build(RobotLog& log) {
  sort_by_time(rows_, "odometry", log.warnings);
  check_duration();
  check_one_run();
  if (kind_ == Kind::kIncrement) check_no_repeats();
  if (kind_ == Kind::kPose) subtract_poses();
  if (kind_ == Kind::kWheelTotals) subtract_wheel_totals();
  warn_of_gap(log);
  warn_of_sideways_motion(log);

  double start = rows_.front().time;
  if (kind_ == Kind::kIncrement) {
    // The first increment is taken to last as long as the second.
    const auto second = std::find_if(rows_.begin(), rows_.end(), [&](const Row& row) { return row.time > start; });
    start -= std::max(second->time - start, 1e-3);
  }
  log.odometry = models::Odometry(start);
  for (std::size_t i = kind_ == Kind::kIncrement ? 0 : 1; i < rows_.size(); ++i) {
    const Row& row = rows_[kind_ == Kind::kVelocity ? i - 1 : i];
    const double factor = kind_ == Kind::kVelocity ? rows_[i].time - row.time : 1;
    log.odometry.add_increment(rows_[i].time, row.forward * factor, row.turn * factor, row.sideways * factor);
    log.odometry_rows.add(rows_[i].time, row.source.table->name(), row.source.line);
  }
  log.doubtful_odometry = spikes();
}

}  // namespace driftlab::io
