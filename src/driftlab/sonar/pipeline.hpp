#pragma once

#include <map>

#include "driftlab/sonar/frame_painter.hpp"
#include "driftlab/sonar/loop_closer.hpp"
#include "driftlab/sonar/reference.hpp"

namespace driftlab::sonar {

struct PipelineOptions {
  SonarOptions sonar;
  MatchMethod method = MatchMethod::kSift;
  bool mask_burnt_in = true;
  FusionNoise fusion;
  GeometryOptions geometry;
  std::optional<bool> tracks;  ///< as Odometer takes it. If it is not said, long sequences are tracked
  bool closes_loops = true;
};

/// Takes a sequence through the pipeline a frame at a time, by the chosen method and by another to compare it with.
/// Then it closes the track's loops, and lays the mosaic again.
class Pipeline {
 public:
  /// Looks at a dozen frames, for their geometry, the mask and the tone. Throws InputError if they will not do.
  Pipeline(io::FrameSequence sequence, const PipelineOptions& options, bool paints);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// Does a frame's work. If no pair has matched by the last, the run never finishes, and this throws InputError.
  void step();
  /// Ends the run with the frames so far.
  void stop();
  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::size_t done() const { return odometer_.records().size(); }
  [[nodiscard]] std::size_t end() const { return end_; }

  [[nodiscard]] const io::FrameSequence& sequence() const { return sequence_; }
  [[nodiscard]] const FrameSurvey& survey() const { return survey_; }
  [[nodiscard]] const SonarMatcher& matcher() const { return matcher_; }
  [[nodiscard]] const Odometer& odometer() const { return odometer_; }
  [[nodiscard]] const Odometer& baseline() const { return baseline_; }
  [[nodiscard]] const ToneCurve& tone() const { return survey_.tone; }
  [[nodiscard]] const Mosaic& mosaic() const { return (repainter_ ? *repainter_ : painter_).mosaic(); }
  /// Where the vehicle points, in a frame: along a fan's axis, or else the way in which it mostly moves.
  [[nodiscard]] Angle ahead() const;
  /// From the last frame on, where the direct method is used.
  [[nodiscard]] const std::optional<LoopCloser>& closer() const { return closer_; }
  /// The track and the mosaic before the loops were closed. The track is empty until some were.
  [[nodiscard]] const std::vector<Pose>& open_track() const { return open_track_; }
  [[nodiscard]] const Mosaic& open_mosaic() const { return painter_.mosaic(); }
  [[nodiscard]] const std::optional<Reference>& reference() const { return reference_; }
  /// Of the frames so far. There has to be a reference.
  [[nodiscard]] const Fusion& fusion() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Any frame, also one that the run has not reached. A broken one is blank.
  [[nodiscard]] std::shared_ptr<const SonarFrame> frame(std::size_t index) const;
  /// A frame after the first, with the one that it was matched with. Unless `with_keypoints`, one that was tracked
  /// comes without any.
  [[nodiscard]] const FramePair& pair(std::size_t later, bool with_keypoints = true) const;

 private:
  struct Loaded {
    std::shared_ptr<const SonarFrame> frame;
    std::string fault;
  };

  [[nodiscard]] Loaded load(std::size_t index) const;
  [[nodiscard]] double mosaic_cell() const;
  [[nodiscard]] bool any_matched() const { return odometer_.chain().count(StepChain::Kind::kBridged) + 1 < done(); }
  void take_frame();
  void follow_with_baseline(const std::shared_ptr<const SonarFrame>& latest);
  void close_loops();

  io::FrameSequence sequence_;
  PipelineOptions options_;
  bool paints_;
  bool tracks_;
  std::size_t end_;
  bool stopped_ = false;
  FrameSurvey survey_;
  SonarMatcher matcher_;
  Odometer odometer_;
  Odometer baseline_;
  std::size_t baseline_frame_ = 0;  ///< the latest that it was given
  FramePainter painter_;
  std::optional<Reference> reference_;
  std::vector<std::string> faults_;
  std::vector<std::string> blanks_;

  std::optional<LoopCloser> closer_;
  std::vector<Pose> open_track_;
  std::optional<FramePainter> repainter_;
  std::size_t repainted_ = 0;

  mutable std::map<std::size_t, std::shared_ptr<const SonarFrame>> recent_;
  mutable FramePair pair_;
  mutable Fusion fusion_;
};

}  // namespace driftlab::sonar
