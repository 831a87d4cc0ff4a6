#pragma once

// The trackers of one experiment, and what they thought at each frame.

#include "driftlab/monoslam/tracker_bank.hpp"
#include "labs/monoslam/footage.hpp"

namespace driftlab::monoslam_lab {

struct MapPoint {
  Vector3d position;
  Matrix3d covariance;
  std::size_t id = 0;
  bool found = false;  ///< in this frame
  bool known = false;
  /// Of a landmark whose depth is still too vague for an ellipsoid: the stretch of its ray where it may be.
  std::optional<std::pair<Vector3d, Vector3d>> segment;
};
std::vector<MapPoint> map_points(const monoslam::Tracker& tracker);

struct DepthBelief {
  std::size_t id = 0;
  std::optional<monoslam::DepthParticles> particles;
  double inverse_depth = 0;
  double deviation = 0;
};

/// What is kept of a frame only to be shown.
struct Detail {
  std::vector<monoslam::Measurement> measurements;
  std::vector<MapPoint> map;
  std::vector<DepthBelief> depths;                ///< of the newest landmarks
  std::shared_ptr<const ByteImage> correlations;  ///< 128 is none
  std::size_t states = 0;
};

struct Moment {
  Pose3 world_from_body;     ///< the footage's body
  double deviation = 0;      ///< m, of the position
  double map_deviation = 0;  ///< m, the mean over landmarks with a depth
  std::size_t found = 0;
  std::size_t landmarks = 0;
  std::size_t landmarks_made = 0;
  double turn_variance = 0;  ///< rad², of the orientation
  bool lost = false;
  bool adrift = false;  ///< it counts as lost for this frame, since its orientation may have drifted by 6°
  monoslam::Tracker::News news;
  std::optional<double> nees;          ///< of the pose, in a simulation
  std::optional<double> target_error;  ///< px: the worst of its corners, where it was found by itself
  bool target_in_view = false;
  std::shared_ptr<const Detail> detail;
};

struct Estimate {
  bool inertial = false;
  bool by_flow = false;
  monoslam::TrackerBank bank;
  std::vector<std::vector<Moment>> histories;  ///< of each hypothesis, from the run's first tracked frame on

  [[nodiscard]] const monoslam::Tracker& tracker() const { return bank.best(); }
  [[nodiscard]] const std::vector<Moment>& moments() const { return histories[bank.best_index()]; }

  [[nodiscard]] const char* name() const { return inertial ? "IMU" : by_flow ? "Optical flow" : "Constant velocity"; }
  [[nodiscard]] std::size_t losses(std::size_t count) const;
};

class Run {
 public:
  /// The footage has to outlive it.
  Run(const Footage& footage, const Setup& setup);

  void step();

  [[nodiscard]] const Footage& footage() const { return *footage_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] std::size_t done() const { return done_; }
  /// While the flow is getting ahead of the first frame: the latest image that it has seen.
  [[nodiscard]] const ByteImage* leading() const { return done_ == 0 && !ahead_.empty() ? &ahead_.back() : nullptr; }
  /// The frame at which tracking began. There are no estimates until then.
  [[nodiscard]] std::size_t first() const { return first_; }
  /// The IMU's first, if there is one.
  [[nodiscard]] const std::vector<Estimate>& estimates() const { return estimates_; }
  [[nodiscard]] bool from_target() const { return !start_.target.empty(); }
  [[nodiscard]] const models::CameraView& target() const { return start_.target; }
  [[nodiscard]] const std::vector<std::size_t>& broken_frames() const { return broken_; }
  /// Straightened, if the shutter rolls. It reads the image again, unless it is the one that was last used.
  [[nodiscard]] const ByteImage& image(std::size_t frame) const;

 private:
  /// Follows the flow for one more frame, if it has to lead by more. Says whether it leads by enough.
  bool follow_ahead();
  /// Takes the frame that is next, and what the flow shows of it if that is followed.
  std::optional<monoslam::FlowStep> next_frame();
  void begin(const ByteImage& image, const monoslam::FlowStep* flow);
  void record_all(Estimate& estimate, const ByteImage& image) const;
  void show(std::size_t frame, ByteImage raw) const;
  void record(const monoslam::Tracker& tracker, std::vector<Moment>& moments, const ByteImage& image) const;
  void check_target(const monoslam::Tracker& tracker, const ByteImage& image, Moment& moment) const;

  const Footage* footage_;
  Parameters parameters_;
  bool watched_;
  monoslam::Start start_;
  std::vector<Estimate> estimates_;
  std::optional<monoslam::FlowOdometry> flow_;  ///< where a filter has no IMU, or the shutter rolls
  std::deque<ByteImage> ahead_;                 ///< the frames that it has seen and the filters have not
  std::vector<Vector3d> spins_;                 ///< by it, for each frame so far
  std::vector<std::size_t> broken_;
  std::size_t done_ = 0;
  std::size_t first_ = 0;
  mutable std::pair<std::size_t, ByteImage> image_{SIZE_MAX, {}};
};

}  // namespace driftlab::monoslam_lab
