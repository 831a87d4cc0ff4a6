#include "driftlab/laser/calibration/calibrating_slam.hpp"

#include <Eigen/LU>

#include "driftlab/laser/calibration/mount_search.hpp"

namespace driftlab::laser {
namespace {

constexpr std::size_t kRefinements = 3;

}  // namespace

CalibratingSlam::CalibratingSlam(const std::vector<models::LaserSweep>& sweeps, const Trajectory& odometry,
                                 const Options& options)
    : sweeps_(&sweeps),
      options_(options),
      odometry_(sweeps, odometry),
      wheels_(odometry_),
      fit_{.calibration = options.stated} {}

bool CalibratingSlam::step() {
  switch (stage_) {
    case Stage::kSearching:
      if (options_.calibrate)
        fit_.calibration = search_mount(*sweeps_, odometry_, options_.stated, options_.clock_offset);
      wheels_ = odometry_.corrected(fit_.calibration);
      stage_ = Stage::kMapping;
      break;
    case Stage::kMapping: return map_next();
    case Stage::kRefining: refine_next(); break;
    case Stage::kPlacing: place_next(); break;
    case Stage::kCalibrating: calibrate(); break;
    case Stage::kDone: break;
  }
  return false;
}

double CalibratingSlam::fraction() const {
  const double of_scans = static_cast<double>(next_) / static_cast<double>(sweeps_->size());
  switch (stage_) {
    case Stage::kSearching: return 0;
    case Stage::kMapping: return 0.6 * of_scans;
    case Stage::kRefining:
      return 0.6 + 0.15 * static_cast<double>(next_) / static_cast<double>(kRefinements * key_poses_.size());
    case Stage::kPlacing: return 0.75 + 0.2 * of_scans;
    case Stage::kCalibrating: return 0.95;
    default: return 1;
  }
}

Surfels CalibratingSlam::surfels(std::size_t scan) const {
  return surfels_of((*sweeps_)[scan], fit_.calibration.upside_down);
}

bool CalibratingSlam::map_next() {
  const std::size_t scan = next_++;
  const Pose odometry = wheels_.at(scan, fit_.calibration.delay) * fit_.calibration.robot_from_laser;
  bool moved = false;
  // The laser may move while the odometry stands still.
  if (slam_.has_moved(odometry) || odometry_.time(scan) > matched_at_ + 0.7) {
    matched_at_ = odometry_.time(scan);
    moved = slam_.add(scan, surfels(scan), odometry);
  }
  if (next_ < sweeps_->size()) return moved;
  slam_.optimise();
  key_poses_ = slam_.graph().poses;
  rebuild_map();
  stage_ = Stage::kRefining;
  next_ = 0;
  return true;
}

void CalibratingSlam::rebuild_map() {
  Surfels all;
  for (std::size_t i = 0; i < key_poses_.size(); ++i) add_placed(slam_.key_frames()[i].surfels, key_poses_[i], all);
  map_ = SurfaceMap(all);
}

void CalibratingSlam::refine_next() {
  const std::size_t frame = next_++ % key_poses_.size();
  Pose& pose = key_poses_[frame];
  pose = align(map_, thinned(slam_.key_frames()[frame].surfels, 250), pose, {pose, 0.05, 0.03}, 3).pose;
  if (frame + 1 == key_poses_.size()) rebuild_map();
  if (next_ < kRefinements * key_poses_.size()) return;
  stage_ = Stage::kPlacing;
  next_ = 0;
}

void CalibratingSlam::place_next() {
  const std::size_t scan = next_++;
  const auto& frames = slam_.key_frames();
  const auto after =
      std::partition_point(frames.begin(), frames.end(), [&](const auto& each) { return each.scan <= scan; });
  const auto frame = static_cast<std::size_t>(after - frames.begin()) - 1;
  const Pose& key_pose = key_poses_[frame];
  const PosePrior prior = odometry_prior(key_pose, wheels_.laser_step(frames[frame].scan, scan, fit_.calibration));
  const Pose guess = frames[frame].scan == scan
                         ? key_pose
                         : matches_.back().pose * wheels_.laser_step(scan - 1, scan, fit_.calibration);
  matches_.push_back(align(map_, thinned(surfels(scan), 200), guess, prior, 6));
  if (next_ == sweeps_->size()) stage_ = Stage::kCalibrating;
}

void CalibratingSlam::calibrate() {
  stage_ = Stage::kDone;
  map_ = {};
  if (!options_.calibrate) return;
  // Motions of a second, several of which overlap. A short log needs shorter ones to have enough, and a long log has
  // enough without the overlap.
  const double duration = odometry_.time(sweeps_->size() - 1) - odometry_.time(0);
  const double span = std::clamp(duration / 30, 0.25, 0.95);
  const double stride = std::max(span / 3.8, duration / 3000);
  const auto first_after = [&](std::size_t scan, double wait) {
    const double time = odometry_.time(scan) + wait;
    while (++scan < sweeps_->size() && odometry_.time(scan) < time) {
    }
    return scan;
  };
  std::vector<LaserMotion> motions;
  for (std::size_t from = 0, to = 0; (to = first_after(from, span)) < sweeps_->size();
       from = first_after(from, stride)) {
    const IcpResult& first = matches_[from];
    const IcpResult& second = matches_[to];
    if (std::min(first.overlap, second.overlap) < 0.3) continue;
    const Eigen::Matrix3d turn = planar_rotation(first.pose.heading);
    const Eigen::Matrix3d covariance = (first.information + Eigen::Matrix3d::Identity()).inverse() +
                                       (second.information + Eigen::Matrix3d::Identity()).inverse();
    motions.push_back({from, to, {first.pose.inverse() * second.pose, turn.transpose() * covariance * turn}});
  }
  const bool upside_down = fit_.calibration.upside_down;
  fit_ = fit_calibration(odometry_, std::move(motions), fit_.calibration, options_.stated);
  fit_.calibration.upside_down = upside_down;
}

std::vector<Pose> CalibratingSlam::robot_path() const {
  const Pose& mount = fit_.calibration.robot_from_laser;
  const Pose world_from_slam = odometry_.at(0, fit_.calibration.delay) * mount * matches_[0].pose.inverse();
  std::vector<Pose> path;
  for (const IcpResult& match : matches_) path.push_back(world_from_slam * match.pose * mount.inverse());
  return path;
}

}  // namespace driftlab::laser
