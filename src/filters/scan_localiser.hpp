#pragma once

#include "filters/scan_filter.hpp"
#include "filters/scan_search.hpp"

namespace driftlab {

struct ScanLocaliserOptions {
  ScanFilterOptions filter;
  std::optional<Pose> start;  ///< none: anywhere
  bool recovery = true;
};

struct ScanReport {
  enum class State {
    kTracking,
    kSearching,  ///< the cloud is spread over several places
    kDoubting,   ///< the scan fits far worse than usual
  };

  State state = State::kTracking;
  double fit = 0;  ///< as scan_fit, after matching from the estimate
  OdometryMotion reported;
  WheelStep step;  ///< by which the particles were moved
};

/// A laser filter that finds the robot, and finds it again.
///
/// As in augmented MCL (Probabilistic Robotics, table 8.3), it compares how well the scans fit now with how well they
/// usually do. When they stop fitting, it first takes the step again with more noise. If that does not help twice in a
/// row, it adds particles: not at random, but where a search of the whole map finds the scan.
class ScanLocaliser {
 public:
  /// `map` and `search` have to outlive it.
  ScanLocaliser(const RangeMap& map, const ScanSearch& search, const ScanLocaliserOptions& options);

  /// The motion of the first step is ignored.
  ScanReport step(const OdometryMotion& motion, const Scan& scan, const LaserModel& model, Random& random);

  [[nodiscard]] const ScanFilter& filter() const { return filter_; }

 private:
  void begin(const Scan& scan, Random& random);
  /// Gives the fit.
  double weigh(const Scan& scan, const LaserModel& model, Random& random);
  void stretch(ScanReport& report, const Scan& scan, const LaserModel& model, Random& random);
  /// True if it has added particles.
  bool look_elsewhere(const Scan& scan, double fit, Random& random);
  [[nodiscard]] bool poor(double fit) const { return fit < 0.75 * usual_fit_; }
  [[nodiscard]] bool spread() const;

  const ScanSearch* search_;
  ScanLocaliserOptions options_;
  ScanFilter filter_;
  bool begun_ = false;
  bool searching_;
  double usual_fit_ = 0.85;
  int doubts_ = 0;
};

}  // namespace driftlab
