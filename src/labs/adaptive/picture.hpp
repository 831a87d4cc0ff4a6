#pragma once

// The lab's scene: the words in picture.cpp, the plan in picture_world.cpp, plots and tables in picture_plots.cpp.

#include "lab/scene.hpp"
#include "labs/adaptive/report.hpp"

namespace driftlab::adaptive_lab {

/// What a picture is drawn from.
struct Subject {
  const Comparison& comparison;
  Scores scores;
  Usage usage;
  const Assessment& assessment;
  scene::View view;
  bool touring = false;
  std::optional<Vec2> goal;  ///< of the tour, while the user can interfere with it

  [[nodiscard]] const Recording& recording() const { return comparison.recording(); }
  /// The moment that the view's time falls in. There has to be one.
  [[nodiscard]] std::size_t moment() const;
};

scene::Scene draw(const Subject& subject);
scene::World draw_world(const Subject& subject);
void draw_plots(const Subject& subject, scene::Scene& scene);

std::string landmark_handle(std::size_t index);
std::string contender_name(const Subject& subject, Contender contender);
scene::Role contender_role(Contender contender);

}  // namespace driftlab::adaptive_lab
