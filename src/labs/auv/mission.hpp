#pragma once

#include <array>

#include "filters/mapless_filter.hpp"
#include "labs/sonar/odometer.hpp"
#include "sim/auv_survey.hpp"
#include "vision/mosaic.hpp"

namespace driftlab::auv {

enum Navigator : std::size_t { kDeadReckoning, kStatic, kAdaptive, kNavigators };

struct MissionOptions {
  SurveyOptions survey;
  SonarOptions sonar;
  std::size_t particles = 300;
  double memory = 60;  ///< s
  bool use_sonar = true;
};

/// What the vehicle believed at one frame.
struct Fix {
  double time = 0;
  std::array<Pose, kNavigators> poses;
  Covariance2 covariance;  ///< of the adaptive filter, as are the next two
  MotionParameters model;
  std::vector<Vec2> particles;  ///< a few
  Control control;
  std::size_t landmarks = 0;  ///< that were found again from the frame before
  bool dvl = false;
};

/// A survey, and three ways of navigating it from the same readings. None of them sees the truth.
class Mission {
 public:
  Mission(const MissionOptions& options, std::uint32_t seed);

  /// Takes the next frame.
  void step();
  [[nodiscard]] bool finished() const { return fixes_.size() == survey_.readings().size(); }

  [[nodiscard]] const MissionOptions& options() const { return options_; }
  [[nodiscard]] const AuvSurvey& survey() const { return survey_; }
  [[nodiscard]] const SpeedTable& speed_table() const { return table_; }
  [[nodiscard]] const std::vector<Fix>& fixes() const { return fixes_; }
  [[nodiscard]] const SonarMatcher& matcher() const { return matcher_; }
  [[nodiscard]] const ToneCurve& tone() const { return tone_; }
  /// Laid by the adaptive filter's poses.
  [[nodiscard]] const Mosaic& mosaic() const { return mosaic_; }
  /// Any frame after the first, with the one before it.
  [[nodiscard]] const sonar::FramePair& pair(std::size_t later) const;

  /// For scoring and showing: how far a navigator is from the truth at a frame, in m.
  [[nodiscard]] double error(Navigator navigator, std::size_t frame) const;

 private:
  [[nodiscard]] Control control_at(std::size_t frame) const;
  void record(Fix fix);

  MissionOptions options_;
  AuvSurvey survey_;
  SpeedTable table_;
  SonarMatcher matcher_;
  ToneCurve tone_;
  Mosaic mosaic_;
  MaplessFilter static_;
  MaplessFilter adaptive_;
  std::vector<Fix> fixes_;
  mutable sonar::FramePair pair_;
};

}  // namespace driftlab::auv
