#include "driftlab/laser/amcl/amcl.hpp"

#include <numeric>
#include <utility>

namespace driftlab::laser {
namespace {

using AmclLaser = AmclParameters::LaserModel;

/// The particles that fall into half a metre square and ten degrees.
struct AmclBin {
  std::array<int, 3> key{};
  double count = 0;
  Vec2 positions;
  Vec2 headings;

  [[nodiscard]] bool touches(const AmclBin& other) const {
    const int turns = std::abs(key[2] - other.key[2]);
    return std::abs(key[0] - other.key[0]) <= 1 && std::abs(key[1] - other.key[1]) <= 1 && (turns <= 1 || turns >= 35);
  }
};

std::array<int, 3> bin_key(const Pose& pose) {
  const auto index = [](double value) { return static_cast<int>(std::floor(std::clamp(value, -1e9, 1e9))); };
  return {index(pose.position.x / 0.5), index(pose.position.y / 0.5), index(pose.heading.radians() / (10 * kDegree))};
}

/// Bins that touch make a cluster.
Pose heaviest_cluster(std::vector<AmclBin> bins) {
  AmclBin best;
  while (!bins.empty()) {
    std::vector<AmclBin> cluster{bins.back()};
    bins.pop_back();
    AmclBin sum;
    for (std::size_t i = 0; i < cluster.size(); ++i) {
      const AmclBin bin = cluster[i];
      sum = {{}, sum.count + bin.count, sum.positions + bin.positions, sum.headings + bin.headings};
      std::copy_if(bins.begin(), bins.end(), std::back_inserter(cluster),
                   [&](const AmclBin& other) { return bin.touches(other); });
      std::erase_if(bins, [&](const AmclBin& other) { return bin.touches(other); });
    }
    if (sum.count > best.count) best = sum;
  }
  return {best.positions * (1 / best.count), best.headings.direction()};
}

}  // namespace

bool AmclParameters::due(const Pose& last, const Pose& now) const {
  const Vec2 way = now.position - last.position;
  return std::max(std::abs(way.x), std::abs(way.y)) > update_min_d ||
         std::abs(now.heading - last.heading) > update_min_a;
}

models::WheelStep AmclParameters::step(const Pose& last, const Pose& now) const {
  const Vec2 way = (last.inverse() * now).position;
  const double turn = now.heading - last.heading;
  const double driven = way.dot(way);
  const double first =
      omnidirectional || way.norm() >= models::OdometryMotion::kOnTheSpot ? way.direction().radians() : 0;
  models::WheelStep step;
  step.motion = {first, way.norm(), wrap_angle(turn - first)};
  const auto& [alpha1, alpha2, alpha3, alpha4, alpha5] = alphas;
  if (omnidirectional) {
    step.deviation = {0, std::sqrt(alpha3 * driven + alpha4 * square(turn)),
                      std::sqrt(alpha1 * square(turn) + alpha2 * driven)};
    step.slip = std::sqrt(alpha5 * driven + alpha4 * square(turn));
    return step;
  }
  // Reversing counts like driving forwards.
  const auto squared = [](double angle) { return square(std::min(std::abs(angle), kPi - std::abs(angle))); };
  const double before = squared(step.motion.first_turn);
  const double after = squared(step.motion.second_turn);
  step.deviation = {std::sqrt(alpha1 * before + alpha2 * driven),
                    std::sqrt(alpha3 * driven + alpha4 * (before + after)),
                    std::sqrt(alpha1 * after + alpha2 * driven)};
  step.slip = 0;
  return step;
}

std::size_t AmclParameters::beam_stride(std::size_t beams) const {
  const std::size_t stride = laser_model == AmclLaser::kLikelihoodFieldProb ? (beams + max_beams - 1) / max_beams
                                                                            : (beams - 1) / (max_beams - 1);
  return std::max<std::size_t>(stride, 1);
}

std::size_t AmclParameters::particles_for(std::size_t bins) const {
  if (bins <= 1) return max_particles;
  const double part = 2 / (9 * static_cast<double>(bins - 1));
  // pf_z is taken as a number of deviations, although its default looks like a probability.
  const double needed = static_cast<double>(bins - 1) / (2 * pf_err) * std::pow(1 - part + std::sqrt(part) * pf_z, 3);
  return std::min(std::max(static_cast<std::size_t>(std::ceil(needed)), min_particles) + 1, max_particles);
}

Amcl::Amcl(const AmclMap& map, const AmclParameters& parameters, const Pose& robot_from_laser, Random random)
    : map_(&map), parameters_(parameters), robot_from_laser_(robot_from_laser), random_(random) {}

void Amcl::start_at(const Pose& pose) {
  cloud_ = bayes::drawn_cloud(parameters_.max_particles, [&]() -> Pose {
    return {pose.position + Vec2{random_.normal(), random_.normal()} * 0.1, pose.heading + 0.05 * random_.normal()};
  });
  begun_ = false;
}

bool Amcl::add(const models::LaserSweep& sweep, const Pose& odometry) {
  if (begun_ && !parameters_.due(last_odometry_, odometry)) return false;
  if (begun_) move_particles(cloud_, parameters_.step(last_odometry_, odometry), random_);
  begun_ = true;
  last_odometry_ = odometry;
  resample(weights(cloud_, sweep));
  return true;
}

double Amcl::beam_weight(const Pose& pose, const models::Scan& scan) const {
  const AmclParameters& p = parameters_;
  const models::OccupancyGrid& grid = *map_->grid;
  const models::Placement place(pose);
  const models::CellIndex from = grid.index_of(place.point(scan.origin));
  double weight = 1;
  for (const models::Scan::Beam& beam : scan.beams) {
    // The unknown stops a beam as a wall does.
    double expected = scan.max_range;
    const Vec2 end = place.point(scan.origin + beam.direction * scan.max_range);
    models::trace_line(from, grid.index_of(end), [&](models::CellIndex cell) {
      if (grid.at(cell) == models::Cell::kFree) return true;
      expected = (grid.centre_of(cell) - grid.centre_of(from)).norm();
      return false;
    });
    double part = p.z_hit * std::exp(-square((beam.range - expected) / p.sigma_hit) / 2);
    if (beam.range < expected) part += p.z_short * p.lambda_short * std::exp(-p.lambda_short * beam.range);
    part += scan.returned(beam) ? p.z_rand / scan.max_range : p.z_max;
    weight += part * part * part;
  }
  return weight;
}

std::vector<double> Amcl::weights(const bayes::ParticleCloud& cloud, const models::LaserSweep& sweep) {
  const AmclParameters& p = parameters_;
  models::Scan scan{robot_from_laser_.position, std::min(sweep.max_range, p.laser_max_range), {}};
  for (std::size_t i = 0; i < sweep.ranges.size(); i += p.beam_stride(sweep.ranges.size())) {
    const float range = sweep.ranges[i];
    const bool returned = range > std::max(p.laser_min_range, 0.0) && range < static_cast<float>(scan.max_range);
    scan.beams.push_back(
        {unit_vector(robot_from_laser_.heading + sweep.first_angle + sweep.angle_step * static_cast<double>(i)),
         returned ? range : scan.max_range});
  }
  // AMCL takes a cell's corner for its centre, and so sees the whole map half a cell to the lower left.
  bayes::ParticleCloud shifted = cloud;
  for (std::vector<float>* axis : {&shifted.x, &shifted.y}) {
    for (float& value : *axis) value += static_cast<float>(map_->grid->resolution / 2);
  }
  std::vector<double> weights(cloud.size());
  beams_weighed_ += static_cast<double>(cloud.size() * scan.beams.size());
  if (p.laser_model == AmclLaser::kBeam) {
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = beam_weight(shifted.pose(i), scan);
    return weights;
  }

  const bool product = p.laser_model == AmclLaser::kLikelihoodFieldProb;
  if (std::exchange(field_range_, scan.max_range) != scan.max_range) {
    const auto value = [&](double distance) {
      const double part = p.z_hit * std::exp(-square(distance / p.sigma_hit) / 2) + p.z_rand / scan.max_range;
      return product ? std::log(part) : part * part * part;
    };
    field_.build(map_->distances, map_->grid->resolution, value,
                 std::min(p.laser_likelihood_max_dist, 7 * p.sigma_hit));
  }
  std::vector<float> sums;
  field_.sum_over(shifted, scan.end_points(), sums);
  // As in AMCL, a product over many beams that all miss can round to nothing.
  for (std::size_t i = 0; i < weights.size(); ++i)
    weights[i] = product ? std::exp(static_cast<double>(sums[i])) / static_cast<double>(cloud.size()) : 1 + sums[i];
  return weights;
}

void Amcl::resample(const std::vector<double>& weights) {
  std::vector<double> totals(weights.size());
  std::partial_sum(weights.begin(), weights.end(), totals.begin());
  if (totals.back() <= 0) std::iota(totals.begin(), totals.end(), 1.0);

  // Each is drawn by itself, until there are enough for the bins that they fill.
  std::vector<std::uint32_t> chosen;
  std::vector<AmclBin> bins;
  std::vector<std::size_t> bin_of(weights.size(), SIZE_MAX);
  std::vector<double> copies(weights.size());
  for (std::size_t needed = parameters_.max_particles; chosen.size() < needed;) {
    const auto drawn = static_cast<std::size_t>(
        std::upper_bound(totals.begin(), totals.end() - 1, random_.uniform() * totals.back()) - totals.begin());
    chosen.push_back(drawn);
    if (copies[drawn]++ > 0) continue;
    const auto key = bin_key(cloud_.pose(drawn));
    bin_of[drawn] =
        std::find_if(bins.begin(), bins.end(), [&](const AmclBin& bin) { return bin.key == key; }) - bins.begin();
    if (bin_of[drawn] < bins.size()) continue;
    bins.push_back({key});
    needed = parameters_.particles_for(bins.size());
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (copies[i] == 0) continue;
    AmclBin& bin = bins[bin_of[i]];
    bin.count += copies[i];
    bin.positions = bin.positions + Vec2{cloud_.x[i], cloud_.y[i]} * copies[i];
    bin.headings = bin.headings + Vec2{std::cos(cloud_.heading[i]), std::sin(cloud_.heading[i])} * copies[i];
  }
  estimate_ = heaviest_cluster(std::move(bins));
  const bayes::ParticleCloud before = cloud_;
  cloud_.copy_from(before, chosen);
}

}  // namespace driftlab::laser
