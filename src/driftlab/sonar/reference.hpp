#pragma once

// A DVL or navigation log laid against the frames, and fused with the sonar's steps.

#include "driftlab/io/sonar/sequence.hpp"
#include "driftlab/sonar/fusion/step_chain.hpp"

namespace driftlab::sonar {

struct Reference {
  struct AtFrame {
    std::optional<double> length;  ///< m since the frame before; none in a gap of the log
    std::optional<Vec2> position;  ///< in the log's own coordinates
    std::optional<Angle> heading;
    double distance = 0;           ///< m since the first frame, with gaps filled at the speed around them
    double time = 0;               ///< s by the log; the frame's number if it has no times
    std::optional<Pose> odometry;  ///< the log's own pose, or where its velocities lead
  };

  std::string name;
  std::vector<AtFrame> frames;
  bool complete = true;  ///< it covers the frames from the first to the last
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_positions() const;
};

/// Throws InputError if the log does not cover the frames, or shows no motion.
Reference align_reference(const io::NavigationLog& log, const io::FrameSequence& sequence);

struct FusionNoise {
  double length = 0.02;  ///< as a fraction of a step
  double position = 1;   ///< m
};

/// A pose and a distance for each frame so far, in metres. The track is in the reference's coordinates if that has
/// positions or headings, and else in the first frame's.
struct Fusion {
  std::vector<Pose> poses;
  std::vector<double> distances;
  double metres_per_unit = 1;  ///< of the sonar's steps, as the filter has learned it
};

/// The vehicle points along `travel` in a frame.
Fusion fuse(const StepChain& chain, const Reference& reference, bool scaled, const FusionNoise& noise, Angle travel);

/// Which of the image's four directions the vehicle moves in.
Angle travel_direction(const StepChain& chain);

}  // namespace driftlab::sonar
