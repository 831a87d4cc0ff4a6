#include "driftlab/io/log_tables/table_guess.hpp"

#include "driftlab/io/columns/titles.hpp"

namespace driftlab::io {
namespace {

enum class NameHint { kNothing, kTruth, kOdometry, kFixes, kLandmarks };

NameHint name_hint(const TitledTable& table) {
  const std::string name = plain_file_name(table.table());
  if (matches(name,
              {"*truth*", "*true*", "gt.*", "gt_*", "*_gt.*", "*reference*", "*mocap*", "*vicon*", "*optitrack*"}))
    return NameHint::kTruth;
  if (matches(name, {"*odo*", "*wheel*", "*encoder*", "*reckon*"})) return NameHint::kOdometry;
  if (matches(name, {"*gps*", "*gnss*", "*fix*", "*rtk*"})) return NameHint::kFixes;
  return matches(name, {"*landmark*", "*beacon*", "*anchor*", "*marker*", "*tags*", "*map*"}) ? NameHint::kLandmarks
                                                                                              : NameHint::kNothing;
}

/// Cells that are no numbers are left out.
std::vector<double> column_values(const TitledTable& table, std::size_t index) {
  constexpr std::size_t kMostRows = 50'000;
  std::vector<double> values;
  for (std::size_t i = 0; i < std::min(table.size(), kMostRows); ++i) {
    if (const auto value = table.table().try_number(table.row(i).cell(index))) values.push_back(*value);
  }
  return values;
}

/// The size that one value in fifty exceeds.
double large_size(std::vector<double> values) {
  std::erase(values, 0.0);
  if (values.empty()) return 0;
  for (double& value : values) value = std::abs(value);
  const auto large = values.end() - 1 - static_cast<std::ptrdiff_t>(values.size() / 50);
  std::nth_element(values.begin(), large, values.end());
  return *large;
}

/// A running total keeps changing, and mostly one way. Counts of single rows end near where they began.
bool is_running_total(const std::vector<double>& values) {
  double net = 0;
  double travel = 0;
  std::size_t changes = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const double change = std::remainder(values[i] - values[i - 1], 0x1p16);
    net += change;
    travel += std::abs(change);
    changes += change != 0 ? 1 : 0;
  }
  return std::abs(net) > 0.2 * travel && 5 * changes > values.size();
}

RowKind wheel_kind(const TitledTable& table) {
  const std::size_t index = table.find("left").value();
  const std::string& title = table.titles()[index];
  const Unit* unit = table.column("left", index).unit;
  if (unit != nullptr ? unit->dimension == Dimension::kSpeed || unit->dimension == Dimension::kTurnRate
                      : matches(title, {"v*", "*_v", "*vel*", "*speed*", "*omega*", "*rate*", "w_*", "wl"}))
    return RowKind::kWheelSpeeds;
  if (matches(title, {"*delta*", "d_*", "dl"})) return RowKind::kWheelSteps;
  const bool totals =
      matches(title, {"*total*", "*cumulative*", "*pos*"}) || is_running_total(column_values(table, index));
  return totals ? RowKind::kWheelTotals : RowKind::kWheelSteps;
}

bool has_position(const TitledTable& table) {
  return table.has("x") && table.has("y");
}

bool has_pose(const TitledTable& table) {
  return has_position(table) && (table.has("theta") || (table.has("qz") && table.has("qw")));
}

std::optional<RowKind> motion_kind(const TitledTable& table, NameHint hint) {
  if (hint == NameHint::kTruth) return std::nullopt;
  if (hint == NameHint::kOdometry && has_pose(table)) return RowKind::kPose;
  if (table.has("v") && table.has("omega")) return RowKind::kVelocity;
  if (table.has("v") && table.has("steering")) return RowKind::kSteering;
  if (table.has("turn") && (table.has("distance") || (table.has("dx") && table.has("dy")))) return RowKind::kIncrement;
  return table.has("left") && table.has("right") ? std::optional(wheel_kind(table)) : std::nullopt;
}

bool has_sightings(const TitledTable& table, NameHint hint, bool has_motion) {
  const bool range = table.has("range");
  const bool bearing = table.has("bearing");
  if (has_motion) return range && (table.has("id") || bearing) && table.find("range") != table.find("distance");
  if (hint == NameHint::kTruth || hint == NameHint::kOdometry || hint == NameHint::kFixes) return false;
  if (table.has("id")) return range || bearing || has_position(table);
  return !has_position(table) && (range || (bearing && table.find("bearing") != table.find("theta")));
}

const Unit* time_unit(const std::vector<double>& times) {
  if (times.empty()) return nullptr;
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  const bool whole = std::all_of(times.begin(), times.end(), [](double time) { return time == std::round(time); });
  // Since 1970, or else so long that it could not be a log in seconds.
  const double span = whole ? *last - *first : 0;
  const char* symbol = *last > 1e17   ? "ns"
                       : *last > 1e14 ? "us"
                       : *last > 1e11 ? "ms"
                       : span > 2e10  ? "ns"
                       : span > 2e7   ? "us"
                       : span > 2e4   ? "ms"
                                      : "s";
  return find_unit(Dimension::kTime, symbol);
}

/// A heading in radians may run past a full turn, but then it does so smoothly.
bool heading_in_degrees(const std::vector<double>& headings) {
  std::vector<double> changes;
  for (std::size_t i = 1; i < headings.size(); ++i) changes.push_back(headings[i] - headings[i - 1]);
  const bool wraps = std::any_of(changes.begin(), changes.end(), [](double change) { return std::abs(change) > 300; });
  return large_size(headings) > 6.3 && (wraps || large_size(changes) > 0.5);
}

const Unit* likely_unit(std::string_view key, const TitledTable& table, RowKind kind, std::size_t index) {
  const auto values = [&] { return column_values(table, index); };
  const auto angle = [](bool degrees) { return find_unit(Dimension::kAngle, degrees ? "deg" : "rad"); };
  if (key == "t") return time_unit(values());
  if (key == "theta") return angle(heading_in_degrees(values()));
  if (key == "bearing") return angle(large_size(values()) > 6.3);
  if (key == "turn" || key == "steering") return angle(large_size(values()) > (key == "turn" ? 3.2 : 1.6));
  if (key == "omega") return find_unit(Dimension::kTurnRate, large_size(values()) > 7 ? "deg/s" : "rad/s");
  if (key == "v" || key == "vy") return find_unit(Dimension::kSpeed, "m/s");
  if (key == "left" || key == "right") {
    const std::string title = table.name_of_column(index);
    if (kind != RowKind::kWheelSpeeds) return matches(title, {"*dist*"}) ? find_unit(Dimension::kLength, "m") : nullptr;
    return matches(title, {"*omega*", "w_*", "wl", "wr"}) ? find_unit(Dimension::kTurnRate, "rad/s")
                                                          : find_unit(Dimension::kSpeed, "m/s");
  }
  return matches(key, {"x", "y", "dx", "dy", "distance", "sideways", "range"}) ? find_unit(Dimension::kLength, "m")
                                                                               : nullptr;
}

std::optional<std::size_t> usual_column(const TitledTable& table, RowKind kind, std::string_view key) {
  const std::string prefix = kind == RowKind::kTruth ? "true_" : kind == RowKind::kFix ? "fix_" : "";
  if (!prefix.empty() && table.has(prefix + "x") && matches(key, {"x", "y", "theta", "q*", "lat", "lon"}))
    return table.find(prefix + std::string(key));
  if (kind == RowKind::kLandmark && key == "id" && !table.has("id")) return table.find("step");
  return table.find(key);
}

/// Drops what only says again what other columns do.
void drop_alternatives(RowKind kind, const LogColumns& given, LogColumns& columns) {
  const auto prefer = [&](const char* key, std::initializer_list<const char*> others) {
    if (!columns.contains(key)) return;
    const bool overruled = !given.contains(key) && given.contains(*others.begin());
    if (overruled) columns.erase(key);
    for (const char* other : others) {
      if (!overruled && !given.contains(other)) columns.erase(other);
    }
  };
  prefer("t", {"step"});
  prefer("theta", {"qw", "qx", "qy", "qz"});
  prefer("lat", {"x", "y"});
  if (columns.contains("dy")) prefer("dx", {"distance", "sideways"});
  if (!columns.contains("dy")) columns.erase("dx");
  if (kind != RowKind::kSighting) return;
  if (columns.contains("x") && !columns.contains("range") && !given.contains("bearing")) columns.erase("bearing");
  prefer("range", {"x", "y"});
}

}  // namespace

std::vector<RowKind> plain_kinds(const TitledTable& table) {
  const NameHint hint = name_hint(table);
  const bool on_earth = table.has("lat") && table.has("lon");
  if (!table.has("t") && (has_position(table) || on_earth) &&
      (hint == NameHint::kLandmarks || (table.has("id") && !table.has("step"))))
    return {RowKind::kLandmark};
  std::vector<RowKind> kinds;
  if (!table.has("t") && !table.has("step")) return kinds;
  if (const auto motion = motion_kind(table, hint)) kinds.push_back(*motion);
  if (has_sightings(table, hint, !kinds.empty())) kinds.push_back(RowKind::kSighting);
  if (hint != NameHint::kTruth && (on_earth || table.has("fix_x") || (hint == NameHint::kFixes && has_position(table))))
    kinds.push_back(RowKind::kFix);
  if (table.has("true_x") || (hint == NameHint::kTruth && (on_earth || has_position(table))))
    kinds.push_back(RowKind::kTruth);
  return kinds;
}

std::optional<RowKind> possible_kind(const TitledTable& table) {
  if (!has_position(table) || (!table.has("t") && !table.has("step"))) return std::nullopt;
  return has_pose(table) ? RowKind::kPose : RowKind::kFix;
}

LogColumns completed_columns(const TitledTable& table, RowKind kind, LogColumns columns) {
  const LogColumns given = columns;
  for (const std::string_view key : keys_of(kind)) {
    const auto index = usual_column(table, kind, key);
    const bool taken =
        std::any_of(columns.begin(), columns.end(), [&](const auto& each) { return each.second.index == index; });
    if (index && !taken) columns.emplace(key, LogColumn{*index});
  }
  drop_alternatives(kind, given, columns);
  for (auto& [key, column] : columns) {
    if (!given.contains(key)) column = table.column(key, column.index);
    if (column.unit == nullptr) column.unit = likely_unit(key, table, kind, column.index);
  }
  return columns;
}

}  // namespace driftlab::io
