#pragma once

#include "driftlab/monoslam/tracker.hpp"

namespace driftlab::monoslam {

/// With no target, an EKF that first guesses the scene's depth three times too large or small never recovers. So
/// several trackers begin, each with another hypothesis of that depth. Once the camera has moved for some seconds, only
/// the one that has predicted its matches best goes on. With a target, or with depths from the optical flow, there is
/// just one.
class TrackerBank {
 public:
  /// The arguments are a Tracker's.
  TrackerBank(const models::Rig& rig, const TrackerOptions& options, Start start, const ByteImage& image,
              const FlowStep* flow = nullptr);
  void track(const ByteImage& image, double duration, std::span<const models::ImuStep> steps,
             const FlowStep* flow = nullptr);

  /// A hypothesis keeps its index, and is empty once it has been dropped.
  [[nodiscard]] const std::vector<std::optional<Tracker>>& hypotheses() const { return hypotheses_; }
  [[nodiscard]] std::size_t best_index() const { return best_; }
  [[nodiscard]] const Tracker& best() const { return hypotheses_[best_].value(); }

 private:
  std::vector<std::optional<Tracker>> hypotheses_;
  std::size_t best_ = 0;
  double moved_for_ = 0;  ///< s
};

}  // namespace driftlab::monoslam
