#include "driftlab/sonar/reference.hpp"

#include <fmt/core.h>

#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/sonar/fixes.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/models/motion/motion_model.hpp"
#include "driftlab/sonar/fusion/step_fusion.hpp"

namespace driftlab::sonar {
namespace {

/// The rows and the frames, numbered on one scale.
struct Clock {
  std::vector<std::optional<double>> rows;
  std::vector<double> frames;
};

template <class Field>
std::vector<double> values_of(const std::vector<io::NavigationRow>& rows, Field field) {
  std::vector<double> values;
  for (const io::NavigationRow& row : rows) {
    if (row.*field) values.push_back(*(row.*field));
  }
  return values;
}

/// A log may count from 1970 as the frames do, from midnight, or from its own start.
double clock_shift(const std::vector<double>& times, const io::FrameSequence& sequence,
                   std::vector<std::string>& warnings) {
  const double first = sequence.entries.front().time.value_or(0);
  const double last = sequence.entries.back().time.value_or(0);
  for (const double shift : {0.0, -86400 * std::floor(first / 86400)}) {
    if (first + shift < times.back() && last + shift > times.front()) return shift;
  }
  warnings.emplace_back("The reference's clock is not that of the frames, so the two were taken to start together.");
  return times.front() - first;
}

Clock common_clock(const io::NavigationLog& log, const io::FrameSequence& sequence,
                   std::vector<std::string>& warnings) {
  Clock clock;
  const auto use = [&](auto row_key, auto frame_key) {
    for (std::size_t i = 0; i < log.rows.size(); ++i) clock.rows.push_back(row_key(i));
    for (std::size_t i = 0; i < sequence.size(); ++i) clock.frames.push_back(frame_key(i));
    return clock;
  };
  const auto count = [](std::size_t i) { return static_cast<double>(i); };
  const auto number = [&](std::size_t i) { return count(sequence.entries[i].number); };
  const auto row_time = [&](std::size_t i) { return log.rows[i].time; };
  const std::vector<double> times = values_of(log.rows, &io::NavigationRow::time);
  const std::vector<double> numbers = values_of(log.rows, &io::NavigationRow::frame);
  if (numbers.size() >= 2 && !sequence.entries[0].ping) {
    return use([&](std::size_t i) { return log.rows[i].frame; }, [&](std::size_t i) { return numbers[0] + number(i); });
  }
  if (times.size() >= 2 && sequence.entries[0].time) {
    const double shift = clock_shift(times, sequence, warnings);
    return use(row_time, [&](std::size_t i) { return sequence.entries[i].time.value_or(0) + shift; });
  }
  if (values_of(log.rows, &io::NavigationRow::ping).size() >= 2 && sequence.entries[0].ping) {
    return use([&](std::size_t i) { return log.rows[i].ping; },
               [&](std::size_t i) { return sequence.entries[i].ping.value_or(0); });
  }
  if (log.rows.size() == sequence.entries.back().number + 1) return use(count, number);
  warnings.push_back(
      fmt::format("Nothing ties the frames to the rows of {}, so they were spread evenly over it. Set "
                  "frame_interval, or give the table a frame column.",
                  log.name));
  const auto fraction = [&](std::size_t i) { return count(i) / count(sequence.size() - 1); };
  if (times.size() < 2) return use(count, [&](std::size_t i) { return fraction(i) * count(log.rows.size() - 1); });
  return use(row_time, [&](std::size_t i) { return times.front() + fraction(i) * (times.back() - times.front()); });
}

/// One quantity of the log, over the common clock.
template <class Value>
class Curve {
 public:
  void add(double key, Value value) {
    if (!keys_.empty() && key == keys_.back()) values_.back() = value;
    if (!keys_.empty() && key <= keys_.back()) return;
    keys_.push_back(key);
    values_.push_back(value);
  }
  [[nodiscard]] bool empty() const { return keys_.size() < 2; }

  /// Nothing further than `slack` outside the log.
  [[nodiscard]] std::optional<Value> at(double key, double slack) const {
    if (empty() || key < keys_.front() - slack || key > keys_.back() + slack) return std::nullopt;
    const auto after = std::lower_bound(keys_.begin() + 1, keys_.end() - 1, key) - keys_.begin();
    const double fraction = (key - keys_[after - 1]) / (keys_[after] - keys_[after - 1]);
    return values_[after - 1] + (values_[after] - values_[after - 1]) * std::clamp(fraction, 0.0, 1.0);
  }

 private:
  std::vector<double> keys_;
  std::vector<Value> values_;
};

struct Curves {
  Curve<Vec2> position;
  Curve<Angle> heading;
  Curve<double> distance;
  Curve<double> gaps;  ///< s so far for which the distance is only a guess
  Curve<double> time;
  Curve<Vec2> odometry_position;
  Curve<Angle> odometry_heading;
  std::vector<std::string> notes;
};

/// A logger repeats its last fix until the next one comes, so only changes count. The distance is along them.
void trace_positions(const io::NavigationLog& log, const Clock& clock, Curves& curves) {
  std::vector<io::PositionFix> fixes;
  for (std::size_t i = 0; i < log.rows.size(); ++i) {
    const auto& position = log.rows[i].position;
    if (!clock.rows[i] || !position) continue;
    if (fixes.empty() || *position != fixes.back().position || i + 1 == log.rows.size())
      fixes.push_back({*clock.rows[i], *position});
  }
  curves.notes = io::mend_fixes(fixes);
  double distance = 0;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    distance += i > 0 ? (fixes[i].position - fixes[i - 1].position).norm() : 0;
    curves.position.add(fixes[i].when, fixes[i].position);
    curves.distance.add(fixes[i].when, distance);
  }
}

void integrate_speeds(const io::NavigationLog& log, const Clock& clock, Curves& curves) {
  std::vector<std::size_t> rows;
  std::vector<double> intervals;
  for (std::size_t i = 0; i < log.rows.size(); ++i) {
    if (!clock.rows[i] || !log.rows[i].velocity || !log.rows[i].time) continue;
    if (!rows.empty()) intervals.push_back(*log.rows[i].time - *log.rows[rows.back()].time);
    rows.push_back(i);
  }
  const double longest = 3.5 * quantile(intervals, 0.75);
  double distance = 0;
  double gaps = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (k > 0) {
      const Vec2 mean = (*log.rows[rows[k]].velocity + *log.rows[rows[k - 1]].velocity) * 0.5;
      distance += mean.norm() * intervals[k - 1];
      if (intervals[k - 1] > longest) gaps += intervals[k - 1];
    }
    curves.distance.add(*clock.rows[rows[k]], distance);
    curves.gaps.add(*clock.rows[rows[k]], gaps);
  }
}

/// Each row's velocities hold until the next row, as a command does.
void trace_odometry(const io::NavigationLog& log, const Clock& clock, Curves& curves) {
  Pose pose;
  const io::NavigationRow* held = nullptr;
  for (std::size_t i = 0; i < log.rows.size(); ++i) {
    const io::NavigationRow& row = log.rows[i];
    if (!clock.rows[i]) continue;
    if (row.time) curves.time.add(*clock.rows[i], *row.time);
    if (row.position && row.heading) {
      pose = {*row.position, *row.heading};
    } else if (row.time && row.velocity && (row.turn_rate || row.heading) && curves.position.empty()) {
      if (held != nullptr) {
        const double duration = *row.time - held->time.value();
        const double turn = row.heading ? *row.heading - pose.heading : held->turn_rate.value_or(0) * duration;
        const Vec2 moved = held->velocity.value() * duration;
        pose = models::apply_motion(pose, {moved.x, turn, moved.y});
      }
      pose.heading = row.heading.value_or(pose.heading);
      held = &row;
    } else {
      continue;
    }
    curves.odometry_position.add(*clock.rows[i], pose.position);
    curves.odometry_heading.add(*clock.rows[i], pose.heading);
  }
}

Curves curves_of(const io::NavigationLog& log, const Clock& clock) {
  Curves curves;
  trace_positions(log, clock, curves);
  trace_odometry(log, clock, curves);
  const bool by_distance = curves.distance.empty();
  for (std::size_t i = 0; i < log.rows.size(); ++i) {
    const io::NavigationRow& row = log.rows[i];
    if (clock.rows[i] && row.heading) curves.heading.add(*clock.rows[i], *row.heading);
    if (clock.rows[i] && row.distance && by_distance) curves.distance.add(*clock.rows[i], *row.distance);
  }
  if (curves.distance.empty()) integrate_speeds(log, clock, curves);
  return curves;
}

Pose start_of(const Reference& reference, Angle travel) {
  const auto& frames = reference.frames;
  const auto placed = [](const Reference::AtFrame& frame) { return frame.position.has_value(); };
  const auto first = std::find_if(frames.begin(), frames.end(), placed);
  if (first == frames.end()) return {{}, frames[0].heading.value_or(travel)};
  auto ahead = first;
  while (ahead + 1 != frames.end() && placed(ahead[1]) && (*ahead->position - *first->position).norm() < 5) ++ahead;
  const Angle course = (*ahead->position - *first->position).direction();
  return {*first->position - unit_vector(course) * first->distance, course};
}

}  // namespace

bool Reference::has_positions() const {
  return std::any_of(frames.begin(), frames.end(), [](const AtFrame& frame) { return frame.position.has_value(); });
}

Reference align_reference(const io::NavigationLog& log, const io::FrameSequence& sequence) {
  Reference reference{log.name};
  const Clock clock = common_clock(log, sequence, reference.warnings);
  const Curves curves = curves_of(log, clock);
  for (const std::string& note : curves.notes) reference.warnings.push_back(log.name + ": " + note);
  // Clocks are rounded, so the log may end a little before the frames do.
  const double slack = 0.1 * (clock.frames.back() - clock.frames.front()) / static_cast<double>(sequence.size() - 1);
  std::size_t missing = 0;
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    const double key = clock.frames[i];
    Reference::AtFrame frame{std::nullopt, curves.position.at(key, slack), curves.heading.at(key, slack)};
    const double before = clock.frames[i - std::min<std::size_t>(i, 1)];
    const auto from = curves.distance.at(before, slack);
    const auto to = curves.distance.at(key, slack);
    const double length = from && to ? *to - *from : 0;
    if (length < -1e-9) {
      throw InputError(log.name, "its distance falls", "Give the distance travelled so far, and not that of each step");
    }
    if (from && to && curves.gaps.at(key, slack) == curves.gaps.at(before, slack)) frame.length = length;
    missing += i > 0 && !(from && to) ? 1 : 0;
    frame.distance = (i > 0 ? reference.frames.back().distance : 0) + length;
    frame.time = curves.time.at(key, HUGE_VAL).value_or(sequence.entries[i].time.value_or(static_cast<double>(i)));
    if (const auto position = curves.odometry_position.at(key, slack))
      frame.odometry = {*position, curves.odometry_heading.at(key, slack).value()};
    reference.frames.push_back(frame);
  }
  if (!(reference.frames.back().distance > 1e-6)) {
    throw InputError(log.name, "it shows no motion while the frames were taken",
                     "Check that it covers them, and that a table of speeds has a time column");
  }
  reference.complete = missing == 0;
  if (missing > 0) {
    reference.warnings.push_back(fmt::format("{} misses {} at the start or the end, so its distance falls short.",
                                             log.name, io::counted(missing, "step")));
  }
  return reference;
}

Angle travel_direction(const StepChain& chain) {
  Vec2 sum;
  for (const StepChain::Step& step : chain.steps()) sum = sum + step.motion.mean.position;
  return Angle(sum == Vec2{} ? kPi / 2 : kPi / 2 * std::round(sum.direction().radians() / (kPi / 2)));
}

Fusion fuse(const StepChain& chain, const Reference& reference, bool scaled, const FusionNoise& noise, Angle travel) {
  const std::size_t frames = chain.steps().size();
  const auto known_steps = std::count_if(reference.frames.begin() + 1, reference.frames.end(),
                                         [](const auto& f) { return f.length.has_value(); });
  FusionOptions options{.start = start_of(reference, travel),
                        .usual_step = reference.frames.back().distance / std::max<double>(known_steps, 1),
                        .length_noise = noise.length,
                        .position_noise = noise.position,
                        .unseen_turns = reference.has_positions() || reference.frames[0].heading};
  if (!scaled) {
    // A first guess, from the steps that both know.
    Vec2 sums{1e-3, 1e-3 * options.usual_step};
    for (std::size_t i = 1; i < frames; ++i) {
      if (const auto length = reference.frames[i].length)
        sums = sums + Vec2{chain.steps()[i].motion.mean.position.norm(), *length};
    }
    options.scale = sums.x / sums.y;
    options.scale_doubt = 0.2;
  }
  // Large coordinates would cost the filter its precision.
  const Vec2 origin = std::exchange(options.start.position, {});
  StepFusion filter(options);
  Fusion fusion{{{origin, options.start.heading}}, {0}};
  const Angle to_vehicle(-travel.radians());
  for (std::size_t i = 1; i < frames; ++i) {
    const Reference::AtFrame& known = reference.frames[i];
    FusionMeasurements measurements{.heading = known.heading};
    // Lengths between fixes would tell the filter the same thing twice.
    if (known.position) measurements.position = *known.position - origin;
    if (!known.position) measurements.length = known.length;
    if (const auto& [motion, kind] = chain.steps()[i]; kind != StepChain::Kind::kBridged) {
      const Eigen::Matrix3d turn = planar_rotation(to_vehicle);
      measurements.sonar = {{rotated(motion.mean.position, to_vehicle), motion.mean.heading},
                            turn * motion.covariance * turn.transpose()};
    }
    filter.step(measurements);
    fusion.poses.push_back({origin + filter.pose().position, filter.pose().heading});
    fusion.distances.push_back(filter.distance());
  }
  fusion.metres_per_unit = 1 / filter.scale();
  return fusion;
}

}  // namespace driftlab::sonar
