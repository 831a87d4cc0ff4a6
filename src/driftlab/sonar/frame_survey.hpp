#pragma once

// What a dozen frames from all over a sequence tell about all of them.

#include "driftlab/sonar/geometry/frame_view.hpp"
#include "driftlab/sonar/registration/sonar_matcher.hpp"
#include "driftlab/sonar/tone.hpp"

namespace driftlab::sonar {

struct FrameSurvey {
  FrameView view;
  ByteImage mask;             ///< of Masked, for the view's images
  ByteImage changing;         ///< not 0 where those images differ: between the strokes of lettering too
  ToneCurve tone;             ///< for them
  ToneCurve mosaic_tone;      ///< for what the mosaic is made of
  double foreshortening = 1;  ///< by which the view's rows are higher than the sequence said
  std::vector<std::string> warnings;

  /// Whether frames are registered by the direct method, and not as a waterfall's.
  [[nodiscard]] bool direct() const { return view.geometry() != Geometry::kScrolling; }
};

/// Throws InputError if the frames will not do.
FrameSurvey survey_frames(const io::FrameSequence& sequence, const GeometryOptions& geometry,
                          const SonarOptions& options, bool mask_burnt_in);

/// The echoes of a frame for the direct method, with the fixed pattern divided out.
Image even_echoes(const Image& flat);

}  // namespace driftlab::sonar
