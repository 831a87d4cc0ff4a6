#pragma once

// Lays a run's frames in a mosaic.

#include "driftlab/sonar/frame_survey.hpp"
#include "driftlab/sonar/mosaic.hpp"

namespace driftlab::sonar {

class FramePainter {
 public:
  /// The survey has to outlive it. A `cell` of the mosaic is in the plane's unit.
  FramePainter(const FrameSurvey& survey, double cell);

  /// A frame that is next to the last one painted adds little, and is left out unless it is at an `end` of a stretch.
  /// There, no other frame shows the ground under the lettering, so that is filled in from between the strokes.
  void paint(const SonarFrame& frame, const Pose& pose, std::size_t index, bool end);

  [[nodiscard]] const Mosaic& mosaic() const { return mosaic_; }

 private:
  const FrameSurvey* survey_;
  ByteImage weights_;
  Mosaic mosaic_;
  std::optional<Pose> latest_;
};

}  // namespace driftlab::sonar
