#pragma once

#include <map>

#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::landmarks {

/// Finds where a new landmark is. A range with a bearing says so at once. Ranges or bearings alone are kept until the
/// robot has moved enough for them to agree on one place.
class Triangulation {
 public:
  /// `sensor_pose` is the sensor's, in the map.
  std::optional<Vec2> add(const Pose& sensor_pose, const models::SensorParameters& sensor,
                          const models::Observation& observation);

 private:
  struct Sight {
    Pose from;
    std::optional<models::ObservationModel::Corrected> range;
    std::optional<models::ObservationModel::Corrected> bearing;
  };

  static std::optional<Vec2> agreed_place(const std::vector<Sight>& sights);

  std::map<int, std::vector<Sight>> waiting_;
};

}  // namespace driftlab::landmarks
