#pragma once

// Before a recording is tracked, its optical flow is followed once. That settles what its files leave open, and checks
// what they state: the lens, the shutter, and how the camera and the IMU are tied.

#include <nlohmann/json.hpp>

#include "driftlab/core/input_error.hpp"
#include "driftlab/monoslam/calibration/camera_survey.hpp"
#include "labs/monoslam/footage.hpp"

namespace driftlab::monoslam_lab {

class Preparation {
 public:
  /// The footage has to outlive it, and is changed. Throws InputError.
  Preparation(Footage& footage, const Parameters& parameters);

  void step();
  /// With the frames so far.
  void cut_short();

  [[nodiscard]] bool finished() const { return !survey_; }
  [[nodiscard]] const char* task() const;
  [[nodiscard]] double fraction() const { return static_cast<double>(seen_) / static_cast<double>(most_frames()); }
  [[nodiscard]] const ByteImage& image() const { return image_; }
  /// What was estimated.
  [[nodiscard]] const Json& results() const { return results_; }

 private:
  [[nodiscard]] std::size_t most_frames() const;
  void begin_pass();
  void end_pass(bool last);
  /// True if the lens has changed enough for another pass.
  bool settle_lens(monoslam::CameraSurvey& survey, bool last);

  Footage* footage_;
  Parameters parameters_;
  bool with_imu_;
  std::optional<monoslam::CameraSurvey> survey_;
  int passes_ = 0;
  std::size_t seen_ = 0;
  ByteImage image_;
  Json results_ = Json::object();
};

/// By their turns, it puts the IMU on the images' clock and finds or checks the camera's rotation on it. An IMU that
/// cannot be tied is left out. Warnings say what was done, and `results` gains the numbers.
void tie_imu(Footage& footage, const Parameters& parameters, monoslam::CameraTurns turns, Json& results);

/// Whether the board's pulses can have triggered these frames.
bool may_be_triggered(const Footage& footage, const Parameters& parameters);

/// Why the IMU cannot be used as the files and the parameters give it, if it cannot.
std::optional<InputError> untied_imu(const Footage& footage, const Parameters& parameters);

}  // namespace driftlab::monoslam_lab
