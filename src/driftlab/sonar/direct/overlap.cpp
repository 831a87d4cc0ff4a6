#include "driftlab/sonar/direct/overlap.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "driftlab/core/simd.hpp"

namespace driftlab::sonar {
namespace {

constexpr int kOverlapTile = 8;

/// The values of x from `span.x` to `span.y` are narrowed to those for which start + x * step is from 0 to `last`.
Vec2 narrowed(Vec2 span, double start, double step, double last) {
  if (std::abs(step) < 1e-9) return start >= 0 && start < last ? span : Vec2{1, 0};
  const auto [low, high] = std::minmax({-start / step, (last - start) / step});
  return {std::max(span.x, low), std::min(span.y, high)};
}

Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes_of(const Eigen::Matrix3d& symmetric) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(symmetric);
  return solver;
}

}  // namespace

Image warped_band(const Band& later, const Pose& earlier_from_later, const ImagePlane& plane, int width, int height) {
  const Pose back = earlier_from_later.inverse();
  const auto source = [&](Vec2 pixel) { return later.plane.to_pixel(back * plane.from_pixel(pixel)); };
  const Vec2 margin{0.002, 0.002};  // for the rounding of floats
  const Vec2 corner = source({0, 0});
  const Vec2 right = source({1, 0}) - corner;
  const Vec2 down = source({0, 1}) - corner;
  const Image& from = later.values;
  Image result(width, height);
  for (int y = 0; y < height; ++y) {
    const Vec2 start = corner + down * y;
    Vec2 span = narrowed({0, width - 1.0}, start.x - margin.x, right.x, from.width - 1 - 2 * margin.x);
    span = narrowed(span, start.y - margin.y, right.y, from.height - 1 - 2 * margin.y);
    if (!(span.x <= span.y)) continue;
    for (int x = static_cast<int>(std::ceil(span.x)); x <= static_cast<int>(span.y); ++x) {
      const Vec2 at = start + right * x;
      const int column = static_cast<int>(at.x);
      const int row = static_cast<int>(at.y);
      const float* upper = &from.at(column, row);
      const float* lower = upper + from.width;
      if (*upper == 0) continue;
      const auto below = static_cast<float>(at.y - row);
      const float left = upper[0] + below * (lower[0] - upper[0]);
      result.at(x, y) = left + static_cast<float>(at.x - column) * (upper[1] + below * (lower[1] - upper[1]) - left);
    }
  }
  return result;
}

/// The curvature multiplies one image's gradients by the other's. Squaring either's would add its speckle, and Newton's
/// steps would then fall far short.
Overlap::Tile Overlap::sum_tile(const Image& a, const Image& b, int left, int top) {
  using simd::load;
  const simd::Floats zero = simd::all(0);
  std::array sums{zero, zero, zero, zero, zero, zero, zero, zero, zero};
  const int width = a.width;
  const int lanes = simd::kLanes;
  for (int y = top; y < std::min(top + kOverlapTile, a.height - 1); ++y) {
    for (int x = left; x < left + kOverlapTile && x + lanes < width; x += lanes) {
      if (simd::hn::AllTrue(simd::kFloats, load(&a.at(x, y)) * load(&b.at(x, y)) == zero)) continue;
      const auto around = [&](const float* at) {
        return std::array{load(at), load(at - 1), load(at + 1), load(at - width), load(at + width)};
      };
      const auto [p, p_left, p_right, p_up, p_down] = around(&a.at(x, y));
      const auto [q, q_left, q_right, q_up, q_down] = around(&b.at(x, y));
      // The edge of what is seen must not count as a gradient.
      const auto outside =
          simd::hn::Or(p_left * p_right * p_up * p_down == zero, q_left * q_right * q_up * q_down == zero);
      const auto add = [&](std::size_t sum, simd::Floats term) {
        sums[sum] += simd::hn::IfThenZeroElse(outside, term);
      };
      add(0, simd::all(1));
      add(1, p * q);
      add(2, p * p);
      add(3, q * q);
      add(4, (p_right - p_left) * q - (q_right - q_left) * p);
      add(5, (p_up - p_down) * q - (q_up - q_down) * p);
      add(6, (p_right - p_left) * (q_right - q_left));
      add(7, (p_right - p_left) * (q_up - q_down) + (p_up - p_down) * (q_right - q_left));
      add(8, (p_up - p_down) * (q_up - q_down));
    }
  }
  const auto total = [&](std::size_t sum) { return simd::sum(sums[sum]); };
  if (total(0) == 0) return {};
  return {.cells = total(0),
          .product = total(1),
          .energies = {total(2), total(3)},
          .gradient = Vec2{total(4), total(5)} * 0.25,
          .curvature = {total(6) / 4, total(7) / 8, total(8) / 4}};
}

Overlap::Overlap(const Band& earlier, const Band& later, const Pose& earlier_from_later)
    : earlier_(&earlier), later_(&later), motion_(earlier_from_later) {
  const Image& fixed = earlier.values;
  const Image moving = warped_band(later, motion_, earlier.plane, fixed.width, fixed.height);
  Vec2 sum;
  for (int top = 1; top < fixed.height - 1; top += kOverlapTile) {
    for (int left = 1; left < fixed.width - 1; left += kOverlapTile) {
      Tile& tile = tiles_.emplace_back(sum_tile(fixed, moving, left, top));
      tile.centre = earlier.plane.from_pixel({left + (kOverlapTile - 1) / 2.0, top + (kOverlapTile - 1) / 2.0});
      cells_ += tile.cells;
      product_ += tile.product;
      energies_ = energies_ + tile.energies;
      sum = sum + tile.centre * tile.cells;
    }
  }
  middle_ = cells_ > 0 ? sum * (1 / cells_) : earlier.centroid;
  sum_derivatives();
}

void Overlap::sum_derivatives() {
  double squares = 0;
  for (const Tile& tile : tiles_) squares += tile.cells * (tile.centre - middle_).dot(tile.centre - middle_);
  radius_ = std::max(std::sqrt(squares / (cells_ + 1)), kOverlapTile * earlier_->cell());
  for (const Tile& tile : tiles_) {
    if (tile.cells == 0) continue;
    const Vec2 swing = (tile.centre - middle_).left() * (1 / radius_);
    Eigen::Matrix<double, 2, 3> jacobian;
    jacobian << 1, 0, swing.x, 0, 1, swing.y;
    const auto [xx, xy, yy] = tile.curvature;
    curvature_ += jacobian.transpose() * (Eigen::Matrix2d() << xx, xy, xy, yy).finished() * jacobian;
    const Eigen::Vector3d vote = jacobian.transpose() * Eigen::Vector2d(tile.gradient.x, tile.gradient.y);
    gradient_ += vote;
    scatter_ += vote * vote.transpose();
  }
}

Eigen::Matrix3d Overlap::firm_curvature(double least_share) const {
  const auto axes = axes_of(curvature_);
  const double least = least_share * axes.eigenvalues().cwiseAbs().maxCoeff() + 1e-9;
  return axes.eigenvectors() * axes.eigenvalues().cwiseMax(least).asDiagonal() * axes.eigenvectors().transpose();
}

Overlap Overlap::moved(const Eigen::Vector3d& change) const {
  const Eigen::Vector3d length = change * earlier_->cell();
  const Pose about_middle =
      Pose{middle_ + Vec2{length.x(), length.y()}, Angle(length.z() / radius_)} * Pose{middle_ * -1, {}};
  return {*earlier_, *later_, about_middle * motion_};
}

Overlap Overlap::climbed(int most_steps) const {
  Overlap best = *this;
  double longest = 1;
  for (int step = 0; step < most_steps; ++step) {
    Eigen::Vector3d change = best.firm_curvature(0.05).inverse() * best.gradient_;
    const double length = std::min(change.norm(), longest);
    if (!(length > 0.02)) break;
    Overlap next = best.moved(change * (length / change.norm()));
    // Near the peak the gradient is the better guide: interpolation makes the sum itself favour whole cells.
    if (next.product_ > best.product_ || length < 0.3) {
      best = std::move(next);
      if (length < 0.1) break;
    } else {
      longest = length / 2;
    }
  }
  return best;
}

double Overlap::significance() const {
  double squares = 1e-9;
  for (const Tile& tile : tiles_) squares += square(tile.product);
  return product_ / std::sqrt(squares);
}

double Overlap::lead_over(const Overlap& other) const {
  double sum = 0;
  double squares = 1e-9;
  for (std::size_t i = 0; i < tiles_.size(); ++i) {
    // Where only one of the two overlaps, the other has said nothing against it.
    if (std::min(tiles_[i].cells, other.tiles_[i].cells) < 0.7 * std::max(tiles_[i].cells, other.tiles_[i].cells))
      continue;
    sum += tiles_[i].product - other.tiles_[i].product;
    squares += square(tiles_[i].product - other.tiles_[i].product);
  }
  return sum / std::sqrt(squares);
}

Eigen::Matrix3d Overlap::motion_by_change() const {
  const Vec2 swing = (motion_.position - middle_).left() * (1 / radius_);
  return earlier_->cell() * (Eigen::Matrix3d() << 1, 0, swing.x, 0, 1, swing.y, 0, 0, 1 / radius_).finished();
}

Eigen::Matrix3d Overlap::covariance() const {
  const Eigen::Matrix3d inverse = firm_curvature(0.002).inverse();
  // Interpolation is good to about a thirtieth of a cell.
  const Eigen::Matrix3d of_change = inverse * scatter_ * inverse + square(0.03) * Eigen::Matrix3d::Identity();
  return motion_by_change() * of_change * motion_by_change().transpose();
}

Eigen::Vector3d Overlap::weakest_direction() const {
  return axes_of(curvature_).eigenvectors().col(0);
}

double Overlap::distance_to(const Pose& other) const {
  const Pose apart = other * motion_.inverse();
  return std::hypot((apart * middle_ - middle_).norm(), apart.heading.radians() * radius_) / earlier_->cell();
}

}  // namespace driftlab::sonar
