#include "labs/laser/survey/robot_report.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "driftlab/io/text/text.hpp"

namespace driftlab::laser_lab {
namespace {

struct TermName {
  const char* key;
  const char* label;
  double per_unit;  ///< shown units in one of the term's own
  int decimals;
};

constexpr std::array<TermName, laser::CalibrationFit::kTerms> kTermNames{
    {{"mount_x_m", "Laser's x (cm)", 100, 1},
     {"mount_y_m", "Laser's y (cm)", 100, 1},
     {"mount_yaw_rad", "Laser's yaw (°)", 1 / kDegree, 1},
     {"scan_delay_s", "Delay (ms)", 1000, 0},
     {"distance_scale", "Distance scale", 1, 3},
     {"turn_scale", "Turn scale", 1, 3},
     {"veer_rad_per_m", "Veer (°/m)", 1 / kDegree, 2}}};
constexpr std::array kDriveNames{"unknown", "differential", "omnidirectional", "ackermann"};

std::string shown_value(const TermName& name, double value) {
  const double unit = std::pow(10, -name.decimals);
  return fmt::format("{:.{}f}", std::round(value * name.per_unit / unit) * unit + 0.0, name.decimals);
}

std::string as_lines(const scene::Grid& grid) {
  const auto line = [](const std::vector<std::string>& cells) {
    std::string text;
    for (const std::string& cell : cells) text += fmt::format("{:<27} ", cell);
    return text.substr(0, text.find_last_not_of(' ') + 1) + '\n';
  };
  std::string text = line(grid.columns);
  for (const scene::Grid::Row& row : grid.rows) text += line(row.cells);
  return text;
}

}  // namespace

scene::Grid RobotReport::table() const {
  scene::Grid grid{{"", "Found", "Stated"}};
  if (truth) grid.columns.emplace_back("Truth");
  const bool no_mount = bag && !bag->mount_stated;
  for (std::size_t i = 0; i < kTermNames.size(); ++i) {
    const auto term = static_cast<laser::CalibrationFit::Term>(i);
    const TermName& name = kTermNames.at(i);
    const std::optional<Interval>& found = fit.intervals.at(i);
    grid.rows.push_back(
        {"",
         {name.label,
          found       ? shown_value(name, found->value) + " ± " + shown_value(name, found->high - found->value)
          : attempted ? "cannot show it"
                      : "not tried",
          no_mount && term < laser::CalibrationFit::kDelay ? "no TF"
                                                           : shown_value(name, laser::term_of(stated, term))}});
    if (truth) grid.rows.back().cells.push_back(shown_value(name, laser::term_of(*truth, term)));
  }
  const auto yes = [](bool is) { return is ? "yes" : "no"; };
  const bool turned =
      fit.intervals[laser::CalibrationFit::kTurnScale] || fit.calibration.upside_down != stated.upside_down;
  grid.rows.push_back({"",
                       {"Upside down", turned ? yes(fit.calibration.upside_down) : "cannot show it",
                        no_mount ? "no TF" : yes(stated.upside_down)}});
  if (truth) grid.rows.back().cells.emplace_back(yes(truth->upside_down));
  grid.rows.push_back({"", {"Drive", kDriveNames.at(static_cast<std::size_t>(drive)), ""}});
  if (truth) grid.rows.back().cells.emplace_back("");
  return grid;
}

scene::Grid RobotReport::sources() const {
  scene::Grid grid{{"From the bag", ""}};
  const auto add = [&](const char* label, const std::string& value) {
    if (!value.empty()) grid.rows.push_back({"", {label, value}});
  };
  if (!bag) return grid;
  add("Scans", fmt::format("{} ({})", bag->topics.scans, bag->scans_read));
  add("Other scans", io::joined(bag->other_scan_topics, ", "));
  add("Odometry", bag->topics.odometry);
  add("Base's frame", bag->base_frame);
  add("Laser's frame", bag->laser_frame);
  add("Map", bag->topics.map);
  add("Reference", bag->topics.reference);
  return grid;
}

std::string RobotReport::text() const {
  std::string text = "What the log shows of the robot\n\n";
  for (const Finding& finding : findings())
    text += fmt::format("{} {}\n", finding.fault ? "Change:" : "Note:  ", finding.text);
  text += "\nEach interval is of 95%.\n" + as_lines(table());
  return bag ? text + '\n' + as_lines(sources()) : text;
}

void RobotReport::add_results(Json& results) const {
  for (std::size_t i = 0; i < kTermNames.size(); ++i) {
    const std::optional<Interval>& found = fit.intervals.at(i);
    results[kTermNames.at(i).key] = found ? Json(found->value) : Json();
  }
  results["upside_down"] = fit.calibration.upside_down;
  results["drive"] = kDriveNames.at(static_cast<std::size_t>(drive));
  results["self_hit_beams"] = self_hits.beams;
  for (std::size_t i = 0; i < kTermNames.size(); ++i) {
    const std::optional<Interval>& found = fit.intervals.at(i);
    results["intervals"][kTermNames.at(i).key] = found ? Json::array({found->low, found->high}) : Json();
    if (truth)
      results["true"][kTermNames.at(i).key] = laser::term_of(*truth, static_cast<laser::CalibrationFit::Term>(i));
  }
  if (!bag) return;
  results["bag"] = {{"scan_topic", bag->topics.scans}, {"odometry_topic", bag->topics.odometry},
                    {"map_topic", bag->topics.map},    {"odometry_frame", bag->odometry_frame},
                    {"base_frame", bag->base_frame},   {"laser_frame", bag->laser_frame}};
}

}  // namespace driftlab::laser_lab
