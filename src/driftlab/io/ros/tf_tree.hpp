#pragma once

#include "driftlab/io/ros/bag_contents.hpp"

namespace driftlab::io {

/// The links between a robot's frames, from /tf and /tf_static.
class TfTree {
 public:
  struct Step {
    const PoseSeries* link = nullptr;
    bool downwards = true;  ///< from the link's parent to its child
  };
  using Route = std::vector<Step>;

  /// `poses` has to outlive it.
  explicit TfTree(const std::vector<PoseSeries>& poses);

  [[nodiscard]] const std::vector<const PoseSeries*>& links() const { return links_; }
  [[nodiscard]] bool has_frame(const std::string& frame) const;
  /// The shortest, if there is any. From a frame to itself it is empty.
  [[nodiscard]] std::optional<Route> route(const std::string& from, const std::string& to) const;

 private:
  std::vector<const PoseSeries*> links_;
};

bool is_static(const PoseSeries& link);

/// The route's last frame in its first. Each link is interpolated, and held beyond its ends. Of a static link, as in
/// tf2, the last value counts.
Pose3 pose_along(const TfTree::Route& route, double stamp);

/// The same at each stamp of the link that changes most often. The route must not be empty.
PoseSeries series_along(const TfTree::Route& route);

}  // namespace driftlab::io
