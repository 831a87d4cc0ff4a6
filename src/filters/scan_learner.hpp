#pragma once

// The adaptive lab's EM, for a laser: paths by backward simulation, and variances by Newton-CG on what the paths leave
// unexplained.

#include <deque>

#include "filters/beam_fit.hpp"
#include "filters/scan_localiser.hpp"
#include "filters/smoother.hpp"

namespace driftlab {

class ScanLearner {
 public:
  /// With a `memory`, in steps, evidence fades and is dropped: online EM. Without one it is all kept, but for the
  /// readings, which are thinned to a fixed number.
  ScanLearner(const RangeMap& map, ScanModelKind kind, const LaserModel& guess, std::optional<double> memory);

  /// Takes the filter's state after a step. True if evidence was added.
  bool add(const ScanFilter& filter, const ScanReport& report, const Scan& scan, const LaserModel& model,
           Random& random);
  /// Turns the rest of the window into evidence.
  void finish(const LaserModel& model, Random& random);

  /// The M-step, from `model`.
  [[nodiscard]] LaserModel maximise(LaserModel model) const;

  [[nodiscard]] std::size_t steps_learned() const { return steps_learned_; }
  /// Whether the robot has driven, and turned, often enough for the alphas of each to mean something.
  [[nodiscard]] bool has_seen_driving() const { return drives_ >= kEnoughSteps; }
  [[nodiscard]] bool has_seen_turning() const { return turns_ >= kEnoughSteps; }
  /// The median distance, and the median turn, of the steps that had much of it.
  [[nodiscard]] OdometryMotion usual_step() const;

 private:
  static constexpr int kEnoughSteps = 20;

  struct MotionRow {
    OdometryMotion motion;
    WheelStep::Error mean;    ///< over the paths
    WheelStep::Error square;  ///< mean squares; `across` is the part that slip has to explain
  };
  struct ScanRow {
    std::size_t step = 0;
    std::vector<RangeReading> readings;
  };

  void polish(Path& path, std::size_t frame, const ScanModel& sensor, double independence, Random& random) const;
  void record_motion(const std::vector<Path>& paths, std::size_t frame, const LaserModel& model);
  void record_scan(std::vector<RangeReading> readings);
  /// Turns the frames up to `last` into evidence, and leaves that one as the first of the window.
  void settle(std::size_t last, const LaserModel& model, Random& random);
  [[nodiscard]] WheelBias fit_bias() const;
  void fit_motion(LaserModel& model) const;
  void fit_sensor(LaserModel& model) const;
  [[nodiscard]] double weight_at_age(std::size_t steps) const;

  const RangeMap* map_;
  ScanModelKind kind_;
  LaserModel guess_;
  std::optional<double> memory_;

  std::deque<FrameOf<WheelStep>> frames_;
  std::deque<Scan> scans_;
  std::deque<OdometryMotion> reported_;
  std::deque<MotionRow> motions_;
  std::deque<ScanRow> readings_;
  std::size_t steps_learned_ = 0;
  std::size_t thinning_ = 1;
  int drives_ = 0;
  int turns_ = 0;
};

}  // namespace driftlab
