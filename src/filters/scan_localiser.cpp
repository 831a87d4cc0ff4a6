#include "filters/scan_localiser.hpp"

namespace driftlab {
namespace {

/// Fewer returns than this say too little to doubt a pose by.
constexpr std::size_t kLeastReturns = 8;

ParticleCloud scattered(const std::vector<Pose>& centres, std::size_t count, double deviation, Random& random) {
  ParticleCloud cloud;
  cloud.reset(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Pose& centre = centres[i % centres.size()];
    cloud.set_pose(i, {centre.position + Vec2{random.normal(), random.normal()} * deviation,
                       centre.heading + deviation / 2 * random.normal()});
  }
  return cloud;
}

}  // namespace

ScanLocaliser::ScanLocaliser(const RangeMap& map, const ScanSearch& search, const ScanLocaliserOptions& options)
    : search_(&search), options_(options), filter_(map, options.filter), searching_(!options.start) {}

bool ScanLocaliser::spread() const {
  return filter_.summary().covariance.trace() > square(0.7) || filter_.summary().heading_agreement < 0.8;
}

void ScanLocaliser::begin(const Scan& scan, Random& random) {
  const ScanFilterOptions& sizes = options_.filter;
  if (options_.start) {
    const std::size_t count = std::min(4 * sizes.least_particles, sizes.most_particles);
    filter_.place(scattered({*options_.start}, count, 0.15, random));
  } else {
    filter_.place(search_->best_of_many(scan, sizes.most_particles, random));
  }
}

double ScanLocaliser::weigh(const Scan& scan, const LaserModel& model, Random& random) {
  if (searching_) {
    filter_.weigh_gently(scan, search_->blunt_field());
  } else {
    filter_.weigh(scan, model, random);
  }
  return search_->settle(scan, filter_.estimate()).fit;
}

void ScanLocaliser::stretch(ScanReport& report, const Scan& scan, const LaserModel& model, Random& random) {
  // Noise that is far too small has to grow to something, and noise that is large already must not explode.
  WheelStep wider = report.step.widened(2);
  const double moved = std::abs(wider.motion.distance) + std::abs(wider.motion.turn());
  for (double* deviation : {&wider.deviation.first_turn, &wider.deviation.distance, &wider.deviation.second_turn})
    *deviation = std::max(*deviation, 0.3 * moved);
  filter_.predict(wider, random);
  if (const double fit = weigh(scan, model, random); !poor(fit)) {
    report.fit = fit;
    report.step = wider;
    return;
  }
  filter_.predict(report.step, random);
  report.fit = weigh(scan, model, random);
}

bool ScanLocaliser::look_elsewhere(const Scan& scan, double fit, Random& random) {
  std::vector<Pose> better;
  for (const auto& place : search_->places(scan, random)) {
    if (place.fit > std::max(fit + 0.2, 0.85 * usual_fit_)) better.push_back(place.pose);
  }
  if (better.empty()) return false;
  filter_.admit(scattered(better, options_.filter.least_particles, 0.05, random), random);
  return true;
}

ScanReport ScanLocaliser::step(const OdometryMotion& motion, const Scan& scan, const LaserModel& model,
                               Random& random) {
  const bool amcl = options_.filter.weighting == ScanFilterOptions::Weighting::kAmcl;
  ScanReport report{.reported = motion, .step = WheelStep(model.alphas, amcl ? 0 : model.slip_from_turn, motion)};
  // The step keeps its own directions, along which its noise lies, and is only moved.
  if (!amcl) report.step = report.step.shifted_to(model.bias.corrected(motion));
  if (begun_) {
    filter_.predict(report.step, random);
  } else {
    begin(scan, random);
  }
  report.fit = weigh(scan, model, random);
  const bool telling = scan.end_points().size() >= kLeastReturns;
  if (options_.recovery && begun_ && telling && !searching_ && doubts_ == 0 && poor(report.fit))
    stretch(report, scan, model, random);
  filter_.accept();
  begun_ = true;
  searching_ = spread() && (searching_ || !amcl);

  const bool doubtful = telling && poor(report.fit);
  if (telling) {
    doubts_ = doubtful ? doubts_ + 1 : 0;
    // It never falls so far that a fit by chance would pass.
    usual_fit_ = std::max(usual_fit_ + (doubtful ? 0.003 : 0.03) * (report.fit - usual_fit_), 0.5);
  }
  // A search is dear, so one that keeps failing is made less often.
  const bool due = doubts_ >= 2 && (doubts_ < 8 || doubts_ % (doubts_ < 60 ? 4 : 20) == 0);
  if (options_.recovery && doubtful && due && look_elsewhere(scan, report.fit, random)) {
    searching_ = true;
    doubts_ = 0;
  }
  report.state = searching_ ? ScanReport::State::kSearching
                 : doubtful ? ScanReport::State::kDoubting
                            : ScanReport::State::kTracking;
  return report;
}

}  // namespace driftlab
