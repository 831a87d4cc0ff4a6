#include "driftlab/io/logs/carmen_log.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/io/logs/no_return.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr double kMostBeams = 10000;
constexpr double kFurthest = 1e8;

class LineReader {
 public:
  LineReader(const TextTable& table, TextTable::Row row) : table_(&table), row_(std::move(row)) {}

  [[nodiscard]] std::size_t left() const { return row_.cells.size() - std::min(next_, row_.cells.size()); }
  void skip(std::size_t cells) { next_ += cells; }

  double number(std::string_view what, double limit = 1e19) {
    const double value = table_->number(row_, next_++, what);
    if (std::abs(value) > limit) throw fault(fmt::format("{} is {}, which is out of all range", what, value));
    return value;
  }

  Pose pose() { return {{number("x", kFurthest), number("y", kFurthest)}, Angle(number("the heading", kFurthest))}; }

  /// Their count, and then the ranges.
  std::vector<float> ranges() {
    const double count = number("the number of measurements");
    if (count < 0 || count > kMostBeams || count != std::floor(count))
      throw fault(
          fmt::format("the number of measurements is {}, and has to be whole and at most {}", count, kMostBeams));
    std::vector<float> ranges(static_cast<std::size_t>(count));
    if (left() < ranges.size() + 6)
      throw fault(fmt::format("it announces {} measurements and two poses, but has only {} values", count, left()));
    for (float& range : ranges) {
      if (const auto value = table_->try_number(row_.cell(next_))) {
        range = static_cast<float>(std::clamp(*value, 0.0, kFurthest));
      } else if (const std::string word = lower_case(row_.cell(next_)); word == "inf") {
        range = HUGE_VALF;
      } else if (word != "nan" && word != "-nan" && word != "-inf") {
        number("a range");
      }
      ++next_;
    }
    return ranges;
  }

  /// Versions before 0.7 wrote neither remissions nor their count.
  void skip_remissions() {
    const std::string_view cell = row_.cell(next_);
    const auto count =
        cell.find_first_not_of("0123456789") == std::string_view::npos ? parse_number(cell) : std::nullopt;
    if (count && *count + 7 <= static_cast<double>(left())) skip(1 + static_cast<std::size_t>(*count));
  }

  /// A line ends with its time, a host's name and the logger's time. `between` cells at most come before them.
  std::optional<double> time(std::size_t between) {
    if (left() == 0) return std::nullopt;
    if (left() < 3 || left() > between + 3)
      throw fault("its values do not add up: the number of measurements is wrong, or the line is cut off");
    skip(left() - 3);
    return number("the time");
  }

  [[nodiscard]] InputError fault(const std::string& cause) const {
    return table_->error(row_.line, cause, "Mend the line or delete it");
  }

 private:
  const TextTable* table_;
  TextTable::Row row_;
  std::size_t next_ = 1;
};

class LogReader {
 public:
  LogReader(const TextTable& table, double field_of_view) : table_(&table), field_of_view_(field_of_view) {}

  void read(const TextTable::Row& row) {
    const std::string type = lower_case(row.cell(0));
    LineReader line(*table_, row);
    if (type == "flaser") {
      read_flaser(line);
    } else if (type == "robotlaser1") {
      read_robot_laser(line);
    } else if (type == "truepos") {
      const Pose pose = line.pose();
      line.skip(3);
      if (const auto time = line.time(0)) log_.true_poses.push_back({*time, pose});
    } else if (type == "param") {
      const std::string name = lower_case(row.cell(1));
      const double value = table_->try_number(row.cell(2)).value_or(0);
      if (name == "robot_frontlaser_offset" && std::abs(value) < 100) offset_ = value;
      if (name == "robot_front_laser_max" && value > 0) stated_limit_ = value;
    } else if (!type.empty() && (type[0] < 'a' || type[0] > 'z' || type.find("laser ") != std::string::npos)) {
      ++strays_;
    }
  }

  void warn(const std::string& text) { log_.warnings.push_back(fmt::format("{}: {}.", table_->name(), text)); }

  CarmenLog finish() {
    // Later versions write each sweep in both forms.
    if (log_.sweeps.empty()) log_.sweeps = std::move(old_sweeps_);
    if (log_.sweeps.empty()) {
      throw InputError(table_->name(), "the log has no laser scans",
                       "Load one with FLASER or ROBOTLASER1 lines that hold measurements");
    }
    if (untimed_ > 0) warn(fmt::format("{} had no time, and got their numbers instead", counted(untimed_, "scan")));
    if (strays_ > 0)
      warn(fmt::format("{} did not start with a message's name, and went unread", counted(strays_, "line")));
    place_laser();
    limit_ranges();
    return std::move(log_);
  }

 private:
  void add(std::vector<models::LaserSweep>& sweeps, models::LaserSweep sweep, std::optional<double> time) {
    if (sweep.ranges.empty()) return;
    untimed_ += time ? 0 : 1;
    sweep.time = time.value_or(static_cast<double>(sweeps.size()));
    sweeps.push_back(std::move(sweep));
  }

  void read_flaser(LineReader& line) {
    models::LaserSweep sweep{.first_angle = -field_of_view_ / 2, .max_range = HUGE_VAL, .ranges = line.ranges()};
    // 181 measurements span both edges of the fan, and 180 leave out the last.
    const std::size_t gaps = sweep.ranges.size() / 2 * 2;
    sweep.angle_step = field_of_view_ / static_cast<double>(std::max<std::size_t>(gaps, 1));
    sweep.laser = line.pose();
    sweep.odometry = line.pose();
    add(old_sweeps_, std::move(sweep), line.time(0));
  }

  void read_robot_laser(LineReader& line) {
    models::LaserSweep sweep;
    line.skip(1);
    sweep.first_angle = line.number("the start angle, in radians,", 7);
    line.skip(1);
    sweep.angle_step = line.number("the angle between beams, in radians,", 7);
    sweep.max_range = line.number("the maximum range");
    if (sweep.max_range <= 0) sweep.max_range = HUGE_VAL;
    line.skip(2);
    sweep.ranges = line.ranges();
    line.skip_remissions();
    sweep.laser = line.pose();
    sweep.odometry = line.pose();
    add(log_.sweeps, std::move(sweep), line.time(5));
  }

  void limit_ranges() {
    const auto seen = no_return_limit(log_.sweeps);
    if (!seen) throw InputError(table_->name(), "no scan has a valid measurement", "Check the laser, and record again");
    for (models::LaserSweep& sweep : log_.sweeps) sweep.max_range = std::min({sweep.max_range, stated_limit_, *seen});
  }

  void place_laser() {
    std::vector<models::LaserSweep>& sweeps = log_.sweeps;
    const auto all = [&](auto holds) { return std::all_of(sweeps.begin(), sweeps.end(), holds); };
    if (all([](const models::LaserSweep& sweep) {
          return sweep.odometry.position == Vec2{} && sweep.odometry.heading.radians() == 0;
        })) {
      for (models::LaserSweep& sweep : sweeps) sweep.odometry = sweep.laser;  // Some writers fill only the first pose.
      return;
    }
    const Pose mount = sweeps[0].odometry.inverse() * sweeps[0].laser;
    const bool rigid = all([&](const models::LaserSweep& sweep) {
      const Pose expected = sweep.odometry * mount;
      return (expected.position - sweep.laser.position).norm() < 0.01 &&
             std::abs(expected.heading - sweep.laser.heading) < 0.01;
    });
    const bool apart = mount.position.norm() > 1e-3 || std::abs(mount.heading.radians()) > 1e-3;
    log_.robot_from_laser = rigid && apart && mount.position.norm() < 10 ? mount : Pose{{offset_, 0}};
  }

  const TextTable* table_;
  double field_of_view_;
  CarmenLog log_;
  std::vector<models::LaserSweep> old_sweeps_;
  double offset_ = 0;
  double stated_limit_ = HUGE_VAL;
  std::size_t untimed_ = 0;
  std::size_t strays_ = 0;
};

}  // namespace

bool is_carmen_log(const TextTable& table) {
  for (std::size_t i = 0; i < std::min<std::size_t>(table.lines(), 50); ++i) {
    const std::string type = lower_case(table.line(i).cell(0));
    for (const std::string_view known :
         {"flaser", "rlaser", "robotlaser", "rawlaser", "odom", "param", "truepos", "sync"}) {
      const std::string rest = type.starts_with(known) ? type.substr(known.size(), 1) : "other";
      if (rest.empty() || rest == " " || rest == "1" || rest == "2") return true;
    }
  }
  return table.comments().find("carmen") != std::string::npos || table.comments().find("flaser") != std::string::npos;
}

CarmenLog read_carmen_log(const TextTable& table, double field_of_view) {
  LogReader reader(table, field_of_view);
  for (std::size_t i = 0; i < table.lines(); ++i) {
    try {
      reader.read(table.line(i));
    } catch (const InputError&) {
      // A logger that is stopped leaves half a line.
      if (i + 1 < table.lines() || i == 0) throw;
      reader.warn(fmt::format("the last line, {}, is cut off or damaged, and was left out", table.line(i).line));
    }
  }
  return reader.finish();
}

std::string to_carmen(const std::vector<models::LaserSweep>& sweeps) {
  std::string text = "# CARMEN log\n";
  for (const models::LaserSweep& sweep : sweeps) {
    text += fmt::format("ROBOTLASER1 0 {:.9f} {:.9f} {:.9f} {:.3f} 0.01 0 {}", sweep.first_angle,
                        sweep.angle_step * static_cast<double>(sweep.ranges.size() - 1), sweep.angle_step,
                        sweep.max_range, sweep.ranges.size());
    for (const float range : sweep.ranges) text += fmt::format(" {:.3f}", range);
    text += " 0";
    for (const Pose& pose : {sweep.laser, sweep.odometry})
      text += fmt::format(" {:.6f} {:.6f} {:.6f}", pose.position.x, pose.position.y, pose.heading.radians());
    text += fmt::format(" 0 0 0 0 0 {0:.6f} driftlab {0:.6f}\n", sweep.time);
  }
  return text;
}

}  // namespace driftlab::io
