#pragma once

// An AUV that flies a lawn-mower pattern by the clock and the compass, and what its sensors make of it.

#include <optional>
#include <vector>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/models/vehicle/auv_dynamics.hpp"
#include "driftlab/models/vehicle/speed_table.hpp"
#include "sim/sonar/imaging_sonar.hpp"
#include "sim/sonar/sonar_display.hpp"

namespace driftlab::sim {

/// The sea as the user sets it. The current runs east and north.
struct SurveySite {
  Vec2 current;
  double density = 1025;
};

struct AuvSurveyOptions {
  int legs = 4;
  double leg_time = 80;       ///< s
  double propeller = 17;      ///< turns a second; every other leg is a tenth slower
  double frame_interval = 2;  ///< s
  SurveySite sea;
  SurveySite later_sea;
  double change_time = HUGE_VAL;   ///< s at which the sea starts to change, over ten seconds
  double turbulence = 0.02;        ///< m/s, the deviation of the current
  double dvl_until = 0;            ///< s
  double mud_radius = 0;           ///< m
  std::optional<Vec2> mud_centre;  ///< none: on the track, three fifths of the way along
  SonarNoise noise;
};

/// The true state, ten times a second.
struct SurveyMoment {
  double time = 0;
  models::AuvState state;
  models::AuvControls controls;
  double ordered_depth = 0;
  SurveySite sea;
  double distance = 0;  ///< m over the ground so far

  /// East, north, and anticlockwise from east.
  [[nodiscard]] Pose pose() const { return {{state.position.y(), state.position.x()}, Angle(kPi / 2 - state.yaw())}; }
};

/// All that the vehicle knows of the interval that ends at a frame.
struct SurveyMeasurements {
  double time = 0;
  double duration = 0;
  double propeller = 0;  ///< the mean set point
  double gyro_turn = 0;  ///< rad anticlockwise
  Angle compass;
  std::optional<Vec2> dvl;  ///< m/s over the ground, forward and to port
};

class AuvSurvey {
 public:
  static constexpr double kSeabedDepth = 20;

  /// Flies the whole survey. Sonar frames are made when they are asked for.
  AuvSurvey(const AuvSurveyOptions& options, std::uint32_t seed);

  /// From trial runs at a few set points, in still water of the density that the vehicle is trimmed for.
  static models::SpeedTable calibrate();

  [[nodiscard]] const std::vector<SurveyMoment>& moments() const { return moments_; }
  [[nodiscard]] const SurveyMoment& moment_at(double time) const;
  /// One for each frame. The first has no interval before it.
  [[nodiscard]] const std::vector<SurveyMeasurements>& measurements() const { return measurements_; }
  [[nodiscard]] Image frame(std::size_t index) const;
  [[nodiscard]] const FanSonar& sonar() const { return sonar_; }
  [[nodiscard]] const Mud& mud() const { return mud_; }

 private:
  void fly();
  void sense();

  AuvSurveyOptions options_;
  std::uint32_t seed_;
  FanSonar sonar_;
  Mud mud_;
  std::vector<SurveyMoment> moments_;
  std::vector<SurveyMeasurements> measurements_;
};

}  // namespace driftlab::sim
