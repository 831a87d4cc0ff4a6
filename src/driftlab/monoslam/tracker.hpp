#pragma once

// MonoSLAM (Davison, Reid, Molton and Stasse 2007): images in, a camera's pose and a map of landmarks out.

#include "driftlab/core/eigen_layout.hpp"
#include "driftlab/models/camera/camera_fit.hpp"
#include "driftlab/monoslam/ekf/depth_particles.hpp"
#include "driftlab/monoslam/ekf/joint_pixels.hpp"
#include "driftlab/monoslam/ekf/slam_filter.hpp"
#include "driftlab/monoslam/flow/turn_check.hpp"
#include "driftlab/vision/patch_search.hpp"

namespace driftlab::monoslam {

struct TrackerOptions {
  bool inertial = false;
  models::Agility agility;
  models::ImuDensities densities;
  double pixel_noise = 1;
  double least_correlation = 0.8;
  std::size_t in_view = 12;
  std::size_t most_measured = 24;
  std::size_t most_landmarks = 150;
  bool depth_particles = false;
  double nearest = 0.5;  ///< m
  double farthest = 5;
  /// Without an IMU: optical flow takes the place of constant velocity, and gives new landmarks their depths.
  bool follow_flow = false;
};

/// What a tracker begins with.
struct Start {
  Pose3 world_from_camera;
  models::CameraView target;        ///< the corners of a known target, if it begins from one
  Vector3d up = Vector3d::UnitZ();  ///< in the world, roughly; for an IMU
  double depth = 2;                 ///< m: a guess of how far things are, if there is no target
};

/// The black rectangle of that size, if it is in the image. It fixes the world: x to its left, y up it, z into it.
std::optional<Start> start_from_target(const models::Camera& camera, const ByteImage& image, Vec2 size);
/// Whether that target has an even, white margin, as a printed sheet has and a monitor or a window has not.
bool is_on_paper(const models::Camera& camera, const ByteImage& image, const Start& start);
/// Which way is up for an IMU at that time, in its axes: the mean acceleration of the second about it.
Vector3d measured_up(std::span<const ImuSample> log, double time);

/// What a tracker remembers of a landmark, beside the filter's numbers.
struct Feature {
  std::size_t id = 0;
  ByteImage appearance;  ///< about it, at first sight

  alignas(kAlignmentOf<Quaterniond>) Quaterniond first_rotation;
  Vector3d to_first_view;  ///< from a point to where the camera was then
  bool known = false;      ///< a corner of the target
  std::optional<DepthParticles> particles;
  std::size_t attempts = 0;
  std::size_t failures = 0;
  std::size_t last_found = 0;  ///< the frame
  std::size_t first_seen = 0;  ///< likewise
};

/// What came of a landmark in one frame.
struct Measurement {
  enum class Outcome : std::uint8_t { kUnmeasured, kFound, kMissed, kRejected, kProbed, kNew };

  std::size_t landmark = 0;  ///< its place in the filter, until landmarks are deleted at the end of the frame
  std::size_t id = 0;
  Outcome outcome = Outcome::kUnmeasured;
  std::vector<EllipseGate> gates;  ///< one, or a few along the ray of depth particles
  Vec2 pixel;
  ByteImage patch;
};

class Tracker {
 public:
  static constexpr double kDeviations = 3;

  /// `rig` has the IMU as its body if the options are inertial, and the camera otherwise.
  Tracker(const models::Rig& rig, const TrackerOptions& options, const Start& start, const ByteImage& image,
          const FlowStep* flow = nullptr);

  /// `steps` are the IMU's over those `duration` seconds. Without an IMU, a filter that turns otherwise than the
  /// `flow` is lost.
  void track(const ByteImage& image, double duration, std::span<const models::ImuStep> steps,
             const FlowStep* flow = nullptr);

  [[nodiscard]] const SlamFilter& filter() const { return filter_; }
  /// In the order of the filter's landmarks.
  [[nodiscard]] const std::vector<Feature>& features() const { return features_; }
  [[nodiscard]] const std::vector<Measurement>& measurements() const { return measurements_; }
  /// Also the id of the next.
  [[nodiscard]] std::size_t landmarks_made() const { return next_id_; }
  [[nodiscard]] bool lost() const { return bad_frames_ >= kFramesToLose; }

  /// How well it has predicted its matches so far: the mean of their log densities.
  [[nodiscard]] double mean_log_likelihood() const { return log_density_ / std::max(searches_, 1.0); }

  struct News {
    bool recognised = false;  ///< it was lost, and found itself in its map
    bool afresh = false;      ///< it was lost, and goes on with new landmarks
    bool closed_loop = false;
    bool on_the_spot = false;      ///< it has turned far with little parallax
    std::size_t contradicted = 0;  ///< the optical flow shows another turn over so many of the last frames
  };
  [[nodiscard]] const News& news() const { return news_; }

 private:
  static constexpr std::size_t kFramesToLose = 3;
  static constexpr int kAppearanceReach = 20;

  // tracker.cpp: finding the landmarks.
  /// How a landmark at that place should look from there; nothing if it is too unlike its first sight.
  [[nodiscard]] std::optional<vision::Patch> warp(std::size_t landmark, const Vector3d& position,
                                                  const Pose3& world_from_camera) const;
  [[nodiscard]] std::optional<vision::Patch::Match> look_for(const vision::Patch& patch, const EllipseGate& gate,
                                                             const ByteImage& image);
  /// Whether it would, if it were found.
  [[nodiscard]] bool closes_loop(const Measurement& measurement) const;
  /// The matches to believe. If they are too few to close a loop, its landmarks are taken out of `chosen` as well.
  [[nodiscard]] std::vector<std::size_t> agree(const JointPixels& joint, std::vector<std::size_t>& chosen,
                                               std::vector<std::optional<Vec2>> matches) const;
  /// Searches, and updates the filter. False if too little was found to trust.
  bool measure(const ByteImage& image);
  bool believe(const std::vector<SlamFilter::Observation>& observations);
  const std::vector<vision::Corner>& corners(const ByteImage& image);

  // tracker_map.cpp: keeping the map.
  void probe_depths(const ByteImage& image);
  void add_features(const ByteImage& image, const FlowStep* guide);
  void add_feature(const ByteImage& image, Vec2 pixel, bool by_particles);
  void remember(const ByteImage& image, Vec2 pixel);
  void settle(std::size_t landmark);
  void prune();
  void remove(std::size_t landmark);

  // tracker_start.cpp: beginning, and beginning again.
  static SlamFilter first_filter(const models::Rig& rig, const TrackerOptions& options, const Start& start);
  bool recognise(const ByteImage& image);
  void recover(const ByteImage& image, double duration);
  void check(const FlowStep& flow, double duration);

  // tracker_flow.cpp: following the optical flow.
  [[nodiscard]] models::Transition along_flow(const FlowStep& flow, double duration) const;
  void track_along(const FlowStep& flow, const ByteImage& image, double duration);
  /// The best of the flow's corners in the box that is clear of the others. It becomes a landmark.
  std::optional<Vec2> add_followed(const FlowStep& flow, const ByteImage& image, const Box& box,
                                   const std::vector<Vec2>& others);

  TrackerOptions options_;
  SlamFilter filter_;
  std::vector<Feature> features_;
  std::vector<Measurement> measurements_;
  std::optional<std::vector<vision::Corner>> corners_;  ///< of the whole of this frame, once they are needed
  News news_;
  TurnCheck check_;
  double turned_on_spot_ = 0;  ///< rad
  double flow_scale_ = 1;      ///< the map's length for one of the flow's
  bool shares_scale_ = false;  ///< the map was begun from the flow's depths, so that ratio holds
  double unconfirmed_ = 0;     ///< s that the flow alone has carried the pose
  std::size_t frame_ = 0;
  std::size_t last_good_frame_ = 0;
  std::size_t bad_frames_ = 0;  ///< in a row
  std::size_t next_id_ = 0;
  double usual_inverse_depth_;  ///< of what was last seen
  double log_density_ = 0;
  double searches_ = 0;
  double searched_for_ = 0;  ///< s that it has been lost among things to see
};

}  // namespace driftlab::monoslam
