#include "labs/laser/survey/survey.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser_lab {
namespace {

/// s. Stamps that are further off than this are on another clock, with which AMCL would not run at all.
constexpr double kOtherClock = 1;

/// It takes the beams that hit the robot out of the recording.
RobotReport begin_report(const Setup& setup, Recording& recording) {
  const bool corrected = recording.bag && recording.bag->odometry == io::BagSources::Odometry::kCorrected;
  return {.stated = {recording.robot_from_laser, recording.bag && recording.bag->upside_down},
          .bag = recording.bag,
          .self_hits = laser::remove_self_hits(recording.sweeps),
          .attempted = setup.parameters.is_on("calibrate") && !corrected,
          .truth = recording.true_calibration};
}

laser::CalibratingSlam::Options slam_options(const Setup& setup, const RobotReport& report) {
  // Corrected poses are calibrated too, since only then do they guide the matching. That is not reported.
  laser::CalibratingSlam::Options options{report.stated, report.bag ? report.bag->clock_offset : 0,
                                          setup.parameters.is_on("calibrate")};
  if (std::abs(options.clock_offset) > 2 * kOtherClock) options.stated.delay = options.clock_offset;
  return options;
}

/// How many cells of this side the returns touch. Fewer is sharper.
double cells_touched(const std::vector<models::LaserSweep>& sweeps, const std::function<Pose(std::size_t)>& laser,
                     bool mirrored, double side = 0.05) {
  const auto index = [&](double metres) { return static_cast<std::uint32_t>(std::llround(std::floor(metres / side))); };
  std::vector<std::uint64_t> cells;
  for (const std::size_t scan : spread_indices(sweeps.size(), 1'000'000 / sweeps[0].ranges.size() + 1)) {
    const models::Placement place(laser(scan));
    for (const Vec2 end : sweeps[scan].scan(sweeps[scan].ranges.size()).end_points()) {
      const Vec2 point = place.point({end.x, mirrored ? -end.y : end.y});
      cells.push_back((std::uint64_t{index(point.x)} << 32U) + index(point.y));
    }
  }
  std::sort(cells.begin(), cells.end());
  return std::max(static_cast<double>(std::unique(cells.begin(), cells.end()) - cells.begin()), 1.0);
}

}  // namespace

Survey::Survey(const Setup& setup, Recording recording)
    : recording_(std::move(recording)),
      report_(begin_report(setup, recording_)),
      slam_(recording_.sweeps, recording_.odometry, slam_options(setup, report_)),
      watched_(setup.watched) {}

void Survey::step() {
  if (finished()) return;
  const bool moved = slam_.step();
  const std::vector<Pose>& poses = slam_.slam().graph().poses;
  if (poses.size() > added_.size()) added_.push_back(poses.back());
  if (moved && poses.size() > 1) {
    const std::size_t scan = slam_.scans_mapped() - 1;
    const double shift = (poses[poses.size() - 2].position - added_[poses.size() - 2].position).norm();
    if (shift > 0.1 && scan + 1 < recording_.sweeps.size()) snaps_.emplace_back(scan, shift);
    if (watched_ && (shift > 0.03 || scan + 1 == recording_.sweeps.size())) history_.emplace_back(scan, poses);
  }
  if (finished()) conclude();
}

std::vector<Pose> Survey::key_poses_after(std::size_t scan) const {
  std::vector<Pose> poses;
  for (auto each = history_.rbegin(); each != history_.rend() && poses.empty(); ++each) {
    if (each->first <= scan) poses = each->second;
  }
  const auto& frames = slam_.slam().key_frames();
  while (poses.size() < frames.size() && frames[poses.size()].scan <= scan) poses.push_back(added_[poses.size()]);
  return poses;
}

Recording Survey::abandon() {
  if (!finished() && report_.stated.upside_down) recording_.mirror_beams();
  if (!finished())
    recording_.warnings.emplace_back("Calibration was stopped, so the stamps and the stated mount were trusted.");
  return std::move(recording_);
}

void Survey::conclude() {
  using Calibrated = laser::CalibrationFit;
  const laser::RobotCalibration found = slam_.fit().calibration;
  report_.fit = report_.attempted ? slam_.fit() : Fit{.calibration = report_.stated};
  report_.drive = laser::drive_kind(slam_.odometry().poses());
  std::vector<models::LaserSweep>& sweeps = recording_.sweeps;
  path_ = slam_.robot_path();
  const auto by_slam = [&](std::size_t scan) { return path_[scan] * found.robot_from_laser; };
  const auto by_wheels = [&](std::size_t scan) { return sweeps[scan].odometry * found.robot_from_laser; };
  const auto by_log = [&](std::size_t scan) { return sweeps[scan].laser; };
  cells_vs_odometry_ =
      cells_touched(sweeps, by_slam, found.upside_down) / cells_touched(sweeps, by_wheels, found.upside_down);
  // Coarse cells show walls that are doubled, and forgive another SLAM a few centimetres.
  const auto coarse = [&](const auto& laser) { return cells_touched(sweeps, laser, false, 0.2); };
  const auto is_odometry = [&](const models::LaserSweep& sweep) {
    return (sweep.laser.position - (sweep.odometry * recording_.robot_from_laser).position).norm() < 0.02;
  };
  const bool of_wheels = (report_.differs(Calibrated::kDistanceScale) || report_.differs(Calibrated::kTurnScale) ||
                          report_.differs(Calibrated::kVeer)) &&
                         std::all_of(sweeps.begin(), sweeps.end(), is_odometry);
  logged_poses_are_sharp_ =
      !recording_.bag && !found.upside_down && !of_wheels && 0.85 * coarse(by_log) <= coarse(by_slam);

  // A CARMEN log is left as it is unless it is clearly wrong, since its reference is for the mount that it states.
  const bool always = !recording_.odometry.empty();
  if (always || report_.mount_is_far_off()) {
    recording_.robot_from_laser = found.robot_from_laser;
    if (found.upside_down) recording_.mirror_beams();
  }
  const Pose to_stated = found.robot_from_laser * recording_.robot_from_laser.inverse();
  for (Pose& pose : path_) pose = pose * to_stated;
  if (always || report_.differs(Calibrated::kDelay)) {
    for (std::size_t scan = 0; scan < sweeps.size(); ++scan) {
      if (std::abs(found.delay) < kOtherClock) recording_.stamped_odometry.push_back(sweeps[scan].odometry);
      sweeps[scan].odometry = slam_.odometry().at(scan, found.delay);
      if (always) sweeps[scan].time -= found.delay;
    }
    if (always) recording_.match_reference();
  }
  recording_.report = report_;
}

}  // namespace driftlab::laser_lab
