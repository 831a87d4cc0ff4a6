#pragma once

#include <map>

#include "driftlab/sonar/mosaic.hpp"
#include "driftlab/sonar/odometer.hpp"
#include "driftlab/sonar/reference.hpp"

namespace driftlab::sonar {

struct PipelineOptions {
  SonarOptions sonar;  ///< a reduction of 0 is chosen from the frames' size
  MatchMethod method = MatchMethod::kSift;
  bool mask_burnt_in = true;
  FusionNoise fusion;
};

/// Takes a sequence through the pipeline a frame at a time, by the chosen method and by another to compare it with.
class Pipeline {
 public:
  /// Looks at a dozen frames, for the mask and the tone. Throws InputError if they will not do.
  Pipeline(io::FrameSequence sequence, const PipelineOptions& options, bool paints);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// Takes the next frame. If no pair has matched by the last, the run never finishes, and this throws InputError.
  void step();
  /// Ends the run with the frames so far.
  void stop();
  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::size_t done() const { return odometer_.records().size(); }
  [[nodiscard]] std::size_t end() const { return end_; }

  [[nodiscard]] const io::FrameSequence& sequence() const { return sequence_; }
  [[nodiscard]] const SonarMatcher& matcher() const { return matcher_; }
  [[nodiscard]] const Odometer& odometer() const { return odometer_; }
  [[nodiscard]] const Odometer& baseline() const { return baseline_; }
  [[nodiscard]] const ToneCurve& tone() const { return survey_.tone; }
  [[nodiscard]] const Mosaic& mosaic() const { return mosaic_; }
  [[nodiscard]] const std::optional<Reference>& reference() const { return reference_; }
  /// Of the frames so far. There has to be a reference.
  [[nodiscard]] const Fusion& fusion() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Any frame, also one that the run has not reached. A broken one is blank.
  [[nodiscard]] std::shared_ptr<const SonarFrame> frame(std::size_t index) const;
  /// A frame after the first, with the one that it was matched with.
  [[nodiscard]] const FramePair& pair(std::size_t later) const;

 private:
  struct Survey {
    SonarOptions options;
    ByteImage mask;
    ByteImage weights;  ///< in the mosaic
    ToneCurve tone;
  };
  struct Loaded {
    Image image;
    std::shared_ptr<const SonarFrame> frame;
    std::string fault;
  };

  static Survey survey(const io::FrameSequence& sequence, const PipelineOptions& options);
  [[nodiscard]] Loaded load(std::size_t index) const;
  void paint(std::size_t index, const Loaded& loaded);

  io::FrameSequence sequence_;
  PipelineOptions options_;
  bool paints_;
  std::size_t end_;
  Survey survey_;
  SonarMatcher matcher_;
  Odometer odometer_;
  Odometer baseline_;
  Mosaic mosaic_;
  std::optional<Reference> reference_;
  std::vector<std::string> faults_;
  std::vector<std::string> blanks_;
  std::optional<std::pair<std::size_t, Loaded>> unpainted_;  ///< a frame whose place is not known yet

  mutable std::map<std::size_t, std::shared_ptr<const SonarFrame>> recent_;
  mutable FramePair pair_;
  mutable Fusion fusion_;
};

}  // namespace driftlab::sonar
