#pragma once

#include "labs/auv/mission.hpp"
#include "labs/sonar/light_table.hpp"

namespace driftlab::auv_lab {

/// A mission as far as the cursor.
struct Subject {
  const Mission& mission;
  double time = 0;
  std::size_t frame = 0;  ///< the latest at or before `time`

  [[nodiscard]] const sim::SurveyMoment& now() const { return mission.survey().moment_at(time); }
  [[nodiscard]] const Fix& fix() const { return mission.fixes()[frame]; }
};

struct Look {
  std::string name;
  scene::Role role;
};
Look look_of(Navigator navigator);

scene::Scene draw(const Mission& mission, const scene::View& view, sonar_lab::LightTable& table);

scene::World draw_map(const Subject& subject);
scene::Space draw_vehicle(const Subject& subject);

/// The current is dragged by the tip of an arrow, which is this many metres long for each m/s.
inline constexpr double kArrowScale = 100;
inline constexpr Vec2 kArrowFoot{-55, 60};

}  // namespace driftlab::auv_lab
