#include "labs/models/room.hpp"

#include "driftlab/core/input_error.hpp"
#include "labs/shared/drawing.hpp"
#include "labs/shared/typed.hpp"
#include "sim/laser/floor_plans.hpp"

namespace driftlab::models_lab {

const Room& Room::the() {
  static const Room kRoom{models::RangeMap(sim::cluttered_room()), grid_picture(sim::cluttered_room())};
  return kRoom;
}

Pose Room::free_pose(const Parameters& parameters, const std::string& key) const {
  const Pose pose = pose_of(parameters, key);
  if (map.grid().at(pose.position) == models::Cell::kFree) return pose;
  throw InputError("parameter " + key, "it is inside a wall, or outside the room",
                   "Choose a free place, such as 3,3,0");
}

Settings Room::drag(const Parameters& parameters, const std::string& key, const Action& action) const {
  const auto pose = dragged_pose(key, pose_of(parameters, key), action.id, action.position);
  if (!pose || map.grid().at(pose->position) != models::Cell::kFree || map.distance(pose->position) < 0.1) return {};
  return {{key, format_pose(*pose)}};
}

scene::Picture field_picture(const models::RangeMap& map, double width) {
  Image field = map.distances();
  for (float& value : field.pixels) value = static_cast<float>(std::exp(-square(value / width) / 2));
  return heat_picture(field, {{}, map.grid().size()}, 0, 1.4, scene::Picture::Colours::kShade);
}

}  // namespace driftlab::models_lab
