#pragma once

#include "driftlab/landmarks/joint/linearisation.hpp"

namespace driftlab::landmarks {

/// Gives the measurements of each recently observed landmark a state for their bias. A bias is a Gauss-Markov process
/// that fades as the view of the landmark changes. A filter that took such errors for independent ones would be far
/// too sure of itself.
class BiasStates {
 public:
  /// Where the robot is by its odometry, which unlike an estimate never jumps.
  struct Viewpoint {
    double time = 0;
    Pose odometry;
  };
  struct Bias {
    std::size_t state = 0;
    double kept = 0;  ///< the correlation with what the state holds now
  };

  /// `measurement` counts those of one observation. `distance` is the landmark's, or 0 for a fix.
  Bias find(int landmark, std::size_t measurement, NoiseSource source, double distance, const Viewpoint& from,
            bayes::KalmanSmoother& filter);
  /// The same for one that has a state, and with no change.
  [[nodiscard]] std::optional<Bias> peek(int landmark, std::size_t measurement, NoiseSource source, double distance,
                                         const Viewpoint& from) const;

 private:
  struct Key {
    int landmark;
    std::size_t measurement;
    NoiseSource source;
    bool operator==(const Key&) const = default;
  };
  struct Slot {
    Key key;
    std::size_t state;
    Viewpoint from;
  };

  std::vector<Slot> slots_;
};

}  // namespace driftlab::landmarks
