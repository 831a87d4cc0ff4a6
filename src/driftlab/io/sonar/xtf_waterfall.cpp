#include "driftlab/io/sonar/xtf_waterfall.hpp"

#include <numeric>

#include "driftlab/core/statistics.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kSurveyPings = 300;
constexpr int kMostWaterfallColumns = 1024;

/// The mean of the samples from `from` to `to`, as fractions of the trace. At least one sample counts.
float mean_between(const std::vector<float>& samples, double from, double to) {
  const auto size = static_cast<double>(samples.size());
  if (!(from >= 0 && from < 1) || samples.empty()) return 0;
  const auto first = static_cast<std::ptrdiff_t>(std::min(from * size + 0.5, size - 1));
  const auto last = static_cast<std::ptrdiff_t>(std::clamp(to * size + 0.5, first + 1.0, size));
  return std::accumulate(samples.begin() + first, samples.begin() + last, 0.0F) / static_cast<float>(last - first);
}

/// Most recorders store port from far to near, but not all. The two sides look alike when both run outwards.
bool port_is_reversed(const std::vector<XtfEchoes>& pings) {
  constexpr int kBins = 32;
  double as_stored = 0;
  double reversed = 0;
  for (const auto& [port, starboard] : pings) {
    for (int bin = 0; bin < kBins; ++bin) {
      const auto level = [&](const XtfTrace& trace, int at) {
        return std::sqrt(mean_between(trace.samples, 1.0 * at / kBins, (at + 1.0) / kBins));
      };
      as_stored += square(level(port, bin) - level(starboard, bin));
      reversed += square(level(port, kBins - 1 - bin) - level(starboard, bin));
    }
  }
  return as_stored >= 0.5 * reversed;
}

/// The range at which the echo first rises to half of the ping's usual level, past the transmitted pulse.
double first_echo(const XtfTrace& trace) {
  constexpr int kBins = 256;
  std::vector<float> levels(kBins);
  for (int bin = 0; bin < kBins; ++bin) {
    levels[bin] = mean_between(trace.samples, std::max(bin - 1.0, 0.0) / kBins, (bin + 2.0) / kBins);
  }
  const float threshold = 0.5F * quantile(levels, 0.8);
  const auto water = std::find_if(levels.begin() + 2, levels.end(), [&](float level) { return level < threshold; });
  const auto bottom = std::find_if(water, levels.end(), [&](float level) { return level >= threshold; });
  const bool found = water - levels.begin() < kBins / 10 && bottom != levels.end();
  return found ? trace.range * (static_cast<double>(bottom - levels.begin()) + 0.5) / kBins : 0;
}

template <std::size_t Size>
float curve_at(const std::array<float, Size>& curve, double argument) {
  const double place = std::clamp(argument * Size - 0.5, 0.0, Size - 1.001);
  const auto bin = static_cast<std::size_t>(place);
  return curve[bin] + static_cast<float>(place - bin) * (curve[bin + 1] - curve[bin]);
}

}  // namespace

XtfWaterfall::XtfWaterfall(const XtfReader& reader) : reader_(&reader) {
  const auto indices = spread_indices(reader.pings().size(), kSurveyPings);
  std::vector<XtfEchoes> sample;
  std::vector<double> ranges;
  std::vector<double> altitudes;
  for (const std::size_t index : indices) {
    XtfEchoes& echoes = sample.emplace_back(reader.read_echoes(index, 1).front());
    for (XtfTrace& trace : echoes) {
      // The survey needs no more detail than the picture has, and pings can be megabytes long.
      const auto kept = std::min<std::size_t>(trace.samples.size(), kMostWaterfallColumns);
      std::vector<float> thinned(kept);
      for (std::size_t i = 0; i < kept; ++i) thinned[i] = mean_between(trace.samples, 1.0 * i / kept, (i + 1.0) / kept);
      trace.samples = std::move(thinned);
      columns_ = std::max({columns_, static_cast<int>(kept), 32});
    }
    ranges.push_back(reader.pings()[index].range);
    altitudes.push_back(reader.pings()[index].altitude);
  }
  ranged_ = quantile(ranges, 0.5) > 0;
  if (ranged_) range_ = quantile(ranges, 0.9);
  port_reversed_ = port_is_reversed(sample);
  tracks_bottom_ = quantile(altitudes, 0.5) <= 0 && !reader.slant_corrected();

  std::vector<Ping> pings;
  for (std::size_t i = 0; i < indices.size(); ++i) pings.push_back(arranged(std::move(sample[i]), indices[i]));
  gains_ = {fit_gain(pings, 0), fit_gain(pings, 1)};
}

XtfWaterfall::Ping XtfWaterfall::arranged(XtfEchoes echoes, std::size_t index) const {
  if (port_reversed_) std::reverse(echoes[0].samples.begin(), echoes[0].samples.end());
  for (XtfTrace& trace : echoes) {
    if (!ranged_ || trace.range <= 0) trace.range = range_;
  }
  Ping ping{std::move(echoes)};
  if (reader_->slant_corrected()) return ping;
  // An altimeter holds its value between measurements and sometimes misses, which would tear the picture.
  const auto& all = reader_->pings();
  std::vector<double> near;
  for (std::size_t i = index - std::min<std::size_t>(index, 4); i < std::min(index + 5, all.size()); ++i) {
    if (ranged_ && all[i].altitude > 0 && all[i].altitude < 0.95 * all[i].range) near.push_back(all[i].altitude);
  }
  if (near.empty()) {
    ping.altitude = first_echo(ping.echoes[ping.echoes[1].samples.empty() ? 0 : 1]);
  } else {
    ping.altitude = (quantile(near, 0.25) + quantile(near, 0.5) + quantile(near, 0.75)) / 3;
  }
  return ping;
}

XtfWaterfall::Gain XtfWaterfall::fit_gain(const std::vector<Ping>& pings, std::size_t side) const {
  // The mean echo is taken for a product of the two curves, which are fitted in turn.
  Gain gain;
  gain.by_range.fill(1);
  gain.by_angle.fill(1);
  for (int round = 0; round < 5; ++round) {
    const bool of_range = round % 2 == 0;
    std::array<double, kGainBins> sums{};
    std::array<double, kGainBins> counts{};
    for (const Ping& ping : pings) {
      const XtfTrace& trace = ping.echoes.at(side);
      for (std::size_t i = 0; i < trace.samples.size(); ++i) {
        const double slant = trace.range * (i + 0.5) / static_cast<double>(trace.samples.size());
        if (slant <= ping.altitude || slant >= range_) continue;
        const double sine = ping.altitude / slant;
        const auto bin = static_cast<std::size_t>((of_range ? slant / range_ : sine) * kGainBins);
        sums.at(bin) +=
            trace.samples[i] / (of_range ? curve_at(gain.by_angle, sine) : curve_at(gain.by_range, slant / range_));
        ++counts.at(bin);
      }
    }
    // A bin with few samples leans on the mean of all, and none may amplify noise without bound.
    const double mean = std::max(std::accumulate(sums.begin(), sums.end(), 0.0), 1e-20) /
                        std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 1.0);
    for (std::size_t bin = 0; bin < kGainBins; ++bin) {
      (of_range ? gain.by_range : gain.by_angle).at(bin) =
          static_cast<float>(std::max((sums.at(bin) + 5 * mean) / (counts.at(bin) + 5), 0.05 * mean));
    }
  }
  return gain;
}

void XtfWaterfall::draw_side(const Ping& ping, std::size_t side, const WaterfallOptions& options,
                             std::span<float> row) const {
  const XtfTrace& trace = ping.echoes.at(side);
  const auto slant_of = [&](int column) {
    const double across = range_ * column / columns_;
    return options.slant_range ? Vec2{across, ping.altitude}.norm() : across;
  };
  double inner = slant_of(0);
  for (int column = 0; column < columns_; ++column) {
    const double outer = slant_of(column + 1);
    float value = mean_between(trace.samples, inner / trace.range, outer / trace.range);
    if (options.gain) {
      const double slant = std::max(outer, ping.altitude);
      value /= curve_at(gains_.at(side).by_range, slant / range_) *
               curve_at(gains_.at(side).by_angle, ping.altitude / slant);
    }
    row[side == 0 ? columns_ - 1 - column : columns_ + column] = value;
    inner = outer;
  }
}

Image XtfWaterfall::rows(std::size_t first, std::size_t count, const WaterfallOptions& options) const {
  constexpr std::size_t kBatch = 32;
  Image image(width(), static_cast<int>(count));
  for (std::size_t done = 0; done < count; done += kBatch) {
    std::vector<XtfEchoes> batch = reader_->read_echoes(first + done, std::min(kBatch, count - done));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Ping ping = arranged(std::move(batch[i]), first + done + i);
      for (const std::size_t side : {0, 1})
        draw_side(ping, side, options, image.row(static_cast<int>(count - 1 - done - i)));
    }
  }
  return image;
}

}  // namespace driftlab::io
