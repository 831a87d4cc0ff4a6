#pragma once

#include <array>

#include "driftlab/landmarks/mapless_filter.hpp"
#include "driftlab/sonar/mosaic.hpp"
#include "driftlab/sonar/odometer.hpp"
#include "labs/auv/lane_loops.hpp"
#include "sim/sonar/auv_survey.hpp"

namespace driftlab::auv_lab {

enum Navigator : std::size_t { kDeadReckoning, kStatic, kAdaptive, kNavigators };

struct MissionOptions {
  sim::AuvSurveyOptions survey;
  sonar::SonarOptions sonar;
  std::size_t particles = 300;
  double memory = 60;  ///< s
  bool use_sonar = true;
  Navigator steered_by = kAdaptive;  ///< along lanes
  bool close_loops = false;
  bool learn_dynamics = false;
};

/// What the vehicle believed at one frame.
struct Fix {
  double time = 0;
  std::array<Pose, kNavigators> poses;
  Covariance2 covariance;  ///< of the adaptive filter, as are the next four
  double heading_variance = 0;
  double distance = 0;  ///< m travelled
  models::MotionParameters model;
  std::vector<Vec2> particles;  ///< a few
  models::Control control;
  std::size_t landmarks = 0;  ///< that were found again from the frame before
  bool dvl = false;
  Pose closed;  ///< the adaptive pose, as the loops so far correct it
  std::size_t loops = 0;
  Vec2 by_dynamics;  ///< the step to it that the learned six-degree-of-freedom model predicted
  models::AuvParameters coefficients;
  std::array<double, control::AuvIdentifier::kCount> deviations{};

  [[nodiscard]] bool blind() const { return landmarks == 0 && !dvl; }
};

/// A survey, and three ways of navigating it from the same measurements. None of them sees the truth.
class Mission {
 public:
  Mission(const MissionOptions& options, std::uint32_t seed);

  /// Takes the next frame.
  void step();
  [[nodiscard]] bool finished() const;
  /// s. Along lanes it is a guess until the end.
  [[nodiscard]] double duration() const;

  [[nodiscard]] const MissionOptions& options() const { return options_; }
  [[nodiscard]] const sim::AuvSurvey& survey() const { return survey_; }
  [[nodiscard]] const models::SpeedTable& speed_table() const { return table_; }
  [[nodiscard]] const std::vector<Fix>& fixes() const { return fixes_; }
  [[nodiscard]] const sonar::SonarMatcher& matcher() const { return matcher_; }
  [[nodiscard]] const sonar::ToneCurve& tone() const { return tone_; }
  /// Laid by the adaptive filter's poses.
  [[nodiscard]] const sonar::Mosaic& mosaic() const { return mosaic_; }
  /// Any frame after the first, with the one before it.
  [[nodiscard]] const sonar::FramePair& pair(std::size_t later) const;

  [[nodiscard]] const std::optional<LaneLoops>& loops() const { return loops_; }
  /// What the learner of the dynamics starts from: each coefficient is wrong by up to a half.
  static models::AuvParameters guessed_coefficients();

  /// For scoring and showing: how far a navigator is from the truth at a frame, in m.
  [[nodiscard]] double error(Navigator navigator, std::size_t frame) const;

 private:
  [[nodiscard]] models::Control control_at(std::size_t frame) const;
  void record(Fix fix);
  /// Along lanes, the vehicle flies on to the next frame.
  void steer();

  MissionOptions options_;
  sim::AuvSurvey survey_;
  models::SpeedTable table_;
  sonar::SonarMatcher matcher_;
  sonar::ToneCurve tone_;
  sonar::Mosaic mosaic_;
  landmarks::MaplessFilter static_;
  landmarks::MaplessFilter adaptive_;
  std::optional<control::LaneFollower> follower_;
  std::optional<LaneLoops> loops_;
  std::optional<control::AuvIdentifier> identifier_;
  ByteImage weights_;  ///< of a frame in the mosaic
  std::vector<Fix> fixes_;
  mutable sonar::FramePair pair_;
};

}  // namespace driftlab::auv_lab
