#include "driftlab/io/log_tables/log_rows.hpp"

#include <fmt/core.h>

#include "driftlab/io/columns/titles.hpp"
#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::array<std::string_view, 11> kRowKindNames{"velocity",   "steering", "wheels", "ticks",
                                                         "tick-steps", "odometry", "pose",   "sighting",
                                                         "landmark",   "fix",      "truth"};

/// One row, by what its cells hold, in SI units.
class LogRow {
 public:
  LogRow(const LogRowReader& reader, const TextTable::Row& row, LogBuilder& builder)
      : reader_(reader), row_(row), builder_(builder), source_{&reader.table, row.line} {}

  /// Whether it has a time or an id at most.
  [[nodiscard]] bool blank() const {
    return std::none_of(reader_.columns.begin(), reader_.columns.end(), [&](const auto& column) {
      const std::string& key = column.first;
      return key != "t" && key != "nanosec" && key != "step" && key != "id" && number_if_any(key);
    });
  }

  void read_motion(RowKind kind) const {
    OdometryBuilder& odometry = builder_.odometry();
    const double t = time();
    if (kind == RowKind::kVelocity) {
      const auto [v, omega] = numbers("v", "omega");
      odometry.add_velocity(source_, t, v, omega, number_if_any("vy").value_or(0));
    } else if (kind == RowKind::kSteering) {
      const auto [v, steering] = numbers("v", "steering");
      odometry.add_velocity(source_, t, v, v * std::tan(steering) / wheel_base());
    } else if (kind == RowKind::kPose) {
      const auto [x, y] = numbers("x", "y");
      odometry.add_pose(source_, t, {{x, y}, Angle(has("qw") ? yaw() : number("theta"))});
    } else if (kind != RowKind::kIncrement) {
      read_wheels(kind, t);
    } else if (has("dx")) {
      const auto [dx, dy, turn] = numbers("dx", "dy", "turn");
      odometry.add_step(source_, t, {{dx, dy}, Angle(turn)});
    } else {
      const auto [distance, turn] = numbers("distance", "turn");
      odometry.add_increment(source_, t, distance, turn, number_if_any("sideways").value_or(0));
    }
  }

  void read_sighting() const {
    const double t = time();
    const std::optional<double> landmark = id();
    const std::optional<double> range = number_if_any("range");
    const std::optional<double> bearing = number_if_any("bearing");
    if (range || bearing || !number_if_any("x")) return builder_.add_observation(source_, t, landmark, range, bearing);
    const Vec2 seen{number("x"), number("y")};
    builder_.add_observation(source_, t, landmark, seen.norm(), seen.direction().radians());
  }

  void read_landmark() const {
    const bool numbered = has("id") || !reader_.lenient;
    const std::optional<double> given = numbered ? id() : builder_.id_of_name(fmt::format("line {}", row_.line));
    const double landmark = given ? *given : number("id");
    builder_.add_landmark(source_, landmark, position(LogBuilder::kLandmarks));
  }

  void read_fix() const {
    const double t = time();
    // A receiver with no fix writes zeros.
    if (number_if_any("lat") == 0 && number_if_any("lon") == 0) return;
    builder_.add_fix(source_, t, position(LogBuilder::kFixes));
  }

  void read_truth() const {
    const double t = time();
    const Vec2 place = position(LogBuilder::kTruth);
    builder_.add_truth(source_, t, place, has("qw") ? yaw() : number_if_any("theta"));
  }

 private:
  [[nodiscard]] bool has(std::string_view key) const { return reader_.columns.contains(key); }

  [[nodiscard]] const LogColumn& column(std::string_view key) const {
    const auto found = reader_.columns.find(key);
    if (found != reader_.columns.end()) return found->second;
    throw source_.error(fmt::format("this row needs a column {}", key), "Add it to the header");
  }

  [[nodiscard]] double number(std::string_view key) const {
    const LogColumn& where = column(key);
    const double factor = (where.unit != nullptr ? where.unit->factor : 1) * (where.negated ? -1 : 1);
    const double value = reader_.table.number(row_, where.index, where.title) * factor;
    source_.check_size(where.title.c_str(), value, 1e300, "SI units");
    return value;
  }

  /// Braces fix the order in which cells are read, and so which fault is reported first.
  template <class... Keys>
  [[nodiscard]] std::array<double, sizeof...(Keys)> numbers(Keys... keys) const {
    return {number(keys)...};
  }

  [[nodiscard]] std::optional<double> number_if_any(std::string_view key) const {
    if (!has(key) || !reader_.table.number_if_any(row_, column(key).index, column(key).title)) return std::nullopt;
    return number(key);
  }

  [[nodiscard]] double time() const {
    if (has("step") && !has("t")) return number("step") * builder_.options().step_time;
    if (const std::string_view cell = row_.cell(column("t").index);
        reader_.lenient && cell.find(':') != std::string_view::npos) {
      if (const auto clock = parse_clock(cell)) return *clock;
    }
    return number("t") + (has("nanosec") ? 1e-9 * number("nanosec") : 0);
  }

  [[nodiscard]] std::optional<double> id() const {
    if (!has("id")) return std::nullopt;
    const std::string_view cell = row_.cell(column("id").index);
    const bool nothing = cell.starts_with('#') || matches(lower_case(cell), {"", "na", "n/a", "nan", "null"});
    if (reader_.lenient && !nothing && !reader_.table.try_number(cell)) return builder_.id_of_name(cell);
    return number_if_any("id");
  }

  [[nodiscard]] Vec2 position(LogBuilder::Part part) const {
    if (has("lat") && (!has("x") || number_if_any("lat"))) {
      const auto [latitude, longitude] = numbers("lat", "lon");
      builder_.set_geographic(part);
      return builder_.position_of_place(source_, latitude, longitude);
    }
    const auto [x, y] = numbers("x", "y");
    return {x, y};
  }

  [[nodiscard]] double yaw() const {
    const auto [z, w] = numbers("qz", "qw");
    const double x = number_if_any("qx").value_or(0);
    const double y = number_if_any("qy").value_or(0);
    source_.check_size("the quaternion's length", std::hypot(std::hypot(x, y), std::hypot(z, w)), 1.1, "its units");
    return std::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  }

  [[nodiscard]] double given(double value, const char* parameter, const char* meaning) const {
    if (value > 0) return value;
    throw source_.error(fmt::format("this kind of odometry needs {}", meaning),
                        fmt::format("Set the parameter {}", parameter));
  }

  [[nodiscard]] double wheel_base() const {
    return given(builder_.options().wheel_base, "wheel_base",
                 "the distance between the wheels, or between a car's axles");
  }

  [[nodiscard]] double metres_per_count(RowKind kind) const {
    const LogOptions& options = builder_.options();
    const Unit* unit = column("left").unit;
    if (unit == nullptr) {
      if (kind == RowKind::kWheelSpeeds) return 1;
      return given(options.metres_per_tick, "metres_per_tick", "the distance that a wheel rolls in one tick");
    }
    if (unit->dimension == Dimension::kLength || unit->dimension == Dimension::kSpeed) return 1;
    return given(options.wheel_radius, "wheel_radius", "the radius of the wheels");
  }

  void read_wheels(RowKind kind, double t) const {
    const auto [left, right] = numbers("left", "right");
    const double scale = metres_per_count(kind);
    const double base = wheel_base();
    OdometryBuilder& odometry = builder_.odometry();
    if (kind == RowKind::kWheelTotals) return odometry.add_wheel_totals(source_, t, {left, right}, scale, base);
    const double forward = scale * (left + right) / 2;
    const double turn = scale * (right - left) / base;
    if (kind == RowKind::kWheelSpeeds) return odometry.add_velocity(source_, t, forward, turn);
    odometry.add_increment(source_, t, forward, turn);
  }

  const LogRowReader& reader_;
  const TextTable::Row& row_;
  LogBuilder& builder_;
  RowSource source_;
};

}  // namespace

std::string_view name_of(RowKind kind) {
  return kRowKindNames.at(static_cast<std::size_t>(kind));
}

std::optional<RowKind> row_kind_named(std::string_view name) {
  const auto* found = std::find(kRowKindNames.begin(), kRowKindNames.end(), name);
  return found == kRowKindNames.end() ? std::nullopt
                                      : std::optional(static_cast<RowKind>(found - kRowKindNames.begin()));
}

std::string row_kind_names() {
  return joined(kRowKindNames, ", ");
}

void LogRowReader::read(RowKind kind, const TextTable::Row& row, LogBuilder& builder) const {
  const LogRow cells(*this, row, builder);
  if (lenient && cells.blank()) return;
  switch (kind) {
    case RowKind::kSighting: return cells.read_sighting();
    case RowKind::kLandmark: return cells.read_landmark();
    case RowKind::kFix: return cells.read_fix();
    case RowKind::kTruth: return cells.read_truth();
    default: cells.read_motion(kind);
  }
}

}  // namespace driftlab::io
