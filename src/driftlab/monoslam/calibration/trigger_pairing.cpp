#include "driftlab/monoslam/calibration/trigger_pairing.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::monoslam {
namespace {

constexpr std::ptrdiff_t kMostDropped = 4;  // in a row
constexpr std::ptrdiff_t kMostLeads = 2000;
// Costs, in squared standard deviations. One bad frame must not pay for a drop.
constexpr double kWorstMisfit = 16;
constexpr double kDropCost = 24;
constexpr double kOddEndCost = 16;
constexpr double kUnknownCost = 3;

/// The gyro's turn over each pulse's last 1, 2, ... intervals.
Raster<std::optional<Vector3d>> turns_felt(const TriggerPulses& pulses, const GyroTrack& gyro,
                                           const std::optional<GyroAlignment>& alignment) {
  Raster<std::optional<Vector3d>> felt(2 * kMostDropped + 1, static_cast<int>(pulses.times.size()));
  for (int to = 0; to < felt.height; ++to) {
    for (int back = 1; back < felt.width && back <= to; ++back) {
      const double duration = pulses.times[to] - pulses.times[to - back];
      auto& turn = felt.at(back, to) = gyro.turn(pulses.times[to - back], pulses.times[to]);
      if (turn && alignment) turn = alignment->gyro_from_camera.transpose() * (*turn - alignment->bias * duration);
    }
  }
  return felt;
}

}  // namespace

TriggerPulses TriggerPulses::of(std::span<const ImuSample> log, std::span<const std::uint32_t> counts) {
  TriggerPulses pulses;
  for (std::size_t i = 1; i < counts.size(); ++i) {
    if (counts[i] <= counts[i - 1]) continue;
    if (pulses.times.empty()) {
      pulses = {{log[i].time}, counts[i]};
      continue;
    }
    const double before = pulses.times.back();
    const std::uint32_t passed = std::min(counts[i] - counts[i - 1], 1000U);
    for (std::uint32_t k = 1; k <= passed; ++k) pulses.times.push_back(before + (log[i].time - before) * k / passed);
  }
  return pulses;
}

std::vector<std::ptrdiff_t> pair_with_pulses(const CameraTurns& turns, std::span<const std::ptrdiff_t> numbers,
                                             const TriggerPulses& pulses, const GyroTrack& gyro,
                                             const std::optional<GyroAlignment>& alignment) {
  const auto count = std::ssize(pulses.times);
  const auto felt = turns_felt(pulses, gyro, alignment);
  std::vector<double> sizes;
  for (const auto& turn : turns) sizes.push_back(turn.value_or(Vector3d::Zero()).norm());
  const double noise = (alignment ? 0.001 : 0.002) + 0.1 * quantile(sizes, 0.5);
  const auto misfit = [&](std::size_t frame, std::ptrdiff_t to, std::ptrdiff_t back) {
    const std::optional<Vector3d>& seen = turns[frame];
    if (!seen || to < 0 || to >= count || back >= felt.width) return kUnknownCost;
    const std::optional<Vector3d>& turn = felt.at(static_cast<int>(back), static_cast<int>(to));
    if (!turn) return kUnknownCost;
    return std::min(square((alignment ? (*turn - *seen).norm() : turn->norm() - seen->norm()) / noise), kWorstMisfit);
  };

  // A frame's lead is its pulse's index less its own number. It never falls.
  const std::ptrdiff_t by_count = 1 - static_cast<std::ptrdiff_t>(pulses.first_count);
  const std::ptrdiff_t at_end = count - 1 - numbers.back();
  const std::ptrdiff_t least = std::max(std::min<std::ptrdiff_t>(0, at_end) - 150, -kMostLeads / 2);
  const std::ptrdiff_t leads = std::min(std::max<std::ptrdiff_t>(0, at_end) + 150 - least, kMostLeads);
  std::vector<double> costs(leads, kOddEndCost);
  costs[-least] = 1;
  if (by_count >= least) costs[by_count - least] = 0;
  Raster<std::uint8_t> dropped(static_cast<int>(leads), static_cast<int>(numbers.size()));
  for (std::size_t frame = 1; frame < numbers.size(); ++frame) {
    for (std::ptrdiff_t lead = leads; lead-- > 0;) {
      double best = HUGE_VAL;
      for (std::ptrdiff_t drop = 0; drop <= std::min(lead, kMostDropped); ++drop) {
        const double cost = costs[lead - drop] + (drop > 0 ? kDropCost : 0) +
                            misfit(frame, numbers[frame] + least + lead, numbers[frame] - numbers[frame - 1] + drop);
        if (cost < best) dropped.at(static_cast<int>(lead), static_cast<int>(frame)) = static_cast<std::uint8_t>(drop);
        best = std::min(best, cost);
      }
      costs[lead] = best;
    }
  }
  if (at_end >= least && at_end - least < leads) costs[at_end - least] -= kOddEndCost;
  std::ptrdiff_t lead = std::min_element(costs.begin(), costs.end()) - costs.begin();
  std::vector<std::ptrdiff_t> pairs(numbers.size());
  for (std::size_t frame = numbers.size(); frame-- > 0;) {
    pairs[frame] = numbers[frame] + least + lead;
    lead -= dropped.at(static_cast<int>(lead), static_cast<int>(frame));
  }
  return pairs;
}

}  // namespace driftlab::monoslam
