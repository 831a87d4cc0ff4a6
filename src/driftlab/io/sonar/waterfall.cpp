#include "driftlab/io/sonar/waterfall.hpp"

#include <numeric>
#include <utility>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/sonar/first_echo.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kSurveyPings = 300;
constexpr int kMostWaterfallColumns = 1024;

/// Pings to either side over which an altitude is steadied.
constexpr std::size_t kAltitudeReach = 4;

/// The mean of the quartiles and the median, which a few wild values do not move.
double steady_value(const std::vector<double>& values) {
  return (quantile(values, 0.25) + quantile(values, 0.5) + quantile(values, 0.75)) / 3;
}

/// The survey needs no more detail than the picture has, and pings can be megabytes long.
void thin(EchoTrace& trace) {
  const auto kept = std::min<std::size_t>(trace.samples.size(), kMostWaterfallColumns);
  const EchoTrace whole{std::exchange(trace.samples, std::vector<float>(kept)), static_cast<double>(kept)};
  for (std::size_t i = 0; i < kept; ++i) trace.samples[i] = mean_between(whole, 1.0 * i, i + 1.0);
}

template <std::size_t Size>
float curve_at(const std::array<float, Size>& curve, double argument) {
  const double place = std::clamp(argument * Size - 0.5, 0.0, Size - 1.001);
  const auto bin = static_cast<std::size_t>(place);
  return curve[bin] + static_cast<float>(place - bin) * (curve[bin + 1] - curve[bin]);
}

}  // namespace

Waterfall::Waterfall(const PingReader& reader) : reader_(&reader) {
  const auto indices = spread_indices(reader.pings().size(), kSurveyPings);
  std::vector<Echoes> sample;
  std::vector<double> ranges;
  for (const std::size_t index : indices) {
    for (EchoTrace& trace : sample.emplace_back(reader.read_echoes(index, 1).front())) {
      thin(trace);
      columns_ = std::max({columns_, static_cast<int>(trace.samples.size()), 32});
    }
    ranges.push_back(reader.pings()[index].range);
  }
  ranged_ = quantile(ranges, 0.5) > 0;
  if (ranged_) range_ = quantile(ranges, 0.9);
  for (Echoes& echoes : sample) arrange(echoes);
  reversed_ = reversed_sides(sample, reader.facts());
  for (Echoes& echoes : sample) arrange(echoes);
  if (!ranged_) warnings_.emplace_back("The file gives no sonar range, so it has no map.");
  if (!reader.facts().ground_range) check_altimeter(sample, indices);

  std::vector<Ping> pings;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const double recorded = tracks_bottom_ ? 0 : recorded_altitude(indices[i]);
    const double seen = std::max(first_echo(sample[i][0]), first_echo(sample[i][1]));
    pings.push_back({std::move(sample[i]), reader.facts().ground_range ? 0 : recorded > 0 ? recorded : seen});
  }
  gains_ = {fit_gain(pings, 0), fit_gain(pings, 1)};
}

void Waterfall::check_altimeter(const std::vector<Echoes>& sample, const std::vector<std::size_t>& indices) {
  std::vector<double> recorded;
  std::vector<double> errors;  // as fractions, where both sides show one first echo
  for (std::size_t i = 0; i < sample.size(); ++i) {
    recorded.push_back(recorded_altitude(indices[i]));
    const auto& [port, starboard] = sample[i];
    const double left = first_echo(port.samples.empty() ? starboard : port);
    const double right = first_echo(starboard.samples.empty() ? port : starboard);
    if (left > 0 && std::abs(left - right) < 0.1 * left && recorded.back() > 0)
      errors.push_back(std::abs(recorded.back() - left) / (left + 0.05 * range_));
  }
  if (quantile(recorded, 0.5) <= 0) {
    tracks_bottom_ = true;
    warnings_.emplace_back("The file gives no altitude, so it is taken from each ping's first echo.");
  } else if (2 * errors.size() > sample.size() && quantile(errors, 0.7) > 0.2) {
    tracks_bottom_ = true;
    warnings_.emplace_back(
        "The file's altitude is often a fifth or more from the first echo's range, so the first echo is used.");
  }
}

void Waterfall::arrange(Echoes& echoes) const {
  for (const std::size_t side : {0, 1}) {
    EchoTrace& trace = echoes.at(side);
    if (reversed_.at(side)) std::reverse(trace.samples.begin(), trace.samples.end());
    if (!ranged_ || trace.range <= 0) trace = {std::move(trace.samples), range_};
  }
}

double Waterfall::recorded_altitude(std::size_t index) const {
  // An altimeter holds its value between measurements and sometimes misses, which would tear the picture.
  const auto& all = reader_->pings();
  std::vector<double> near;
  for (std::size_t i = index - std::min(index, kAltitudeReach); i < std::min(index + kAltitudeReach + 1, all.size());
       ++i) {
    if (ranged_ && all[i].altitude > 0 && all[i].altitude < 0.95 * all[i].range) near.push_back(all[i].altitude);
  }
  return steady_value(near);
}

std::vector<Waterfall::Ping> Waterfall::read(std::size_t first, std::size_t count) const {
  const std::size_t reach = tracks_bottom_ ? kAltitudeReach : 0;
  const std::size_t from = first - std::min(first, reach);
  std::vector<Echoes> all = reader_->read_echoes(from, std::min(first + count + reach, reader_->pings().size()) - from);
  for (Echoes& echoes : all) arrange(echoes);
  std::vector<std::optional<std::array<double, 2>>> bottoms(all.size());
  const auto seen_altitude = [&](std::size_t at) {
    std::vector<double> near;
    for (std::size_t i = at - std::min(at, reach); i < std::min(at + reach + 1, all.size()); ++i) {
      auto& bottom = bottoms[i];
      if (!bottom) bottom = {first_echo(all[i][0]), first_echo(all[i][1])};
      std::copy_if(bottom->begin(), bottom->end(), std::back_inserter(near), [](double range) { return range > 0; });
    }
    return steady_value(near);
  };
  std::vector<Ping> pings(count);
  for (std::size_t i = 0; i < count && !reader_->facts().ground_range; ++i) {
    const double recorded = tracks_bottom_ ? 0 : recorded_altitude(first + i);
    pings[i].altitude = recorded > 0 ? recorded : seen_altitude(first + i - from);
  }
  for (std::size_t i = 0; i < count; ++i) pings[i].echoes = std::move(all[first + i - from]);
  return pings;
}

Waterfall::Gain Waterfall::fit_gain(const std::vector<Ping>& pings, std::size_t side) const {
  // The mean echo is taken for a product of the two curves, which are fitted in turn.
  Gain gain;
  gain.by_range.fill(1);
  gain.by_angle.fill(1);
  for (int round = 0; round < 5; ++round) {
    const bool of_range = round % 2 == 0;
    std::array<double, kGainBins> sums{};
    std::array<double, kGainBins> counts{};
    for (const Ping& ping : pings) {
      const EchoTrace& trace = ping.echoes.at(side);
      for (std::size_t i = 0; i < trace.samples.size(); ++i) {
        const double slant =
            trace.start + (trace.range - trace.start) * (i + 0.5) / static_cast<double>(trace.samples.size());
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

void Waterfall::draw_side(const Ping& ping, std::size_t side, const WaterfallOptions& options,
                          std::span<float> row) const {
  const EchoTrace& trace = ping.echoes.at(side);
  const auto slant_of = [&](int column) {
    const double across = range_ * column / columns_;
    return options.slant_range ? Vec2{across, ping.altitude}.norm() : across;
  };
  double inner = slant_of(0);
  for (int column = 0; column < columns_; ++column) {
    const double outer = slant_of(column + 1);
    float value = mean_between(trace, inner, outer);
    if (options.gain) {
      const double slant = std::max(outer, ping.altitude);
      value /= curve_at(gains_.at(side).by_range, slant / range_) *
               curve_at(gains_.at(side).by_angle, ping.altitude / slant);
    }
    row[side == 0 ? columns_ - 1 - column : columns_ + column] = value;
    inner = outer;
  }
}

Image Waterfall::rows(std::size_t first, std::size_t count, const WaterfallOptions& options) const {
  constexpr std::size_t kBatch = 32;
  Image image(width(), static_cast<int>(count));
  for (std::size_t done = 0; done < count; done += kBatch) {
    const std::vector<Ping> batch = read(first + done, std::min(kBatch, count - done));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      for (const std::size_t side : {0, 1})
        draw_side(batch[i], side, options, image.row(static_cast<int>(count - 1 - done - i)));
    }
  }
  return image;
}

}  // namespace driftlab::io
