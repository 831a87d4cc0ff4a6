#pragma once

#include "driftlab/bayes/loss_detector.hpp"
#include "driftlab/laser/scan_filter.hpp"
#include "driftlab/laser/scan_search.hpp"

namespace driftlab::laser {

struct ScanLocaliserOptions {
  ScanFilterOptions filter;
  std::optional<Pose> start;  ///< none: anywhere
  bool recovery = true;
};

struct ScanReport {
  enum class State {
    kTracking,
    kSearching,  ///< the cloud is spread over several places
    kDoubting,   ///< lost: the scan fits far worse than usual
  };

  State state = State::kTracking;
  double fit = 0;  ///< as scan_fit, after matching from the estimate
  models::OdometryMotion reported;
  models::WheelStep step;  ///< by which the particles were moved
};

/// A laser filter that finds the robot, and finds it again.
///
/// As in augmented MCL (Probabilistic Robotics, table 8.3), it compares how well the scans fit now with how well they
/// usually do. When they stop fitting, it first takes the step again with more noise. If that does not help twice in a
/// row, it adds particles: not at random, but where a search of the whole map finds the scan.
///
/// Scans stop fitting where the building has changed, too. But each is then still like the one before it, which it is
/// not when the robot is carried off. So a track that has fitted for some way is kept for half as far again.
class ScanLocaliser {
 public:
  /// `map` and `search` have to outlive it.
  ScanLocaliser(const models::RangeMap& map, const ScanSearch& search, const ScanLocaliserOptions& options);

  /// The motion of the first step is ignored.
  ScanReport step(const models::OdometryMotion& motion, const models::Scan& scan, const LaserModel& model,
                  Random& random);

  [[nodiscard]] const ScanFilter& filter() const { return filter_; }

 private:
  void begin(const models::Scan& scan, Random& random);
  /// Gives the fit.
  double weigh(const models::Scan& scan, const LaserModel& model, Random& random);
  void inflate_noise(ScanReport& report, const models::Scan& scan, const LaserModel& model, Random& random);
  void update_trust(const models::OdometryMotion& motion, const models::Scan& scan);
  /// True if it has added particles.
  bool relocalise(const models::Scan& scan, double fit, Random& random);

  [[nodiscard]] bool ambiguous() const;

  const ScanSearch* search_;
  ScanLocaliserOptions options_;
  ScanFilter filter_;
  bool begun_ = false;
  bool searching_;
  double trust_ = 0;  ///< m for which the track is still kept, though the scans do not fit
  models::Scan last_scan_;
  bayes::LossDetector loss_{{.usual = 0.85, .ratio = 0.75, .long_rate = 0.03, .least_usual = 0.5}};
};

}  // namespace driftlab::laser
