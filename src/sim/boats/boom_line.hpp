#pragma once

// A floating boom between two boats, as a chain of masses on springs that pull but do not push.

#include <vector>

#include "driftlab/core/geometry.hpp"

namespace driftlab::sim {

class BoomLine {
 public:
  static constexpr double kPiece = 1.5;  ///< m

  /// It is all on its reel, at the far end, which lets out `length` at the most.
  BoomLine(Vec2 near_end, Vec2 far_end, double length) : length_(length), nodes_{near_end, far_end}, velocities_(2) {}

  /// The ends are where the boats are.
  void step(Vec2 near_end, Vec2 far_end, Vec2 water, double duration);
  void lock_reel(bool locked) { locked_ = locked; }

  [[nodiscard]] const std::vector<Vec2>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Vec2>& velocities() const { return velocities_; }
  [[nodiscard]] double paid_out() const { return kPiece * static_cast<double>(nodes_.size() - 2) + last_piece_; }
  /// N, on the boat at each end.
  [[nodiscard]] Vec2 near_pull() const { return near_pull_; }
  [[nodiscard]] Vec2 far_pull() const { return far_pull_; }

 private:
  void unreel();

  double length_;
  double last_piece_ = 1;  ///< m
  bool locked_ = false;
  std::vector<Vec2> nodes_;
  std::vector<Vec2> velocities_;
  Vec2 near_pull_;
  Vec2 far_pull_;
};

}  // namespace driftlab::sim
