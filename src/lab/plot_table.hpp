#pragma once

#include "lab/scene.hpp"

namespace driftlab {

/// Those that have lines, wherever they are in the scene.
std::vector<const scene::Plot*> plots_of(const scene::Scene& scene);
/// series, x, y: a row for each point of each line. The last two columns are named by the axes.
std::string plot_csv(const scene::Plot& plot);

}  // namespace driftlab
