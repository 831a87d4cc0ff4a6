#pragma once

#include "labs/sonar/light_table.hpp"
#include "labs/sonar/subject.hpp"

namespace driftlab::sonar_lab {

scene::Scene draw(const Subject& subject, const scene::View& view, LightTable& table);

/// The parts of it, as far as a frame that is done.
scene::World draw_map(const Subject& subject, std::size_t frame);
scene::Plot distance_plot(const Subject& subject, std::size_t frame);
scene::Plot step_plot(const Subject& subject, std::size_t frame);
scene::Plot match_plot(const Subject& subject, std::size_t frame);
/// Only where there is a yardstick and a scale.
scene::Plot error_plot(const Subject& subject, std::size_t frame);
/// The whole of a tab, for a subject that has learned a model.
void draw_learned_model(const Subject& subject, scene::Scene& scene);

/// The mosaic's tiles, in a layer of this name.
scene::Layer mosaic_layer(const std::string& name, const sonar::Mosaic& mosaic, std::size_t frame);

}  // namespace driftlab::sonar_lab
