#include "filters/scan_filter.hpp"

#include <utility>

namespace driftlab {
namespace {

using Weighting = ScanFilterOptions::Weighting;

constexpr int kMostStages = 6;
/// The stages after the first work on this many particles, which by then lie close together.
constexpr std::size_t kStagedParticles = 256;
constexpr double kSurvivors = 40;

}  // namespace

void ScanFilter::place(ParticleCloud cloud) {
  prediction_ = cloud_ = std::move(cloud);
  parents_.clear();
}

void ScanFilter::predict(const WheelStep& step, Random& random) {
  // The table adds one particle at a time. Vectors want them all at once, so the cloud is drawn again until it is large
  // enough for the bins that it fills.
  for (std::size_t count = options_.least_particles;;) {
    low_variance_parents(accepted_weights_, accepted_.size(), count, random.uniform(), parents_);
    cloud_.copy_from(accepted_, parents_);
    move_particles(cloud_, step, random);
    if (count >= options_.most_particles) break;
    const double needed = kld_particles(bins_.fill(cloud_), options_.kld_error);
    if (needed <= static_cast<double>(count)) break;
    count = std::min(static_cast<std::size_t>(1.2 * needed), options_.most_particles);
  }
  step_ = step;
  prediction_ = cloud_;
}

void ScanFilter::build_field(const BeamMixture& mixture, double max_range) {
  const std::array key{mixture.weights[BeamMixture::kHit], mixture.hit_deviation, max_range};
  if (field_built_for_ == key) return;
  field_built_for_ = key;
  if (options_.weighting == Weighting::kAmcl) {
    const BeamMixture::ByCause weights = amcl_weights(mixture);
    const auto cubed = [&](double distance) {
      return std::pow(weights[BeamMixture::kHit] * std::exp(-square(distance / mixture.hit_deviation) / 2) +
                          weights[BeamMixture::kRandom] / max_range,
                      3);
    };
    field_.build(*map_, cubed, 4 * mixture.hit_deviation);
    return;
  }
  // An end point is moved to the centre of its cell, which adds to its error.
  BeamMixture by_cell = mixture;
  by_cell.hit_deviation = std::sqrt(square(mixture.hit_deviation) + square(map_->grid().resolution) / 12);
  field_.build(
      *map_,
      [&](double distance) { return std::log(ScanModel::kLeastDensity + by_cell.field_density(distance, max_range)); },
      6 * by_cell.hit_deviation);
}

double ScanFilter::bearable(double most, double survivors) const {
  const auto too_sharp = [&](double exponent) { return effective_size(scores_, cloud_.size(), exponent) < survivors; };
  if (!too_sharp(most)) return most;
  double low = most / 1024;
  for (int round = 0; round < 5; ++round) {
    const double middle = std::sqrt(low * most);
    (too_sharp(middle) ? most : low) = middle;
  }
  return low;
}

void ScanFilter::apply_scores(double exponent) {
  for (std::size_t i = 0; i < cloud_.size(); ++i) cloud_.log_weight[i] = static_cast<float>(exponent) * scores_[i];
  summary_ = normalise(cloud_, weights_);
}

void ScanFilter::find_estimate() {
  const bool one_cluster = summary_.covariance.trace() < square(0.3) && summary_.heading_agreement > 0.97;
  estimate_ = one_cluster ? summary_.mean : strongest_cluster(cloud_, weights_, bins_);
}

void ScanFilter::thin(Random& random) {
  std::vector<std::uint32_t> chosen;
  low_variance_parents(weights_, cloud_.size(), std::min(cloud_.size(), kStagedParticles), random.uniform(), chosen);
  cloud_.copy_from(ParticleCloud(cloud_), chosen);
  std::vector<float> scores(cloud_.padded_size());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    scores[i] = scores_[chosen[i]];
    chosen[i] = parents_[chosen[i]];
  }
  scores_ = std::move(scores);
  parents_ = std::move(chosen);
}

void ScanFilter::shake(const std::vector<Vec2>& points, double exponent, Random& random) {
  // A move is a share of the difference between two other particles, and so has the cloud's own size and shape.
  const std::size_t count = cloud_.size();
  ParticleCloud tried = cloud_;
  for (std::size_t i = 0; i < count; ++i) {
    const Pose a = cloud_.pose(random.index(count));
    const Pose b = cloud_.pose(random.index(count));
    const double share = random.uniform();
    const Pose pose = cloud_.pose(i);
    const Vec2 jitter{random.uniform(-0.005, 0.005), random.uniform(-0.005, 0.005)};
    tried.set_pose(i, {pose.position + (a.position - b.position) * share + jitter,
                       pose.heading + (a.heading - b.heading) * share});
  }
  std::vector<float> scores;
  field_.sum_over(tried, points, scores);
  for (std::size_t i = 0; i < count; ++i) {
    const Pose parent = accepted_.pose(parents_[i]);
    const double gain = exponent * (scores[i] - scores_[i]) + step_.log_density(parent, tried.pose(i)) -
                        step_.log_density(parent, cloud_.pose(i));
    if (gain < 0 && std::log(random.uniform()) > gain) continue;
    cloud_.set_pose(i, tried.pose(i));
    scores_[i] = scores[i];
  }
}

double ScanFilter::anneal(const std::vector<Vec2>& points, double& exponent, Random& random) {
  double taken = 0;
  for (int stage = 1;; ++stage) {
    const double more = bearable(exponent - taken, std::min(kSurvivors, static_cast<double>(cloud_.size()) / 4));
    if (more == exponent - taken || stage == kMostStages || parents_.empty()) {
      exponent = taken + more;
      return more;
    }
    apply_scores(more);
    taken += more;
    thin(random);
    shake(points, taken, random);
  }
}

void ScanFilter::weigh(const Scan& scan, const LaserModel& model, Random& random) {
  const bool field = options_.kind == ScanModelKind::kField;
  const bool staged = options_.weighting == Weighting::kStaged;
  const std::vector<Vec2> points = scan.end_points();
  if (field || staged) {
    build_field(model.mixture, scan.max_range);
    field_.sum_over(cloud_, points, scores_);
  }
  if (options_.weighting == Weighting::kAmcl) {
    for (float& score : scores_) score = std::log1p(score);
    apply_scores(1);
  } else if (field) {
    double exponent = model.independence;
    apply_scores(staged ? anneal(points, exponent, random) : exponent);
  } else {
    // The other models cost a hundred times as much. The field takes the cloud part of the way, and is divided out.
    double bridge = staged && !parents_.empty() ? model.independence / 6 : 0;
    if (bridge > 0) {
      apply_scores(anneal(points, bridge, random));
      thin(random);
      shake(points, bridge, random);
    }
    const ScanModel sensor{map_, options_.kind, model.mixture};
    scores_.resize(cloud_.padded_size());
    for (std::size_t i = 0; i < cloud_.size(); ++i)
      scores_[i] =
          static_cast<float>(model.independence * sensor.log_likelihood(cloud_.pose(i), scan) - bridge * scores_[i]);
    apply_scores(staged ? bearable(1, 5) : 1);
  }
  find_estimate();
}

void ScanFilter::weigh_gently(const Scan& scan, const FieldTable& field) {
  field.sum_over(cloud_, scan.end_points(), scores_);
  apply_scores(bearable(0.5, static_cast<double>(cloud_.size()) / 10));
  find_estimate();
}

void ScanFilter::accept() {
  accepted_ = cloud_;
  accepted_weights_ = weights_;
}

void ScanFilter::admit(const ParticleCloud& newcomers, Random& random) {
  low_variance_parents(accepted_weights_, accepted_.size(), newcomers.size(), random.uniform(), parents_);
  cloud_.copy_from(accepted_, parents_);
  accepted_.reset(2 * newcomers.size());
  for (std::size_t i = 0; i < newcomers.size(); ++i) {
    accepted_.set_pose(i, cloud_.pose(i));
    accepted_.set_pose(newcomers.size() + i, newcomers.pose(i));
  }
  cloud_ = accepted_;
  parents_.clear();
  summary_ = normalise(cloud_, weights_);
  accepted_weights_ = weights_;
}

}  // namespace driftlab
