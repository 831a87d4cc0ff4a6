#include "lab/plot_table.hpp"

#include <fmt/core.h>

#include "formats/table.hpp"

namespace driftlab {

std::vector<const scene::Plot*> plots_of(const scene::Scene& scene) {
  std::vector<const scene::Plot*> plots{std::get_if<scene::Plot>(&scene.stage)};
  for (const scene::Stage& stage : scene.side_views) plots.push_back(std::get_if<scene::Plot>(&stage));
  for (const scene::Plot& plot : scene.plots) plots.push_back(&plot);
  std::erase_if(plots, [](const scene::Plot* plot) { return plot == nullptr || plot->series.empty(); });
  return plots;
}

std::string plot_csv(const scene::Plot& plot) {
  Table table{
      {"series", plot.x_label, plot.y_label.empty() ? plot.title : fmt::format("{} ({})", plot.title, plot.y_label)},
      {}};
  // The shortest text of a float, so that 0.1 does not come out as 0.100000001.
  const auto number = [](float value) { return std::isfinite(value) ? std::stod(fmt::format("{}", value)) : NAN; };
  for (const scene::Series& series : plot.series) {
    for (const scene::Point& point : series.path.points)
      table.rows.push_back(
          {series.name, number(plot.logarithmic_x ? std::pow(10.0F, point.x) : point.x), number(point.y)});
  }
  return to_csv(table);
}

}  // namespace driftlab
