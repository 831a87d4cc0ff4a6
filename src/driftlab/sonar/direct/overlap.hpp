#pragma once

// The correlation of two bands at one motion, tile by tile, and Newton's way up to its peak. Speckle is independent
// from tile to tile, so the tiles' disagreement says how sure any sum over them is.

#include <vector>

#include "driftlab/core/pose_estimate.hpp"
#include "driftlab/sonar/direct/pyramid.hpp"

namespace driftlab::sonar {

/// `later` as it would look from where `earlier` was taken, in `earlier`'s cells.
Image warped_band(const Band& later, const Pose& earlier_from_later, const ImagePlane& plane, int width, int height);

class Overlap {
 public:
  /// The bands have to outlive it.
  Overlap(const Band& earlier, const Band& later, const Pose& earlier_from_later);

  /// At the nearest peak. It has to be within about two cells.
  [[nodiscard]] Overlap climbed(int most_steps) const;

  [[nodiscard]] const Pose& motion() const { return motion_; }
  /// The sum of the products over the root of their number. By chance it is alike for every size of overlap.
  [[nodiscard]] double score() const { return product_ / std::sqrt(cells_ + 1); }
  /// Pearson's, from -1 to 1.
  [[nodiscard]] double correlation() const { return product_ / std::sqrt(energies_.x * energies_.y + 1e-9); }
  /// How many standard errors the correlation is above none. Each tile has one vote, so a few that agree strongly
  /// cannot make it large.
  [[nodiscard]] double significance() const;
  /// The same for its lead over another motion of the same bands: a paired test.
  [[nodiscard]] double lead_over(const Overlap& other) const;
  /// Of the smaller band.
  [[nodiscard]] double share() const { return cells_ / std::min(earlier_->area, later_->area); }

  /// Of the motion at a peak, from the tiles' disagreement (the sandwich estimator).
  [[nodiscard]] Eigen::Matrix3d covariance() const;
  /// The change of x, y and heading, a cell long, that the peak resists least.
  [[nodiscard]] Eigen::Vector3d weakest_direction() const;
  /// After such a change, which turns about the middle of the overlap.
  [[nodiscard]] Overlap moved(const Eigen::Vector3d& change) const;
  /// How far the overlap's cells are from where another motion puts them, as a root mean square, in cells.
  [[nodiscard]] double distance_to(const Pose& other) const;
  /// From a change, as `moved` takes it, to that of the motion's own x, y and heading.
  [[nodiscard]] Eigen::Matrix3d motion_by_change() const;

 private:
  struct Tile {
    Vec2 centre;  ///< in the plane
    double cells = 0;
    double product = 0;
    Vec2 energies;
    Vec2 gradient;  ///< of the product, per cell to the right and up
    Covariance2 curvature;
  };

  static Tile sum_tile(const Image& a, const Image& b, int left, int top);
  void sum_derivatives();
  /// The curvature, kept from falling to nothing in any direction.
  [[nodiscard]] Eigen::Matrix3d firm_curvature(double least_share) const;

  const Band* earlier_;
  const Band* later_;
  Pose motion_;
  std::vector<Tile> tiles_;
  double cells_ = 0;
  double product_ = 0;
  Vec2 energies_;
  /// Changes are counted in cells: along x, along y, and of the turn at `radius_` from `middle_`.
  Vec2 middle_;
  double radius_ = 1;
  Eigen::Vector3d gradient_ = Eigen::Vector3d::Zero();
  Eigen::Matrix3d curvature_ = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d scatter_ = Eigen::Matrix3d::Zero();
};

}  // namespace driftlab::sonar
