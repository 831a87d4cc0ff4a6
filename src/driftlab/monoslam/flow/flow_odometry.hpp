#pragma once

// Visual odometry: optical flow follows corners from frame to frame, and bundle adjustment fits the latest key frames
// to them. It forgets what leaves the view, and so drifts. But it needs no motion model, and shares nothing with the
// filter, so it can guide the filter or check it.

#include <deque>

#include "driftlab/monoslam/flow/bundle.hpp"
#include "driftlab/vision/optical_flow.hpp"

namespace driftlab::monoslam {

/// What the flow shows of one frame. Its lengths have a scale of their own.
struct FlowStep {
  struct Corner {
    Vec2 pixel;                ///< in the straightened image, if the shutter rolls
    double inverse_depth = 0;  ///< along its ray
    double deviation = 0;
    std::size_t future = 0;  ///< frames for which it is known to go on
  };

  std::optional<Pose3> previous_from_this;  ///< nothing if the flow has failed
  double rotation_deviation = 0;            ///< rad
  Vector3d spin = Vector3d::Zero();         ///< rad/s, in its own axes
  std::vector<Corner> corners;
};

class FlowOdometry {
 public:
  /// The inverse depth that things are first taken to have.
  static constexpr double kFirstInverseDepth = 0.5;

  /// A step is as good as it will get once so many frames have been tracked after it.
  static constexpr std::size_t kLookAhead = 60;

  /// A camera that is `guessed` makes a flat wall fit where there is none, so that is then not tried.
  FlowOdometry(const models::Camera& camera, const RollingShutter& shutter, bool guessed = false)
      : bundle_{camera, shutter}, guessed_(guessed) {}

  /// An empty image has no step, and the next is compared with the one before it.
  void track(const ByteImage& image, double time);

  /// How many frames have been tracked and not yet taken.
  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }
  /// The oldest of them.
  FlowStep take();

  /// The latest key frames since the flow last failed, up to `views` of them.
  [[nodiscard]] Bundle latest(std::size_t views) const;
  [[nodiscard]] std::size_t keys_made() const { return keys_made_; }

 private:
  struct Seen {
    std::size_t id = 0;
    Vec2 pixel;
  };
  struct Frame {
    std::size_t number = 0;
    std::size_t key = 0;  ///< the latest view of the bundle at its time
    Pose3 key_from_this;
    bool follows = false;
    double rotation_deviation = 0;
    Vector3d spin = Vector3d::Zero();  ///< since the frame before
    std::vector<Seen> seen;
  };
  /// Beside each point of the bundle.
  struct Trail {
    std::size_t id = 0;
    std::size_t last_frame = 0;
    Vec2 pixel;
  };

  /// From where the last view expects them. What it finds is added to the points.
  void follow_corners(const vision::FlowPyramid& next);
  /// Solves for the last view, and gives up the trails that disagree. Gives the deviation of its rotation, or nothing
  /// if too few are left.
  std::optional<double> place(double duration, bool is_key);
  void give_up(std::size_t point);
  /// The last view could not be placed, and becomes the first.
  void start_again();
  [[nodiscard]] bool needs_key() const;
  void add_corners(const ByteImage& image);
  /// Takes another solution for the latest views, if it is better.
  void reconsider();
  void forget_old();
  [[nodiscard]] bool is_live(std::size_t point) const { return trails_[point].last_frame == frame_; }

  vision::FlowPyramid latest_;
  Bundle bundle_;
  bool guessed_;
  std::vector<Trail> trails_;
  std::deque<Frame> waiting_;
  Pose3 pose_;                            ///< of the latest frame
  Frame taken_;                           ///< the last that had a pose
  Vector3d velocity_ = Vector3d::Zero();  ///< both in the camera's axes
  Vector3d spin_ = Vector3d::Zero();
  double time_ = 0;
  bool was_key_ = false;
  double usual_inverse_depth_ = kFirstInverseDepth;
  std::size_t frame_ = 0;
  std::size_t first_view_ = 0;  ///< since the flow last failed
  std::size_t live_at_key_ = 0;
  std::size_t keys_made_ = 0;
  std::size_t next_id_ = 0;
};

}  // namespace driftlab::monoslam
