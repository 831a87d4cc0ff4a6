#include "driftlab/laser/scan_localiser.hpp"

#include "driftlab/laser/scan_matcher.hpp"

namespace driftlab::laser {
namespace {

/// Fewer returns than this say too little to tell that the filter is lost.
constexpr std::size_t kLeastReturns = 8;
/// m. No track is kept for longer than this against a place that fits clearly better.
constexpr double kMostTrust = 8;

bayes::ParticleCloud scattered(const std::vector<Pose>& centres, std::size_t count, double deviation, Random& random) {
  return bayes::drawn_cloud(count, [&, next = std::size_t{0}]() mutable -> Pose {
    const Pose& centre = centres[next++ % centres.size()];
    return {centre.position + Vec2{random.normal(), random.normal()} * deviation,
            centre.heading + deviation / 2 * random.normal()};
  });
}

}  // namespace

ScanLocaliser::ScanLocaliser(const models::RangeMap& map, const ScanSearch& search, const ScanLocaliserOptions& options)
    : search_(&search), options_(options), filter_(map, options.filter), searching_(!options.start) {}

bool ScanLocaliser::ambiguous() const {
  const bayes::CloudSummary& cloud = filter_.summary();
  const Covariance2& spread = cloud.covariance;
  // A track that has stretched along a bare corridor is still one place, and needs the sharp field to find its end.
  const double across = spread.trace() / 2 - std::hypot((spread.xx - spread.yy) / 2, spread.xy);
  if (!searching_ && across < square(0.2) && spread.trace() < square(2) && cloud.heading_agreement > 0.97) return false;
  return spread.trace() > square(0.7) || cloud.heading_agreement < 0.8;
}

void ScanLocaliser::begin(const models::Scan& scan, Random& random) {
  const ScanFilterOptions& sizes = options_.filter;
  if (options_.start) {
    const std::size_t count = std::min(4 * sizes.least_particles, sizes.most_particles);
    filter_.place(scattered({*options_.start}, count, 0.15, random));
  } else {
    filter_.place(search_->best_of_many(scan, sizes.most_particles, random));
  }
}

double ScanLocaliser::weigh(const models::Scan& scan, const LaserModel& model, Random& random) {
  if (searching_) {
    filter_.weigh_gently(scan, search_->blunt_field());
  } else {
    filter_.weigh(scan, model, random);
  }
  return search_->settle(scan, filter_.estimate()).fit;
}

void ScanLocaliser::inflate_noise(ScanReport& report, const models::Scan& scan, const LaserModel& model,
                                  Random& random) {
  // Noise that is far too small has to grow to something, and noise that is large already must not explode.
  models::WheelStep inflated = report.step.inflated(2);
  const double moved = std::abs(inflated.motion.distance) + std::abs(inflated.motion.turn());
  for (double* deviation :
       {&inflated.deviation.first_turn, &inflated.deviation.distance, &inflated.deviation.second_turn})
    *deviation = std::max(*deviation, 0.3 * moved);
  filter_.predict(inflated, random);
  if (const double fit = weigh(scan, model, random); !loss_.poor(fit)) {
    report.fit = fit;
    report.step = inflated;
    return;
  }
  filter_.predict(report.step, random);
  report.fit = weigh(scan, model, random);
}

bool ScanLocaliser::relocalise(const models::Scan& scan, double fit, Random& random) {
  std::vector<Pose> better;
  for (const auto& place : search_->places(scan, random)) {
    if (place.fit > std::max(fit + 0.2, 0.85 * loss_.usual())) better.push_back(place.pose);
  }
  if (better.empty()) return false;
  filter_.admit(scattered(better, options_.filter.least_particles, 0.05, random), random);
  return true;
}

void ScanLocaliser::update_trust(const models::OdometryMotion& motion, const models::Scan& scan) {
  const double moved = std::abs(motion.distance) + std::abs(wrap_angle(motion.turn())) / 4;
  // A robot that is carried off may land where its first scans still fit, so every step is checked for a break.
  if (scan_overlap(last_scan_, scan, motion.after({})) < (loss_.lost() ? 0.6 : 0.4)) {
    trust_ = 0;
  } else if (loss_.lost()) {
    trust_ = std::max(trust_ - moved - 0.02, 0.0);
  } else if (!searching_) {
    trust_ = std::min(trust_ + moved / 2, kMostTrust);
  }
  last_scan_ = scan;
}

ScanReport ScanLocaliser::step(const models::OdometryMotion& motion, const models::Scan& scan, const LaserModel& model,
                               Random& random) {
  const bool amcl = options_.filter.weighting == ScanFilterOptions::Weighting::kAmcl;
  ScanReport report{.reported = motion,
                    .step = models::WheelStep(model.alphas, amcl ? 0 : model.slip_from_turn, motion)};
  // The step keeps its own directions, along which its noise lies, and is only moved.
  if (!amcl) report.step = report.step.shifted_to(model.bias.corrected(motion));
  if (begun_) {
    filter_.predict(report.step, random);
  } else {
    begin(scan, random);
  }
  report.fit = weigh(scan, model, random);
  const bool telling = scan.end_points().size() >= kLeastReturns;
  if (options_.recovery && begun_ && telling && !searching_ && !loss_.lost() && loss_.poor(report.fit))
    inflate_noise(report, scan, model, random);
  filter_.accept();
  begun_ = true;
  searching_ = ambiguous() && (searching_ || !amcl);

  if (telling) loss_.add(report.fit, 1);
  if (telling) update_trust(motion, scan);
  const bool lost = telling && loss_.lost();
  // A search is costly, so one that keeps failing is made less often.
  const int streak = loss_.streak();
  const bool due = streak >= 2 && (streak < 8 || streak % (streak < 60 ? 4 : 20) == 0);
  if (options_.recovery && lost && due && trust_ <= 0 && relocalise(scan, report.fit, random)) {
    searching_ = true;
    loss_.restart();
  }
  report.state = searching_ ? ScanReport::State::kSearching
                 : lost     ? ScanReport::State::kDoubting
                            : ScanReport::State::kTracking;
  return report;
}

}  // namespace driftlab::laser
