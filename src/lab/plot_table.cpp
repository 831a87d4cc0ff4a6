#include "lab/plot_table.hpp"

#include <fmt/core.h>

#include <map>

#include "driftlab/io/text/table.hpp"

namespace driftlab {
namespace {

/// Programs read a saved plot by its column and series names, so those stay as they were released.
std::string released_name(const std::string& shown) {
  static const std::map<std::string, std::string> kReleased{
      {"Bearing scale error", "Bearing stretch"},
      {"Bearing variance inflation", "Bearing widening"},
      {"Density of a measurement", "Density of a reading"},
      {"Innovation of each observation", "Miss of each sighting"},
      {"Likelihood of the measurement", "Likelihood of the reading"},
      {"Log-likelihood per observation", "Log-likelihood per sighting"},
      {"Measurements", "Readings"},
      {"Measurements of the last 50 scans", "Readings of the last 50 scans"},
      {"Range variance inflation", "Range widening"},
      {"Standard deviation of a landmark", "Doubt about a landmark"},
      {"Standard deviation of the position", "Doubt about the position"},
      {"Unevenness of the weights", "Weight spread"},
      {"a measurement", "a reading"}};
  const auto found = kReleased.find(shown);
  return found == kReleased.end() ? shown : found->second;
}

}  // namespace

std::vector<const scene::Plot*> plots_of(const scene::Scene& scene) {
  std::vector<const scene::Plot*> plots{std::get_if<scene::Plot>(&scene.stage)};
  for (const scene::Stage& stage : scene.side_views) plots.push_back(std::get_if<scene::Plot>(&stage));
  for (const scene::Plot& plot : scene.plots) plots.push_back(&plot);
  std::erase_if(plots, [](const scene::Plot* plot) { return plot == nullptr || plot->series.empty(); });
  return plots;
}

std::string plot_csv(const scene::Plot& plot) {
  const std::string title = released_name(plot.title);
  io::Table table{{"series", plot.x_label,
                   plot.y_label.empty() ? title : fmt::format("{} ({})", title, released_name(plot.y_label))},
                  {}};
  // The shortest text of a float, so that 0.1 does not come out as 0.100000001.
  const auto number = [](float value) { return std::isfinite(value) ? std::stod(fmt::format("{}", value)) : NAN; };
  for (const scene::Series& series : plot.series) {
    const std::string name = released_name(series.name);
    for (const scene::Point& point : series.path.points)
      table.rows.push_back({name, number(plot.logarithmic_x ? std::pow(10.0F, point.x) : point.x), number(point.y)});
  }
  return io::to_csv(table);
}

}  // namespace driftlab
