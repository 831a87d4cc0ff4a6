#pragma once

#include <optional>

#include "driftlab/bayes/pose_graph.hpp"
#include "driftlab/laser/slam/icp.hpp"

namespace driftlab::laser {

/// How far the laser may be from where odometry puts it after this step.
PosePrior odometry_prior(const Pose& from, const Pose& step);

/// ICP from the prior's mean; and if much of the scan is then left over, from the best pose of a correlative search.
IcpResult match_widely(const SurfaceMap& map, const Surfels& scan, const PosePrior& prior);

/// Laser SLAM. Each scan is matched against the last few key frames. A new key frame is also matched against an old one
/// nearby, which closes a loop in the pose graph. Poses are the laser's, in the frame of its first.
class GraphSlam {
 public:
  struct KeyFrame {
    std::size_t scan = 0;
    Surfels surfels;
    Pose odometry;
    double overlap = 1;
  };

  /// Whether a scan has moved far enough from the last key frame to be worth matching.
  [[nodiscard]] bool has_moved(const Pose& odometry) const;
  /// `odometry` is the laser's pose by the wheels. True if a loop was closed that moved the graph.
  bool add(std::size_t scan, const Surfels& surfels, const Pose& odometry);
  /// After the last scan.
  void optimise() { graph_.optimise(15); }

  [[nodiscard]] const std::vector<KeyFrame>& key_frames() const { return frames_; }
  /// It has a pose for each key frame.
  [[nodiscard]] const bayes::PoseGraph& graph() const { return graph_; }

 private:
  [[nodiscard]] Surfels gather(std::size_t first, std::size_t end, const Pose& frame_from_world = {}) const;
  [[nodiscard]] std::optional<std::size_t> loop_candidate(const std::vector<double>& distances) const;
  [[nodiscard]] std::optional<bayes::PoseGraph::Edge> match_loop(std::size_t old, double distance) const;
  bool close_loop();

  std::vector<KeyFrame> frames_;
  bayes::PoseGraph graph_;
  SurfaceMap recent_;
  Pose last_pose_;  ///< of the scan that was matched last, and its odometry
  Pose last_odometry_;
  double since_attempt_ = 0;
};

}  // namespace driftlab::laser
