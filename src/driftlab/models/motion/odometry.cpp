#include "driftlab/models/motion/odometry.hpp"

#include <algorithm>

namespace driftlab::models {

void Odometry::add_velocity(double time, double speed, double turn_rate) {
  const double duration = time - end_time();
  add_increment(time, speed * duration, turn_rate * duration);
}

void Odometry::add_increment(double time, double distance, double turn, double sideways) {
  const Total last = totals_.back();
  const Total next{std::max(time, last.time), last.distance + distance, last.turn + turn, last.sideways + sideways};
  if (next.time > last.time) {
    totals_.push_back(next);
  } else {
    totals_.back() = next;  // A repeated time stamp: the motion joins that of the row before.
  }
}

Odometry Odometry::shifted(double seconds) const {
  Odometry result = *this;
  for (Total& total : result.totals_) total.time += seconds;
  return result;
}

Odometry::Total Odometry::total_at(double time) const {
  if (totals_.size() < 2 || time >= end_time()) return totals_.back();
  const auto after = std::upper_bound(totals_.begin() + 1, totals_.end(), time,
                                      [](double t, const Total& total) { return t < total.time; });
  const Total& before = *(after - 1);
  const double fraction = (time - before.time) / (after->time - before.time);
  return {time, before.distance + fraction * (after->distance - before.distance),
          before.turn + fraction * (after->turn - before.turn),
          before.sideways + fraction * (after->sideways - before.sideways)};
}

Control Odometry::between(double from, double to, double delay) const {
  const Total start = total_at(from - delay);
  const Total end = total_at(to - delay);
  return {end.distance - start.distance, end.turn - start.turn, to - from, end.sideways - start.sideways};
}

Control Odometry::per_second_of_delay(double from, double to, double delay) const {
  const double shorter = std::max(delay - 0.1, 0.0);
  const double longer = delay + 0.1;
  const Control early = between(from, to, shorter);
  const Control late = between(from, to, longer);
  const double span = longer - shorter;
  return {(late.distance - early.distance) / span, (late.turn - early.turn) / span, 0,
          (late.sideways - early.sideways) / span};
}

}  // namespace driftlab::models
