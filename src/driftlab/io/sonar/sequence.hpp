#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "driftlab/core/raster.hpp"
#include "driftlab/io/sonar/navigation_log.hpp"

namespace driftlab::io {

/// Where the size of a pixel comes from.
enum class ScaleSource { kNone, kParameter, kSimulator, kNavigation, kFile };

/// The bearings of `count` beams of equal width, from left to right.
inline std::vector<double> even_bearings(int count, double opening) {
  std::vector<double> bearings(count);
  for (int i = 0; i < count; ++i) bearings[i] = opening * (0.5 - (i + 0.5) / count);
  return bearings;
}

/// Frames of one size, from whatever source. None is kept: each is made or read when it is asked for.
struct FrameSequence {
  struct Entry {
    std::string name;
    std::optional<double> time;  ///< s
    std::optional<double> ping;  ///< the newest that it shows
    std::size_t number = 0;      ///< among the images that were loaded
  };

  /// Of polar frames from a sonar's own file, which have range 0 below their bottom row.
  struct Beams {
    std::vector<double> bearings;  ///< rad to the left, from the left column to the right one
    double near = 0;               ///< m, of the bottom edge
  };

  std::string source;  ///< simulation, images, video, or the format of a sonar's own file
  std::string make;    ///< of the sonar, if its own file says
  std::string place;   ///< for messages about all of it
  int width = 0;
  int height = 0;
  std::vector<Entry> entries;
  /// Throws BrokenImage.
  std::function<Image(std::size_t)> read;

  ImagePlane plane;  ///< in pixels if there is no scale
  ScaleSource scale = ScaleSource::kNone;
  bool has_overlay = true;  ///< a display may have burnt things into it
  bool scrolls = false;     ///< it is known to be a waterfall
  std::optional<Beams> beams;
  /// Some frames were a few pixels short, and are filled up with black.
  bool uneven_widths = false;
  bool uneven_heights = false;

  /// Of a simulation: where each frame was taken, in the first one's plane. It is for scoring only.
  std::vector<Pose> truth;
  std::optional<NavigationLog> navigation;
  std::vector<std::string> warnings;

  [[nodiscard]] std::size_t size() const { return entries.size(); }
  [[nodiscard]] std::string unit() const { return scale == ScaleSource::kNone ? "px" : "m"; }
  /// Puts the plane's origin in the middle of the frame.
  void centre() { plane.origin = {(width - 1) / 2.0, (height - 1) / 2.0}; }
};

}  // namespace driftlab::io
