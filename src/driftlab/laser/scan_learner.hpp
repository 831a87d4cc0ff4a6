#pragma once

// The adaptive lab's EM, for a laser: paths by backward simulation, and variances by Newton-CG on what the paths leave
// unexplained.

#include <deque>

#include "driftlab/bayes/backward_simulation.hpp"
#include "driftlab/laser/beam_fit.hpp"
#include "driftlab/laser/scan_localiser.hpp"

namespace driftlab::laser {

class ScanLearner {
 public:
  /// With a `memory`, in steps, statistics fade and are dropped: online EM. Without one they are all kept, but for the
  /// measurements, which are thinned to a fixed number.
  ScanLearner(const models::RangeMap& map, models::ScanModelKind kind, const LaserModel& guess,
              std::optional<double> memory);

  /// Takes the filter's state after a step. True if statistics were added.
  bool add(const ScanFilter& filter, const ScanReport& report, const models::Scan& scan, const LaserModel& model,
           Random& random);
  /// Turns the rest of the window into sufficient statistics.
  void finish(const LaserModel& model, Random& random);

  /// The M-step, from `model`.
  [[nodiscard]] LaserModel maximise(LaserModel model) const;

  /// The Kullback-Leibler divergence between the errors that two sets of alphas give the steps seen, in nats. A change
  /// of one standard error in each of the four comes to 2.
  [[nodiscard]] double divergence(const models::OdometryAlphas& a, const models::OdometryAlphas& b) const;

  [[nodiscard]] std::size_t steps_learned() const { return steps_learned_; }
  /// Whether the robot has driven, and turned, often enough for the alphas of each to mean something.
  [[nodiscard]] bool has_seen_driving() const { return drives_ >= kEnoughSteps; }
  [[nodiscard]] bool has_seen_turning() const { return turns_ >= kEnoughSteps; }
  /// The median distance, and the median turn, of the steps that had much of it.
  [[nodiscard]] models::OdometryMotion usual_step() const;

 private:
  static constexpr int kEnoughSteps = 20;

  struct MotionRow {
    models::OdometryMotion motion;
    models::WheelStep::Error mean;    ///< over the paths
    models::WheelStep::Error square;  ///< mean squares; `across` is the part that slip has to explain
  };
  struct ScanRow {
    std::size_t step = 0;
    std::vector<models::RangeMeasurement> measurements;
  };

  void polish(bayes::Path& path, std::size_t frame, const models::ScanModel& sensor, double independence,
              Random& random) const;
  void record_motion(const std::vector<bayes::Path>& paths, std::size_t frame, const LaserModel& model);
  void record_scan(std::vector<models::RangeMeasurement> measurements);
  /// Turns the frames up to `last` into sufficient statistics, and leaves that one as the first of the window.
  void settle(std::size_t last, const LaserModel& model, Random& random);
  [[nodiscard]] models::WheelBias fit_bias() const;
  void fit_motion(LaserModel& model) const;
  void fit_sensor(LaserModel& model) const;
  [[nodiscard]] double weight_at_age(std::size_t steps) const;

  const models::RangeMap* map_;
  models::ScanModelKind kind_;
  LaserModel guess_;
  std::optional<double> memory_;

  std::deque<bayes::FrameOf<models::WheelStep>> frames_;
  std::deque<models::Scan> scans_;
  std::deque<models::OdometryMotion> reported_;
  std::deque<MotionRow> motions_;
  std::deque<ScanRow> measurements_;
  std::size_t steps_learned_ = 0;
  std::size_t thinning_ = 1;
  int drives_ = 0;
  int turns_ = 0;
};

}  // namespace driftlab::laser
