#include <fmt/core.h>

#include "labs/sonar/picture.hpp"

namespace driftlab::sonar_lab {

void draw_learned_model(const Subject& subject, scene::Scene& scene) {
  using scene::Role;
  const sonar::LearnedMotion& learned = *subject.learned;
  const std::vector<Pose>& poses = subject.run.odometer().chain().poses();
  scene.headline = fmt::format("Learning from the sonar cut the log's drift from {:.3g} m to {:.3g} m",
                               subject.drift(learned.by_log), subject.drift(learned.by_model));
  scene.detail = fmt::format(
      "The drift is the root mean square distance from the sonar's track, over the {} steps that the model was learned "
      "from.",
      learned.steps);

  scene::World world{.id = "model"};
  scene::Plot plot{"Distance from the sonar's track", "step", "m", 0, static_cast<float>(subject.last())};
  Box bounds;
  const auto add = [&](const std::string& name, Role role, auto position) {
    scene::Path track;
    scene::Path drift;
    for (std::size_t i = 0; i < poses.size(); ++i) {
      track.points.emplace_back(position(i));
      drift.points.emplace_back(static_cast<double>(i), (position(i) - poses[i].position).norm());
      bounds.include(position(i));
    }
    world.layers.push_back({.name = name, .role = role, .paths = {track}});
    if (role != Role::kTruth) plot.series.push_back({name, role, drift});
  };
  add("Sonar", Role::kTruth, [&](std::size_t i) { return poses[i].position; });
  add("Log alone", Role::kBaseline, [&](std::size_t i) { return learned.by_log[i]; });
  add("Learned model", Role::kEstimate, [&](std::size_t i) { return learned.by_model[i]; });
  bounds = bounds.grown(0.05 * bounds.size().norm() + 0.1);
  world.low = bounds.low;
  world.high = bounds.high;
  scene.stage = std::move(world);
  scene.plots = {plot};

  const models::MotionParameters& model = learned.model;
  const auto row = [](const std::string& name, double value, const std::string& unit) {
    return scene::Grid::Row{"", {name, fmt::format("{:.3f}{}", value, unit)}};
  };
  scene.tables = {
      {{"Learned", "Value"},
       {{"", {"Drift"}},
        row("Speed, over the log's", model.speed_scale + model.speed_offset / std::max(learned.usual.distance, 1e-9),
            ""),
        row("Turn, over the log's", model.turn_scale, ""),
        row("Turn rate's bias", (model.turn_offset + model.veer * learned.usual.distance) / kDegree, " °/s"),
        row("Sonar ahead of the pivot", model.swing, " m"),
        row("Current", std::hypot(model.current_x, model.current_y), " m/s"),
        {"", {"Noise in one second"}},
        row("Forward", learned.deviation.forward, " m"),
        row("Sideways", learned.deviation.slip, " m"),
        row("Turn", learned.deviation.turn / kDegree, "°")}}};
}

}  // namespace driftlab::sonar_lab
