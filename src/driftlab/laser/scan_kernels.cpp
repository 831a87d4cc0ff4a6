#include "driftlab/laser/scan_kernels.hpp"

#include <algorithm>

#include "driftlab/core/simd.hpp"

namespace driftlab::laser {
namespace {

using simd::all;
using simd::Floats;
using simd::kLanes;
using simd::load;
using simd::store;
namespace hn = simd::hn;

constexpr std::size_t kBlock = 256;
using Scratch = std::array<float, kBlock>;

/// A block of particles in cells of the table.
struct PlacedBlock {
  Scratch x;
  Scratch y;
  Scratch cos;
  Scratch sin;
  std::size_t size = 0;
};

/// The whole part of a number from 0 to 2^22, plus a constant. Adding 2^23 leaves it in the low bits of a float, which
/// is quicker than WebAssembly's saturating conversion.
HWY_INLINE simd::Words rounded_bits(Floats value) {
  return hn::BitCast(simd::kWords, value + all(0x1p23));
}

/// The cell in which one point of the scan lies, for each particle.
void find_cells(const PlacedBlock& block, Vec2 point, const ByteImage& levels, std::uint32_t* cells) {
  const Floats ahead = all(point.x);
  const Floats aside = all(point.y);
  const Floats zero = all(0);
  const Floats right = all(levels.width - 1);
  const Floats top = all(levels.height - 1);
  const auto width = static_cast<std::uint32_t>(levels.width);
  const simd::Words stride = hn::Set(simd::kWords, width);
  const simd::Words constant = hn::Set(simd::kWords, 0x4B000000U * (width + 1));
  for (std::size_t i = 0, size = block.size; i < size; i += kLanes) {
    const Floats cos = load(&block.cos[i]);
    const Floats sin = load(&block.sin[i]);
    const Floats x = simd::min(simd::max(load(&block.x[i]) + (ahead * cos - aside * sin), zero), right);
    const Floats y = simd::min(simd::max(load(&block.y[i]) + (ahead * sin + aside * cos), zero), top);
    hn::StoreU(rounded_bits(y) * stride + rounded_bits(x) - constant, simd::kWords, cells + i);
  }
}

}  // namespace

void move_particles(bayes::ParticleCloud& cloud, const models::WheelStep& step, Random& random) {
  simd::LaneRandom lanes(random);
  Scratch first;
  Scratch distance;
  Scratch second;
  Scratch slip;
  for (std::size_t start = 0; start < cloud.padded_size(); start += kBlock) {
    const std::size_t size = std::min(kBlock, cloud.padded_size() - start);
    float* const x = &cloud.x[start];
    float* const y = &cloud.y[start];
    float* const heading = &cloud.heading[start];
    lanes.normals(first.data(), distance.data(), size);
    lanes.normals(second.data(), slip.data(), size);
    for (std::size_t i = 0; i < size; i += kLanes) {
      const Floats course = simd::wrap_angle(load(heading + i) + all(step.motion.first_turn) +
                                             all(step.deviation.first_turn) * load(&first[i]));
      const simd::SinCos along = simd::sin_cos(course);
      const Floats ahead = all(step.motion.distance) + all(step.deviation.distance) * load(&distance[i]);
      const Floats aside = all(step.aside) + all(step.slip) * load(&slip[i]);
      store(load(x + i) + (ahead * along.cos - aside * along.sin), x + i);
      store(load(y + i) + (ahead * along.sin + aside * along.cos), y + i);
      store(
          simd::wrap_angle(course + all(step.motion.second_turn) + all(step.deviation.second_turn) * load(&second[i])),
          heading + i);
    }
  }
}

void FieldTable::build(const models::RangeMap& map, const std::function<double(double)>& value, double reach) {
  build(map.distances(), map.grid().resolution, value, reach);
}

void FieldTable::build(const Image& distances, double resolution, const std::function<double(double)>& value,
                       double reach) {
  resolution_ = resolution;
  lowest_ = value(reach);
  per_level_ = std::max(value(0) - lowest_, 1e-12) / 255;
  constexpr int kSamples = 1024;
  std::array<std::uint8_t, kSamples + 1> by_distance{};
  for (int i = 0; i < kSamples; ++i)
    by_distance.at(i) = static_cast<std::uint8_t>(std::lround((value(reach * i / kSamples) - lowest_) / per_level_));

  if (levels_.width != distances.width + 2 || levels_.height != distances.height + 2)
    levels_ = ByteImage(distances.width + 2, distances.height + 2);
  const auto per_metre = static_cast<float>(kSamples / reach);
  for (int y = 0; y < distances.height; ++y) {
    std::uint8_t* level = &levels_.at(1, y + 1);
    for (const float distance : distances.row(y))
      *level++ = by_distance[static_cast<int>(std::min<float>(distance * per_metre, kSamples))];
  }
}

void FieldTable::sum_over(const bayes::ParticleCloud& cloud, const std::vector<Vec2>& points,
                          std::vector<float>& sums) const {
  // Neither instruction set can gather. So the cells of a few points are found by vector, and then read one by one.
  constexpr std::size_t kPoints = 4;
  sums.resize(cloud.padded_size());
  const std::uint8_t* const levels = levels_.pixels.data();
  PlacedBlock block;
  std::array<std::array<std::uint32_t, kBlock>, kPoints> cells;
  std::array<std::uint32_t, kBlock> totals;
  for (std::size_t start = 0; start < cloud.padded_size(); start += kBlock) {
    block.size = std::min(kBlock, cloud.padded_size() - start);
    for (std::size_t i = 0; i < block.size; i += kLanes) {
      const simd::SinCos heading = simd::sin_cos(load(&cloud.heading[start + i]));
      // One cell on for the border, and half of one back so that rounding finds the cell.
      store(load(&cloud.x[start + i]) * all(1 / resolution_) + all(0.5), &block.x[i]);
      store(load(&cloud.y[start + i]) * all(1 / resolution_) + all(0.5), &block.y[i]);
      store(heading.cos, &block.cos[i]);
      store(heading.sin, &block.sin[i]);
    }
    totals.fill(0);
    for (std::size_t point = 0; point < points.size(); point += kPoints) {
      for (std::size_t k = 0; k < kPoints; ++k) {
        if (point + k < points.size()) {
          find_cells(block, points[point + k] * (1 / resolution_), levels_, cells[k].data());
        } else {
          cells[k].fill(0);  // the border, which adds nothing
        }
      }
      for (std::size_t i = 0, size = block.size; i < size; ++i)
        totals[i] += (levels[cells[0][i]] + levels[cells[1][i]]) + (levels[cells[2][i]] + levels[cells[3][i]]);
    }
    const double base = lowest_ * static_cast<double>(points.size());
    for (std::size_t i = 0; i < block.size; ++i) sums[start + i] = static_cast<float>(base + per_level_ * totals[i]);
  }
}

double effective_size(const std::vector<float>& scores, std::size_t count, double exponent) {
  const std::size_t whole = count / kLanes * kLanes;
  const float peak = *std::max_element(scores.begin(), scores.begin() + static_cast<std::ptrdiff_t>(count));
  Floats sums = all(0);
  Floats squares = all(0);
  for (std::size_t i = 0; i < whole; i += kLanes) {
    const Floats weight = simd::exp_negative((load(&scores[i]) - all(peak)) * all(exponent));
    sums += weight;
    squares += weight * weight;
  }
  double sum = simd::sum(sums);
  double squared = simd::sum(squares);
  for (std::size_t i = whole; i < count; ++i) {
    const double weight = std::exp((scores[i] - peak) * exponent);
    sum += weight;
    squared += square(weight);
  }
  return square(sum) / squared;
}

}  // namespace driftlab::laser
