#pragma once

// An AUV that flies a lawn-mower pattern, by the clock or as it is steered, and what its sensors make of it.

#include <optional>
#include <vector>

#include "driftlab/control/auv_autopilot.hpp"
#include "driftlab/control/auv_identifier.hpp"
#include "driftlab/control/lane_follower.hpp"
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
  std::optional<control::Lanes> lanes;  ///< if it is steered along them, and does not go by the clock
  bool manoeuvres = false;              ///< it keeps changing its speed, depth and heading
  bool corrects_tilt = true;            ///< images are laid by the measured pitch and roll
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
  control::AuvLeg log;      ///< with no travel
};

class AuvSurvey {
 public:
  static constexpr double kSeabedDepth = 20;

  /// By the clock it flies the whole survey at once. Sonar frames are made when they are asked for.
  AuvSurvey(const AuvSurveyOptions& options, std::uint32_t seed);

  /// Along lanes: on to the next frame, with that yaw ordered.
  void fly_on(double yaw, int lane);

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
  void fly(const control::AuvOrders& orders);
  /// Of the moments since the last frame.
  void sense();

  AuvSurveyOptions options_;
  std::uint32_t seed_;
  FanSonar sonar_;
  Mud mud_;
  Random water_;
  Random sensors_;
  Random log_noise_;
  double gyro_bias_;
  double compass_offset_;
  double iron_;
  double dvl_scale_;
  control::AuvAutopilot autopilot_{0};
  Vec2 eddy_;
  SurveyMoment next_;
  double read_depth_ = 0;
  std::vector<models::AuvControls> mean_controls_;  ///< from each moment to the next
  std::vector<SurveyMoment> moments_;
  std::vector<SurveyMeasurements> measurements_;
};

}  // namespace driftlab::sim
