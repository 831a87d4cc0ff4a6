#pragma once

// What kind of picture a sequence's frames are, and so where their pixels lie on the seabed.

#include <memory>

#include "driftlab/io/sonar/sequence.hpp"
#include "driftlab/sonar/geometry/polar.hpp"

namespace driftlab::sonar {

enum class Geometry {
  kAuto,
  kScrolling,  ///< a waterfall, which gains a row with each ping
  kPlane,      ///< a patch of seabed, with no sign of where the sonar is
  kFan,
  kPolar,
};

/// What the user says. Whatever is 0 or missing is found from the frames.
struct GeometryOptions {
  Geometry geometry = Geometry::kAuto;
  double opening = 0;  ///< rad
  double near = 0;     ///< in the sequence's unit
  double far = 0;
  std::optional<Vec2> apex;  ///< px
  std::optional<RangeAxis> range_axis;
  bool mirrored = false;  ///< a polar frame's first beam is the right one
};

/// Turns a sequence's frames into the images that are matched: no larger than need be, and drawn as fans if they are
/// polar. The plane's origin is the sonar's head, where that is known.
class FrameView {
 public:
  /// Of the frames as they are, shrunk by a whole factor.
  FrameView(const io::FrameSequence& sequence, Geometry geometry, int reduction);
  /// `fan` is in the pixels of the sequence's frames. A `reduction` of 0 is chosen.
  FrameView(const io::FrameSequence& sequence, const Fan& fan, int reduction);
  /// Of polar frames. `near` is in the sequence's unit.
  FrameView(const io::FrameSequence& sequence, const std::vector<double>& bearings, double near, RangeAxis axis,
            bool mirrored);

  [[nodiscard]] Image operator()(const Image& frame) const;

  [[nodiscard]] Geometry geometry() const { return geometry_; }
  [[nodiscard]] const ImagePlane& plane() const { return plane_; }
  /// In the pixels of the images that it gives.
  [[nodiscard]] const std::optional<Fan>& fan() const { return fan_; }
  /// Pixels, or rows, of a frame to one of those.
  [[nodiscard]] double reduction() const { return reduction_; }

 private:
  Geometry geometry_;
  double reduction_ = 1;
  ImagePlane plane_;
  std::optional<Fan> fan_;
  std::shared_ptr<const FanDrawing> drawing_;
  RangeAxis axis_ = RangeAxis::kUp;
  bool mirrored_ = false;
};

/// The view of fans or polar frames, if that is what the samples are, or are said to be. They are at full size. What it
/// had to guess goes to `warnings`. Throws InputError if the options do not say enough.
std::optional<FrameView> forward_view(const io::FrameSequence& sequence, const std::vector<Image>& samples,
                                      const GeometryOptions& options, int reduction,
                                      std::vector<std::string>& warnings);

}  // namespace driftlab::sonar
