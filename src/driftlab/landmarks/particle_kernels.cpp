#include "driftlab/landmarks/particle_kernels.hpp"

#include <algorithm>

#include "driftlab/core/simd.hpp"

namespace driftlab::landmarks {
namespace {

using simd::all;
using simd::Floats;
using simd::kLanes;
using simd::load;
using simd::store;

/// The cloud is worked on in blocks that stay in the fastest cache, with a short loop for each stage. A processor
/// overlaps the rounds of a short loop, but has to wait its way through one long chain of arithmetic.
constexpr std::size_t kBlock = 256;
using Scratch = std::array<float, kBlock>;

struct Block {
  float* x;
  float* y;
  float* heading;
  float* log_weight;
  std::size_t size;

  Block(bayes::ParticleCloud& cloud, std::size_t first)
      : x(&cloud.x[first]),
        y(&cloud.y[first]),
        heading(&cloud.heading[first]),
        log_weight(&cloud.log_weight[first]),
        size(std::min(kBlock, cloud.padded_size() - first)) {}
};

/// Multiplies the densities of measurements into a block's weights, with one logarithm for every four.
class Weigher {
 public:
  explicit Weigher(const Block& block) : block_(block), sensor_(block) { product_.fill(1); }

  void add(const models::ObservationModel& observation) {
    if (observation.bearing() || observation.mount() != Vec2{}) find_headings();
    place_sensor(observation.mount());
    if (observation.candidates().empty()) {
      multiply(observation, observation.landmark(), product_, [&] { count_factor(); });
      return;
    }
    Scratch sum{};
    for (const Vec2 candidate : observation.candidates()) {
      Scratch density;
      density.fill(1);
      multiply(observation, candidate, density, [] {});
      for (std::size_t i = 0; i < block_.size; i += kLanes) store(load(&sum[i]) + load(&density[i]), &sum[i]);
    }
    flush();
    product_ = sum;
    factors_ = 2;
  }

  void flush() {
    if (factors_ == 0) return;
    const Block b = block_;
    for (std::size_t i = 0; i < b.size; i += kLanes) {
      store(load(b.log_weight + i) + simd::log(load(&product_[i])), b.log_weight + i);
      store(all(1), &product_[i]);
    }
    factors_ = 0;
  }

 private:
  void count_factor() {
    if (++factors_ == 4) flush();
  }

  void find_headings() {
    for (std::size_t i = 0; i < block_.size && !have_headings_; i += kLanes) {
      const simd::SinCos heading = simd::sin_cos(load(block_.heading + i));
      store(heading.cos, &cos_[i]);
      store(heading.sin, &sin_[i]);
    }
    have_headings_ = true;
  }

  void place_sensor(Vec2 mount) {
    if (mount == mount_) return;
    mount_ = mount;
    for (std::size_t i = 0; i < block_.size; i += kLanes) {
      const Floats cos = load(&cos_[i]);
      const Floats sin = load(&sin_[i]);
      store(load(block_.x + i) + all(mount.x) * cos - all(mount.y) * sin, &mounted_x_[i]);
      store(load(block_.y + i) + all(mount.x) * sin + all(mount.y) * cos, &mounted_y_[i]);
    }
    sensor_.x = mounted_x_.data();
    sensor_.y = mounted_y_.data();
  }

  void multiply(const models::ObservationModel& observation, Vec2 landmark, Scratch& product, const auto& after_each) {
    if (const auto& range = observation.range()) {
      range_errors(landmark, *range);
      multiply(observation.errors(), product);
      after_each();
    }
    if (const auto& bearing = observation.bearing()) {
      bearing_errors(landmark, *bearing);
      multiply(observation.errors(), product);
      after_each();
    }
  }

  void range_errors(Vec2 landmark, models::ObservationModel::Corrected range) {
    const Block b = sensor_;
    const Floats precision = all(1 / range.deviation);
    for (std::size_t i = 0; i < b.size; i += kLanes) {
      const Floats dx = all(landmark.x) - load(b.x + i);
      const Floats dy = all(landmark.y) - load(b.y + i);
      const Floats error = (all(range.value) - simd::hn::Sqrt(dx * dx + dy * dy)) * precision;
      store(error * error, &squared_errors_[i]);
    }
  }

  /// The chord between two directions is the distance between their unit vectors, so no angle has to be found.
  void bearing_errors(Vec2 landmark, models::ObservationModel::Corrected bearing) {
    const Block b = sensor_;
    const Vec2 seen = unit_vector(Angle(bearing.value));
    const Floats precision = all(1 / square(bearing.deviation));
    for (std::size_t i = 0; i < b.size; i += kLanes) {
      const Floats dx = all(landmark.x) - load(b.x + i);
      const Floats dy = all(landmark.y) - load(b.y + i);
      const Floats per_distance = all(1) / simd::hn::Sqrt(dx * dx + dy * dy + all(1e-12));
      const Floats chord_x = dx * per_distance - (load(&cos_[i]) * all(seen.x) - load(&sin_[i]) * all(seen.y));
      const Floats chord_y = dy * per_distance - (load(&sin_[i]) * all(seen.x) + load(&cos_[i]) * all(seen.y));
      store((chord_x * chord_x + chord_y * chord_y) * precision, &squared_errors_[i]);
    }
  }

  /// ErrorMixture::density.
  void multiply(const models::ErrorMixture& errors, Scratch& product) {
    constexpr double kOutlierVariance = square(models::ErrorMixture::kOutlierWidth);
    const Floats inlier = all(errors.inlier_peak());
    const Floats outlier = all(errors.outlier_peak() * kOutlierVariance);
    for (std::size_t i = 0, size = block_.size; i < size; i += kLanes) {
      const Floats squared = load(&squared_errors_[i]);
      const Floats tail = outlier / (all(kOutlierVariance) + squared) + all(models::ErrorMixture::kLeastDensity);
      store(load(&product[i]) * (inlier * simd::exp_negative(all(-0.5) * squared) + tail), &product[i]);
    }
  }

  Block block_;
  Block sensor_;  ///< the same, with the positions of the sensor
  Vec2 mount_;
  Scratch mounted_x_;
  Scratch mounted_y_;
  Scratch product_;
  Scratch squared_errors_;
  Scratch cos_;
  Scratch sin_;
  int factors_ = 0;
  bool have_headings_ = false;
};

/// apply_motion, given a standard normal for each of the three noises.
void move_block(Block b, const models::MotionModel& motion, Scratch& forward, Scratch& turn, const Scratch& slip) {
  const models::Motion mean = motion.mean();
  const models::Motion deviation = motion.deviation();
  const Vec2 carried = motion.carried();
  Scratch& chord = forward;
  Scratch& halfway = turn;
  for (std::size_t i = 0; i < b.size; i += kLanes) {
    const Floats half_turn = all(mean.turn / 2) + all(deviation.turn / 2) * load(&turn[i]);
    const Floats ratio = simd::sinc(simd::min(simd::hn::Abs(half_turn), all(kPi / 2)));
    const Floats heading = load(b.heading + i) + half_turn;
    store((all(mean.forward) + all(deviation.forward) * load(&forward[i])) * ratio, &chord[i]);
    store(simd::wrap_angle(heading), &halfway[i]);
    store(simd::wrap_angle(heading + half_turn), b.heading + i);
  }
  for (std::size_t i = 0; i < b.size; i += kLanes) {
    const simd::SinCos along = simd::sin_cos(load(&halfway[i]));
    const Floats ahead = load(&chord[i]);
    const Floats aside = all(mean.slip) + all(deviation.slip) * load(&slip[i]);
    store(load(b.x + i) + (all(carried.x) + ahead * along.cos - aside * along.sin), b.x + i);
    store(load(b.y + i) + (all(carried.y) + ahead * along.sin + aside * along.cos), b.y + i);
  }
}

}  // namespace

void move_particles(bayes::ParticleCloud& cloud, const models::MotionModel& motion, Random& random) {
  simd::LaneRandom lanes(random);
  Scratch forward;
  Scratch turn;
  Scratch slip;
  for (std::size_t first = 0; first < cloud.padded_size(); first += kBlock) {
    const Block block(cloud, first);
    const std::size_t half = (block.size / kLanes + 1) / 2 * kLanes;
    lanes.normals(forward.data(), turn.data(), block.size);
    lanes.normals(slip.data(), slip.data() + half, half);
    move_block(block, motion, forward, turn, slip);
  }
}

void weigh_particles(bayes::ParticleCloud& cloud, std::span<const models::ObservationModel> observations) {
  for (std::size_t first = 0; first < cloud.padded_size() && !observations.empty(); first += kBlock) {
    Weigher weigher(Block(cloud, first));
    for (const models::ObservationModel& observation : observations) weigher.add(observation);
    weigher.flush();
  }
}

}  // namespace driftlab::landmarks
