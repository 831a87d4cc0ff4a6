#pragma once

// The pipeline from two sonar frames to the motion between them.

#include <optional>
#include <vector>

#include "driftlab/sonar/registration/alignment.hpp"
#include "driftlab/sonar/registration/phase_correlation.hpp"
#include "driftlab/vision/features.hpp"
#include "driftlab/vision/rigid_fit.hpp"

namespace driftlab::sonar {

struct SonarOptions {
  int reduction = 1;
  bool remove_stripes = true;
  bool mask_water_column = true;
  int median = 3;
  vision::FeatureOptions features;  ///< the matcher chooses how much to shrink
  double ratio = 0.85;
  double tolerance = 2;    ///< px of the image that SIFT is given
  bool refine = true;      ///< finish, and check, by correlating the overlap
  bool fall_back = false;  ///< try phase correlation where the keypoints fail
};

/// The reduction that leaves a frame at most 600,000 pixels.
int usual_reduction(int width, int height);

/// A frame at each stage, all at the reduced size.
struct SonarFrame {
  Image original;
  ByteImage mask;  ///< of Masked
  ByteImage filtered;
  Texture texture;
  vision::Features features;
  bool blank = false;
  std::size_t serial = 0;  ///< tells the frames of one matcher apart
};

enum class MatchMethod {
  kSift,
  kPhase,
  kPaper,  ///< Bhargava's: the four strongest keypoints, and no rotation
};

struct Registration {
  std::optional<PoseEstimate> earlier_from_later;  ///< nothing if the frames could not be matched
  MatchMethod found_by = MatchMethod::kSift;
  std::vector<vision::Match> matches;  ///< that passed the ratio test
  std::vector<std::size_t> inliers;    ///< indices of those that agree with the motion
  double significance = 0;             ///< of the overlap's finest correlation, if that was looked at
};

/// What other sensors say of a motion.
struct Expectation {
  Pose earlier_from_later;
  double reach = 0;  ///< how far off it may be, in the plane's unit
};

class SonarMatcher {
 public:
  /// `plane` is that of the full frames. `fixed_mask` is at the reduced size.
  SonarMatcher(const SonarOptions& options, const ImagePlane& plane, ByteImage fixed_mask);

  [[nodiscard]] SonarFrame prepare(const Image& image) const;
  [[nodiscard]] Registration match(const SonarFrame& earlier, const SonarFrame& later, MatchMethod method,
                                   const std::optional<Expectation>& expected = {}) const;

  /// Of the reduced frames.
  [[nodiscard]] const ImagePlane& plane() const { return plane_; }
  [[nodiscard]] const ByteImage& fixed_mask() const { return fixed_mask_; }
  [[nodiscard]] const SonarOptions& options() const { return options_; }

 private:
  struct Refined {
    Alignment best;
    double fine_significance = 0;
  };

  [[nodiscard]] Registration by_keypoints(const SonarFrame& earlier, const SonarFrame& later,
                                          std::vector<vision::Match> matches) const;
  [[nodiscard]] Registration by_paper(const SonarFrame& earlier, const SonarFrame& later) const;
  [[nodiscard]] std::optional<PoseEstimate> by_phase(const SonarFrame& earlier, const SonarFrame& later) const;
  /// Replaces the motion by that of phase correlation, if there is none or the overlap likes that better.
  void fall_back(const SonarFrame& earlier, const SonarFrame& later, Registration& found) const;
  void confirm(const SonarFrame& earlier, const SonarFrame& later, const vision::RigidFit& fit,
               Registration& found) const;
  [[nodiscard]] Refined refined(const SonarFrame& earlier, const SonarFrame& later, const PoseEstimate& guess) const;
  [[nodiscard]] std::vector<vision::PointPair> pairs_of(const std::vector<vision::Match>& matches) const;
  [[nodiscard]] vision::RigidFitOptions fit_options() const {
    return {plane_.pixel, options_.tolerance * options_.features.shrink};
  }

  SonarOptions options_;
  ImagePlane plane_;
  ByteImage fixed_mask_;
  mutable std::size_t frames_ = 0;
  /// Each method may ask for the phase correlation of the same pair.
  mutable std::pair<std::size_t, std::size_t> phase_pair_;
  mutable std::optional<PoseEstimate> phase_shift_;
};

}  // namespace driftlab::sonar
