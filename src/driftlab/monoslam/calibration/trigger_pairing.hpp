#pragma once

// A triggered camera takes a frame at each of the board's pulses, so counting pairs the two. A dropped frame spoils the
// count from there on, but it shows: the camera then seems to turn by two of the gyro's steps in one.

#include "driftlab/monoslam/calibration/gyro_alignment.hpp"

namespace driftlab::monoslam {

struct TriggerPulses {
  std::vector<double> times;    ///< of one pulse after another
  std::size_t first_count = 0;  ///< the board's count after the first of them

  /// `counts` has one for each sample. A pulse whose sample was lost is put between its neighbours.
  static TriggerPulses of(std::span<const ImuSample> log, std::span<const std::uint32_t> counts);
};

/// For each frame the index of its pulse, which lies outside the pulses if the IMU was not recording then. It is the
/// path of least misfit, by Viterbi's algorithm. `numbers` are the frames' own, from 0, and may have gaps. Without an
/// `alignment`, only the sizes of the turns are compared.
std::vector<std::ptrdiff_t> pair_with_pulses(const CameraTurns& turns, std::span<const std::ptrdiff_t> numbers,
                                             const TriggerPulses& pulses, const GyroTrack& gyro,
                                             const std::optional<GyroAlignment>& alignment);

}  // namespace driftlab::monoslam
