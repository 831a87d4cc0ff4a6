#pragma once

#include <string>
#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::control {

/// A line, an arc, or a clothoid, whose curvature changes evenly along it.
struct PathSegment {
  double length = 0;     ///< m, negative in reverse
  double curvature = 0;  ///< 1/m at its start, positive when steering left
  double end_curvature = curvature;

  /// The pose at its end, if it starts at `from`.
  [[nodiscard]] Pose after(const Pose& from) const;
};

struct CarPath {
  struct Sample {
    Pose pose;
    double curvature = 0;
    bool reversing = false;
  };

  Pose start;
  std::vector<PathSegment> segments;

  /// Forwards and backwards alike count as travelled.
  [[nodiscard]] double length() const;
  /// Past the end, it is the end.
  [[nodiscard]] Sample at(double travelled) const;
  /// Like "L+ S+ R-": left, straight or right, forwards or backwards. A turn is one letter, clothoids and all.
  [[nodiscard]] std::string word() const;
};

}  // namespace driftlab::control
