#include "driftlab/io/sonar/first_echo.hpp"

#include <numeric>

#include "driftlab/core/statistics.hpp"

namespace driftlab::io {
namespace {

/// The mean of each of `bins` equal parts of a trace, with `spill` parts to either side.
std::vector<float> levels_of(const EchoTrace& trace, int bins, double spill = 0) {
  const double width = (trace.range - trace.start) / bins;
  std::vector<float> levels(bins);
  for (int bin = 0; bin < bins; ++bin) {
    levels[bin] =
        mean_between(trace, trace.start + width * std::max(bin - spill, 0.0), trace.start + width * (bin + 1 + spill));
  }
  return levels;
}

/// The sharpest rise out of a quiet start, as a fraction of that. The far end of a trace only fades, or is filled with
/// 0.
double rise_from_quiet(std::vector<float> levels) {
  constexpr std::size_t kWide = 3;
  levels.erase(levels.begin(), std::find_if(levels.begin(), levels.end(), [](float level) { return level > 0; }));
  const auto mean = [&](std::size_t from, std::size_t to) {
    return std::accumulate(levels.data() + from, levels.data() + to, 0.0) / static_cast<double>(to - from);
  };
  const double floor = 0.05 * quantile(levels, 0.8) + 1e-30;
  double sharpest = 0;
  for (std::size_t bin = 2 + kWide; bin < levels.size() * 2 / 3; ++bin)
    sharpest =
        std::max(sharpest, mean(bin, bin + kWide) / (std::max(mean(bin - kWide, bin), mean(2, bin)) + floor) - 1);
  return sharpest;
}

/// Nothing if the water column does not say.
std::optional<bool> reversed_by_water(const std::vector<Echoes>& pings, std::size_t side) {
  std::array<std::vector<double>, 2> rises;
  for (const Echoes& echoes : pings) {
    std::vector<float> levels = levels_of(echoes.at(side), 96);
    for (std::vector<double>& way : rises) {
      way.push_back(rise_from_quiet(levels));
      std::reverse(levels.begin(), levels.end());
    }
  }
  const double stored = quantile(rises[0], 0.5);
  const double reversed = quantile(rises[1], 0.5);
  if (std::max(stored, reversed) < std::max(2 * std::min(stored, reversed), 0.7)) return std::nullopt;
  return reversed > stored;
}

/// How unlike the two sides are as stored, over how unlike they are with one reversed.
double unlikeness(const std::vector<Echoes>& pings) {
  constexpr int kBins = 32;
  double as_stored = 1e-30;
  double reversed = 1e-30;
  for (const auto& [port, starboard] : pings) {
    if (port.samples.empty() || starboard.samples.empty()) continue;
    const std::vector<float> left = levels_of(port, kBins);
    const std::vector<float> right = levels_of(starboard, kBins);
    for (int bin = 0; bin < kBins; ++bin) {
      as_stored += square(std::sqrt(left[bin]) - std::sqrt(right[bin]));
      reversed += square(std::sqrt(left[kBins - 1 - bin]) - std::sqrt(right[bin]));
    }
  }
  return as_stored / reversed;
}

}  // namespace

float mean_between(const EchoTrace& trace, double from, double to) {
  const auto size = static_cast<double>(trace.samples.size());
  const double per_metre = size / (trace.range - trace.start);
  from = (from - trace.start) * per_metre;
  if (!(from >= 0 && from < size)) return 0;
  const auto first = static_cast<std::ptrdiff_t>(std::min(from + 0.5, size - 1));
  const auto last = static_cast<std::ptrdiff_t>(std::clamp((to - trace.start) * per_metre + 0.5, first + 1.0, size));
  return std::accumulate(trace.samples.begin() + first, trace.samples.begin() + last, 0.0F) /
         static_cast<float>(last - first);
}

double first_echo(const EchoTrace& trace) {
  constexpr int kBins = 256;
  constexpr int kLasting = 6;
  const std::vector<float> levels = levels_of(trace, kBins, 1);
  const auto first = levels.begin() + 2;
  const float water = quantile(std::vector(first, first + kBins / 10), 0.2);
  const float seabed = quantile(levels, 0.95);
  // Samples that are logarithms have far less contrast.
  const float threshold = std::min(3 * water + 0.02F * seabed, water + 0.4F * (seabed - water));
  auto bottom = std::find_if(first, levels.end(), [&](float level) { return level <= water; });
  // A fish is over sooner than the seabed.
  const auto lasts = [&](auto from) { return quantile(std::vector(from, from + kLasting), 0.4) > threshold; };
  while (bottom + kLasting < levels.end() && !(*bottom > threshold && lasts(bottom))) ++bottom;
  const bool found = seabed > 1.3 * water && bottom + kLasting < levels.end();
  return found ? trace.start + (trace.range - trace.start) * (static_cast<double>(bottom - levels.begin()) + 1) / kBins
               : 0;
}

std::array<bool, 2> reversed_sides(const std::vector<Echoes>& pings, const LineFacts& facts) {
  const auto by_water = [&](std::size_t side) {
    return facts.ground_range ? std::nullopt : reversed_by_water(pings, side);
  };
  const bool starboard = by_water(1).value_or(false);
  // Failing that, the two sides look alike when both run the same way.
  const double unlike = unlikeness(pings);
  return {by_water(0).value_or(unlike < 0.5 ? starboard : unlike > 2 ? !starboard : facts.port_reversed), starboard};
}

}  // namespace driftlab::io
