#pragma once

#include <algorithm>
#include <vector>

namespace driftlab::models {

/// The static motion model of an AUV (Bhargava, eq. 2.4): speed through the water, looked up from the propeller's set
/// point. It knows nothing of currents, turns or a change of water.
struct SpeedTable {
  struct Entry {
    double propeller = 0;  ///< turns a second
    double speed = 0;      ///< m/s
  };
  std::vector<Entry> entries;  ///< at least two, in rising order

  /// In a straight line between entries, and beyond them.
  [[nodiscard]] double speed_at(double propeller) const {
    const auto above = std::find_if(entries.begin() + 1, entries.end() - 1,
                                    [&](const Entry& entry) { return entry.propeller >= propeller; });
    const Entry& below = *(above - 1);
    return below.speed +
           (above->speed - below.speed) * (propeller - below.propeller) / (above->propeller - below.propeller);
  }
};

}  // namespace driftlab::models
