#include "driftlab/io/log_tables/log_titles.hpp"

#include <fmt/core.h>

#include "driftlab/io/columns/header.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

Quantity usual(std::string_view key, Dimension dimension, std::string_view names) {
  return {key, split(names, ' '), dimension};
}

const std::vector<Quantity>& log_quantities() {
  using D = Dimension;
  static const std::vector<Quantity> kQuantities{
      usual("t", D::kTime,
            "t *header_stamp *stamp_secs time timestamp time_stamp stamp sec secs seconds ts millis micros elapsed "
            "datetime date_time utc *_time time_*"),
      usual("nanosec", D::kNone, "*nanosec nsec nsecs *stamp_nsec *stamp_nsecs"),
      usual("step", D::kNone, "step k frame index idx sample"),
      usual("id", D::kNone,
            "*landmark_id *beacon_id *anchor_id *tag_id *marker_id lm_id target_id feature_id landmark beacon anchor "
            "id tag marker lm name label barcode subject target feature signature landmark_no landmark_number"),
      usual("x", D::kLength, "x *position_x pos_x x_pos px p_x tx east easting e odom_x pose_x landmark_x map_x"),
      usual("y", D::kLength, "y *position_y pos_y y_pos py p_y ty north northing n odom_y pose_y landmark_y map_y"),
      usual("theta", D::kAngle, "theta yaw heading th psi orientation phi angle odom_theta odom_yaw pose_theta"),
      usual("true_x", D::kLength, "true_x x_true truth_x gt_x x_gt ref_x"),
      usual("true_y", D::kLength, "true_y y_true truth_y gt_y y_gt ref_y"),
      usual("true_theta", D::kAngle, "true_theta theta_true true_yaw true_heading truth_theta gt_theta gt_yaw"),
      usual("fix_x", D::kLength, "gps_x x_gps gnss_x fix_x gps_east"),
      usual("fix_y", D::kLength, "gps_y y_gps gnss_y fix_y gps_north"),
      usual("qx", D::kNone, "qx q_x quat_x *orientation_x"),
      usual("qy", D::kNone, "qy q_y quat_y *orientation_y"),
      usual("qz", D::kNone, "qz q_z quat_z *orientation_z"),
      usual("qw", D::kNone, "qw q_w quat_w *orientation_w"),
      usual("lat", D::kAngle, "lat *latitude *_lat"),
      usual("lon", D::kAngle, "lon lng long *longitude *_lon"),
      usual("v", D::kSpeed,
            "v vx v_x *linear_x speed velocity vel linear linear_vel* linear_speed lin_vel v_lin* forward_vel* "
            "forward_speed fwd_speed vel_x velocity_x v_forward v_cmd cmd_v surge"),
      usual("vy", D::kSpeed, "vy v_y *linear_y vel_y velocity_y lateral_vel* lateral_speed sway"),
      usual("omega", D::kTurnRate,
            "omega w om wz w_z omega_z *angular_z yaw_rate yawrate turn_rate heading_rate angular angular_vel "
            "angular_velocity angular_speed angular_rate ang_vel v_ang* rot_vel rotational_vel* rotation_rate vtheta "
            "v_theta vth vyaw theta_dot yaw_dot w_cmd cmd_w omega_cmd gyro_z gyro"),
      usual("steering", D::kAngle, "steering steer steering_angle steer_angle"),
      usual("distance", D::kLength,
            "distance dist ds d_s delta_s delta_d delta_dist* d_dist* dd d forward trans translation"),
      usual("turn", D::kAngle,
            "turn dtheta d_theta delta_theta dth dyaw d_yaw delta_yaw dheading d_heading delta_heading heading_change "
            "dphi dpsi delta_angle rot rotation"),
      usual("sideways", D::kLength, "sideways lateral"),
      usual("dx", D::kLength, "dx d_x delta_x"),
      usual("dy", D::kLength, "dy d_y delta_y"),
      usual("range", D::kLength, "range r rho rng distance dist d measured_range range_measured"),
      usual("bearing", D::kAngle, "bearing b brg azimuth az angle phi alpha beta *_bearing theta")};
  return kQuantities;
}

/// With underscores between its words, however it parts them: yawRate, twist.linear.x.
std::string with_underscores(std::string_view title) {
  std::string parted;
  const std::size_t unit = std::min(title.find_first_of("(["), title.size());
  for (const char c : title.substr(0, unit)) {
    if (c >= 'A' && c <= 'Z' && !parted.empty() && parted.back() >= 'a' && parted.back() <= 'z') parted += '_';
    if (c != '%' && c != '#') parted += c == '.' || c == '/' ? '_' : c;
  }
  return parted.append(title.substr(unit));
}

ColumnTitle with_wheel_unit(const ColumnTitle& title) {
  return with_suffix_as_unit(title, {Dimension::kSpeed, Dimension::kTurnRate, Dimension::kLength, Dimension::kAngle});
}

/// Whether a title names a side and says nothing that a wheel's would not: left_ticks, vL, but not left_sonar.
bool is_wheel_title(const std::string& title, std::string_view side) {
  std::string rest = with_wheel_unit({title, ""}).name;
  std::erase(rest, '_');
  for (const std::string_view word :
       split("wheel encoder enc ticks tick counts count pulses velocity vel speed omega distance dist position pos "
             "delta total angle rate odom motor cumulative",
             ' ')) {
    if (const std::size_t at = rest.find(word); at != std::string::npos) rest.erase(at, word.size());
  }
  if (rest.find_first_of("vwd") == 0) rest.erase(0, 1);
  if (rest.ends_with('v')) rest.pop_back();
  return rest == side || rest == side.substr(0, 1);
}

std::vector<Dimension> dimensions_of(std::string_view key) {
  if (key == "left" || key == "right")
    return {Dimension::kSpeed, Dimension::kTurnRate, Dimension::kLength, Dimension::kAngle};
  for (const Quantity& quantity : log_quantities()) {
    if (quantity.key == key && quantity.dimension != Dimension::kNone && key != "lat" && key != "lon")
      return {quantity.dimension};
  }
  return {};
}

/// A comment's cells. Spaces part them only if nothing else does.
std::vector<std::string_view> comment_cells(std::string_view comment) {
  comment.remove_prefix(std::min(comment.find_first_not_of("\"# "), comment.size()));
  const std::size_t separator = comment.find_first_of(",;|\t");
  std::vector<std::string_view> cells = split(comment, separator == std::string_view::npos ? ' ' : comment[separator]);
  std::erase_if(cells, [](std::string_view cell) { return trim(cell).empty(); });
  return cells;
}

}  // namespace

TitledTable::TitledTable(const TextTable& table) : table_(&table), first_(table.lines() - table.size()) {
  const std::vector<TextTable::Row> preamble = table.preamble();
  for (std::size_t i = 0; i < preamble.size(); ++i) {
    if (!take_titles(preamble[i].cells)) continue;
    first_ = i + 1;
    return;
  }
  if (table.size() == 0) return;
  const std::size_t width = table.row(0).cells.size();
  const std::vector<std::string_view> comments = split(table.comments(), '\n');
  for (auto comment = comments.rbegin(); comment != comments.rend(); ++comment) {
    if (const auto cells = comment_cells(*comment); cells.size() == width && take_titles(cells)) return;
  }
  // Titles that mean nothing here can still be named by the user.
  const bool titled = !preamble.empty() && preamble.back().cells.size() >= width;
  take_titles(titled ? preamble.back().cells : std::vector<std::string_view>());
}

bool TitledTable::take_titles(const std::vector<std::string_view>& cells) {
  std::vector<std::string> parted(cells.size());
  std::transform(cells.begin(), cells.end(), parted.begin(), with_underscores);
  titles_.clear();
  units_.clear();
  found_.clear();
  for (const std::string& cell : parted) {
    const auto& [name, unit] = parse_column_title(cell);
    titles_.push_back(name);
    units_.push_back(unit);
  }
  const Header header(*table_, {0, {parted.begin(), parted.end()}}, log_quantities());
  for (const auto& [key, column] : header.columns()) found_[key] = column.index;
  for (const std::string_view side : {"left", "right"}) {
    for (std::size_t index = 0; index < titles_.size(); ++index) {
      if (is_wheel_title(titles_[index], side)) found_.emplace(side, index);
    }
  }
  const auto first = found_.begin();
  return std::any_of(found_.begin(), found_.end(), [&](const auto& each) { return each.second != first->second; });
}

std::optional<std::size_t> TitledTable::find(std::string_view key) const {
  const auto found = found_.find(key);
  return found == found_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::size_t> TitledTable::find_title(std::string_view title) const {
  if (const auto number = parse_number(title); number && *number >= 1 && *number <= 1000)
    return static_cast<std::size_t>(*number) - 1;
  const auto found = std::find(titles_.begin(), titles_.end(), parse_column_title(with_underscores(title)).name);
  return found == titles_.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - titles_.begin()));
}

std::string TitledTable::name_of_column(std::size_t index) const {
  const bool plain = index < titles_.size() && !titles_[index].empty() && titles_[index].size() <= 60 &&
                     titles_[index].find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
  return plain && find_title(titles_[index]) == index ? titles_[index] : std::to_string(index + 1);
}

LogColumn TitledTable::column(std::string_view key, std::size_t index, std::string_view unit) const {
  LogColumn column{index, index < titles_.size() ? name_of_column(index) : std::string(key)};
  const std::vector<Dimension> dimensions = dimensions_of(key);
  ColumnTitle title = index < titles_.size() ? ColumnTitle{titles_[index], units_[index]} : ColumnTitle();
  if (!unit.empty()) title = {"", std::string(unit)};
  std::vector<std::string_view> symbols;
  for (const Dimension dimension : dimensions) {
    if (title.unit.empty()) title = with_suffix_as_unit(title, {dimension});
    if (title.unit.empty() && key == "t") column.unit = find_unit(dimension, title.name);
    if (column.unit == nullptr) column.unit = find_unit(dimension, title.unit);
    for (const Unit& each : all_units()) {
      if (each.dimension == dimension) symbols.push_back(each.spellings[0]);
    }
  }
  const bool counted = dimensions.size() > 1 && matches(title.unit, {"tick", "ticks", "count", "counts", "pulses"});
  if (column.unit != nullptr || title.unit.empty() || dimensions.empty() || counted) return column;
  throw InputError(table_->name(), fmt::format("the column {} is in {}", column.title, in_quotes(title.unit)),
                   fmt::format("Give it in one of {}", joined(symbols, ", ")));
}

std::vector<std::string_view> keys_of(RowKind kind) {
  const auto timed = [](std::string_view keys) {
    std::vector<std::string_view> all{"t", "nanosec", "step"};
    for (const std::string_view key : split(keys, ' ')) all.push_back(key);
    return all;
  };
  switch (kind) {
    case RowKind::kVelocity: return timed("v vy omega");
    case RowKind::kSteering: return timed("v steering");
    case RowKind::kIncrement: return timed("distance sideways dx dy turn");
    case RowKind::kPose: return timed("x y theta qx qy qz qw");
    case RowKind::kSighting: return timed("id range bearing x y");
    case RowKind::kLandmark: return {"id", "x", "y", "lat", "lon"};
    case RowKind::kFix: return timed("x y lat lon");
    case RowKind::kTruth: return timed("x y lat lon theta qx qy qz qw");
    default: return timed("left right");
  }
}

}  // namespace driftlab::io
