#include "filters/particle_kernels.hpp"

#include "core/simd.hpp"

namespace driftlab {
namespace {

using simd::all;
using simd::Floats;
using simd::kLanes;
using simd::load;
using simd::store;

/// ErrorMixture::density.
class MixtureLanes {
 public:
  explicit MixtureLanes(const ErrorMixture& errors)
      : inlier_(all(errors.inlier_peak())),
        outlier_(all(errors.outlier_peak() * square(ErrorMixture::kOutlierWidth))) {}

  [[nodiscard]] HWY_INLINE Floats density(Floats error) const {
    const Floats squared = error * error;
    return inlier_ * simd::exp_negative(all(-0.5) * squared) +
           outlier_ / (all(square(ErrorMixture::kOutlierWidth)) + squared);
  }

 private:
  Floats inlier_;
  Floats outlier_;
};

template <bool HasRange, bool HasBearing>
void weigh(ParticleCloud& cloud, const SightingModel& sighting) {
  const auto range = sighting.range().value_or(SightingModel::Corrected{});
  const auto bearing = sighting.bearing().value_or(SightingModel::Corrected{});
  const Floats landmark_x = all(sighting.landmark().x), landmark_y = all(sighting.landmark().y);
  const Floats range_value = all(range.value), range_precision = all(1 / range.deviation);
  const Floats bearing_value = all(bearing.value), bearing_precision = all(1 / bearing.deviation);
  const MixtureLanes errors(sighting.errors());

  const float* const x = cloud.x.data();
  const float* const y = cloud.y.data();
  const float* const heading = cloud.heading.data();
  float* const log_weight = cloud.log_weight.data();
  for (std::size_t i = 0, size = cloud.padded_size(); i < size; i += kLanes) {
    const Floats dx = landmark_x - load(x + i);
    const Floats dy = landmark_y - load(y + i);
    const Floats distance = simd::hn::Sqrt(dx * dx + dy * dy);
    Floats density = all(1);
    if constexpr (HasRange) density = errors.density((range_value - distance) * range_precision);
    if constexpr (HasBearing) {
      const Floats error = simd::wrap_angle(load(heading + i) + bearing_value - simd::direction(dx, dy, distance));
      density = density * errors.density(error * bearing_precision);
    }
    store(load(log_weight + i) + simd::log(density), log_weight + i);
  }
}

}  // namespace

void move_particles(ParticleCloud& cloud, const MotionModel& motion, Random& random) {
  const Floats forward_mean = all(motion.mean().forward), forward_deviation = all(motion.deviation().forward);
  const Floats turn_mean = all(motion.mean().turn), turn_deviation = all(motion.deviation().turn);
  const Floats slip_mean = all(motion.mean().slip), slip_deviation = all(motion.deviation().slip);
  const Floats carried_x = all(motion.carried().x), carried_y = all(motion.carried().y);
  simd::LaneRandom lanes(random);

  float* const x = cloud.x.data();
  float* const y = cloud.y.data();
  float* const heading = cloud.heading.data();
  std::array<Floats, 2> slip_noise{all(0), all(0)};
  for (std::size_t i = 0, size = cloud.padded_size(); i < size; i += kLanes) {
    // Normals come in pairs and a particle needs three, so two rounds share a pair.
    const bool even = i % (2 * kLanes) == 0;
    if (even) slip_noise = lanes.normals();
    const auto [forward_noise, turn_noise] = lanes.normals();
    const Floats slip = slip_mean + slip_deviation * (even ? slip_noise[0] : slip_noise[1]);
    const Floats half_turn = (turn_mean + turn_deviation * turn_noise) * all(0.5);
    const Floats chord = (forward_mean + forward_deviation * forward_noise) *
                         simd::sinc(simd::min(simd::hn::Abs(half_turn), all(kPi / 2)));

    const Floats halfway = load(heading + i) + half_turn;
    const simd::SinCos along = simd::sin_cos(simd::wrap_angle(halfway));
    store(load(x + i) + (carried_x + chord * along.cos - slip * along.sin), x + i);
    store(load(y + i) + (carried_y + chord * along.sin + slip * along.cos), y + i);
    store(simd::wrap_angle(halfway + half_turn), heading + i);
  }
}

void weigh_particles(ParticleCloud& cloud, std::span<const SightingModel> sightings) {
  for (const SightingModel& sighting : sightings) {
    if (!sighting.bearing()) {
      weigh<true, false>(cloud, sighting);
    } else if (!sighting.range()) {
      weigh<false, true>(cloud, sighting);
    } else {
      weigh<true, true>(cloud, sighting);
    }
  }
}

}  // namespace driftlab
