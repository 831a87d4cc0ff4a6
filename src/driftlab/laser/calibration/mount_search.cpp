#include "driftlab/laser/calibration/mount_search.hpp"

#include <Eigen/LU>

#include "driftlab/core/statistics.hpp"
#include "driftlab/laser/slam/correlative_matcher.hpp"
#include "driftlab/laser/slam/graph_slam.hpp"

namespace driftlab::laser {
namespace {

using ScanPair = std::pair<std::size_t, std::size_t>;

/// Scans that are far enough apart for their motion to show, and close enough to overlap.
std::vector<ScanPair> moving_pairs(const ScanOdometry& odometry, double delay, std::size_t most) {
  std::vector<std::size_t> marks{0};
  for (std::size_t scan = 1; scan < odometry.scans(); ++scan) {
    const Pose step = odometry.at(marks.back(), delay).inverse() * odometry.at(scan, delay);
    if (step.position.norm() + std::abs(step.heading.radians()) > 0.12) marks.push_back(scan);
  }
  std::vector<ScanPair> all;
  for (std::size_t from = 0; from < marks.size(); ++from) {
    for (std::size_t to = from + 1; to < std::min(from + 6, marks.size()); ++to) {
      const Pose step = odometry.at(marks[from], delay).inverse() * odometry.at(marks[to], delay);
      if (step.position.norm() + std::abs(step.heading.radians()) < 0.4) continue;
      all.emplace_back(marks[from], marks[to]);
      break;
    }
  }
  std::vector<ScanPair> some;
  for (const std::size_t i : spread_indices(all.size(), most)) some.push_back(all[i]);
  return some;
}

/// Says how well a calibration lays the second scan of each pair over the first.
class PairOverlay {
 public:
  PairOverlay(const std::vector<models::LaserSweep>& sweeps, const ScanOdometry& odometry, std::vector<ScanPair> pairs)
      : odometry_(&odometry), pairs_(std::move(pairs)) {
    for (const auto& [from, to] : pairs_) {
      firsts_.emplace_back(surfels_of(sweeps[from]), Vec2{}, 15, 0.12);
      seconds_.push_back(thinned(surfels_of(sweeps[to]), 60));
    }
  }

  [[nodiscard]] double score(const RobotCalibration& calibration) const {
    const Pose& mount = calibration.robot_from_laser;
    double sum = 0;
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      const Pose reported = odometry_->at(pairs_[i].first, calibration.delay).inverse() *
                            odometry_->at(pairs_[i].second, calibration.delay);
      const double turn = reported.heading.radians();
      const Vec2 way = rotated(reported.position, Angle((calibration.turn_scale - 1) * turn / 2));
      Pose step =
          mount.inverse() * Pose{way * calibration.distance_scale, Angle(calibration.turn_scale * turn)} * mount;
      // Mirroring the motion is as good as mirroring both scans.
      if (calibration.upside_down) step = {{step.position.x, -step.position.y}, Angle(-step.heading.radians())};
      sum += firsts_[i].score(seconds_[i], step);
    }
    return sum;
  }

 private:
  const ScanOdometry* odometry_;
  std::vector<ScanPair> pairs_;
  std::vector<CorrelativeMatcher> firsts_;
  std::vector<Surfels> seconds_;
};

std::vector<double> delays_to_try(const ScanOdometry& odometry, double stated, double clock_offset) {
  std::vector<double> delays{stated};
  if (!odometry.dense()) return delays;
  for (int tenth = -10; tenth <= 10; ++tenth) {
    if (tenth != 0) delays.push_back(stated + 0.1 * tenth);
    if (std::abs(clock_offset + 0.1 * tenth - stated) > 1.05) delays.push_back(clock_offset + 0.1 * tenth);
  }
  return delays;
}

RobotCalibration best_overlay(const PairOverlay& overlay, RobotCalibration best, const std::vector<double>& delays) {
  double best_score = overlay.score(best);
  // Each change has to earn its place.
  const auto consider = [&](const RobotCalibration& tried) {
    const double score = overlay.score(tried);
    if (score <= 1.005 * best_score) return;
    best = tried;
    best_score = score;
  };
  const auto try_mounts = [&](RobotCalibration tried) {
    for (const double delay : delays) {
      tried.delay = delay;
      for (int turn = 0; turn < 24; ++turn) {
        consider(tried);
        tried.robot_from_laser.heading = tried.robot_from_laser.heading + kTwoPi / 24;
      }
    }
  };
  try_mounts(best);
  for (const auto scale : {&RobotCalibration::turn_scale, &RobotCalibration::distance_scale}) {
    for (const double factor : {0.85, 1.18, 0.7, 1.4, 0.5, 2.0}) {
      RobotCalibration tried = best;
      tried.*scale = factor;
      consider(tried);
    }
  }
  try_mounts(best);
  return best;
}

}  // namespace

RobotCalibration search_mount(const std::vector<models::LaserSweep>& sweeps, const ScanOdometry& odometry,
                              const RobotCalibration& stated, double clock_offset) {
  const std::vector<ScanPair> pairs = moving_pairs(odometry, stated.delay, 150);
  if (pairs.size() < 3) return stated;
  const PairOverlay overlay(sweeps, odometry, moving_pairs(odometry, stated.delay, 50));
  const std::vector<double> delays = delays_to_try(odometry, stated.delay, clock_offset);
  RobotCalibration flipped = stated;
  flipped.upside_down = !stated.upside_down;
  RobotCalibration guess = best_overlay(overlay, stated, delays);
  flipped = best_overlay(overlay, flipped, delays);
  if (overlay.score(flipped) > 1.03 * overlay.score(guess)) guess = flipped;

  const ScanOdometry wheels = odometry.corrected(guess);
  std::vector<LaserMotion> motions;
  for (const auto& [from, to] : pairs) {
    PosePrior prior = odometry_prior({}, wheels.laser_step(from, to, guess));
    prior.position_deviation *= 2;
    prior.heading_deviation *= 2;
    const IcpResult match = match_widely(SurfaceMap(surfels_of(sweeps[from], guess.upside_down)),
                                         surfels_of(sweeps[to], guess.upside_down), prior);
    if (match.overlap > 0.3)
      motions.push_back({from, to, {match.pose, (match.information + Eigen::Matrix3d::Identity()).inverse()}});
  }
  return fit_calibration(odometry, std::move(motions), guess, guess).calibration;
}

}  // namespace driftlab::laser
