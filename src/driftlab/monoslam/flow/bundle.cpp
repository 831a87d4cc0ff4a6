#include "driftlab/monoslam/flow/bundle.hpp"

#include <Eigen/Cholesky>

#include "driftlab/monoslam/ekf/dense_products.hpp"

namespace driftlab::monoslam {
namespace {

/// Over the square of a point's prior inverse depth: the weight of that prior, and the damping of its steps. Depths and
/// shifts trade against each other, and undamped steps along that valley overshoot.
constexpr double kPriorWeight = 0.01;
constexpr double kDepthDamping = 2;
constexpr double kShiftDamping = 1000;  ///< times that square
/// The share of a point's information that pulls it back from beyond infinity. To forbid it there would bias the turns.
constexpr double kBeyondInfinity = 0.01;

using ByView = Eigen::Matrix<double, 2, 6>;

/// The normal equations of the free views: each has a shift, then a turn in the world's axes.
struct ViewEquations {
  Eigen::MatrixXd normal;  ///< its lower triangle
  Eigen::VectorXd right;
  double cost = 0;
};

/// One point's row of the normal equations.
struct DepthEquation {
  double own = 0;
  double right = 0;
  Eigen::VectorXd with_views;
};

DepthEquation linearise(const Bundle& bundle, const std::vector<Matrix3d>& rotations, const BundlePoint& point,
                        std::size_t first_free, double width, ViewEquations& views) {
  DepthEquation depth{0, 0, Eigen::VectorXd::Zero(views.right.size())};
  const std::size_t anchor = point.seen[0].view;
  const Vector3d ray = rotations[anchor] * point.seen[0].ray();
  for (std::size_t i = 1; i < point.seen.size(); ++i) {
    const BundleObservation& seen = point.seen[i];
    const Vector3d baseline =
        bundle.views[anchor].world_from_camera.position - bundle.views[seen.view].world_from_camera.position;
    const Vector3d way = ray + point.inverse_depth * baseline;
    const Vector3d local = rotations[seen.view].transpose() * way;
    if (local.z() < 0.05) {
      views.cost += 8 * square(width);
      continue;
    }
    const Vector2d flat = local.head<2>() / local.z();
    const Vector2d residual = seen.scale * (Vector2d(seen.flat.x, seen.flat.y) - flat);
    const double excess = residual.squaredNorm() / square(width);
    const double weight = 1 / (1 + excess);  // Cauchy's
    views.cost += square(width) * std::log1p(excess);

    models::Camera::Jacobian lens;
    lens << 1, 0, -flat.x(), 0, 1, -flat.y();
    const models::Camera::Jacobian by_way = lens * rotations[seen.view].transpose() * (seen.scale / local.z());
    const Vector2d by_depth = by_way * baseline;
    depth.own += weight * by_depth.squaredNorm();
    depth.right += weight * by_depth.dot(residual);
    if (seen.view < first_free) continue;
    const auto add = [&](std::size_t view, const ByView& jacobian) {
      const auto at = static_cast<Eigen::Index>(6 * (view - first_free));
      const Eigen::Matrix<double, 6, 2> weighted = weight * jacobian.transpose();
      views.normal.block<6, 6>(at, at) += weighted.lazyProduct(jacobian);
      views.right.segment<6>(at) += weighted * residual;
      depth.with_views.segment<6>(at) += weighted * by_depth;
      return at;
    };
    ByView by_view;
    by_view << -point.inverse_depth * by_way, by_way * cross_matrix(way);
    const Eigen::Index row = add(seen.view, by_view);
    if (anchor < first_free) continue;
    ByView by_anchor;
    by_anchor << point.inverse_depth * by_way, -by_way * cross_matrix(ray);
    views.normal.block<6, 6>(row, add(anchor, by_anchor)) += (weight * by_view.transpose()).lazyProduct(by_anchor);
  }
  return depth;
}

}  // namespace

BundleObservation Bundle::observe(std::size_t view, Vec2 pixel) const {
  const Vector3d ray = camera.ray(shutter.rolls() ? shutter.straightened(camera, views[view].spin, pixel) : pixel);
  models::Camera::Jacobian lens = camera.focal.x * models::Camera::Jacobian::Identity();
  static_cast<void>(camera.project(ray, &lens));
  return {view, pixel, {ray.x(), ray.y()}, std::sqrt(lens.leftCols<2>().determinant())};
}

void Bundle::observe_again(std::size_t first) {
  for (BundlePoint& point : points) {
    for (BundleObservation& seen : point.seen) {
      if (seen.view >= first) seen = observe(seen.view, seen.pixel);
    }
  }
}

Bundle Bundle::tail(std::size_t first) const {
  Bundle part{camera, shutter, {views.begin() + static_cast<std::ptrdiff_t>(first), views.end()}};
  for (const BundlePoint& point : points) {
    BundlePoint copy = point;
    std::erase_if(copy.seen, [&](const BundleObservation& seen) { return seen.view < first; });
    if (copy.seen.size() < 2) continue;
    copy.inverse_depth /= std::max(towards(point, views[copy.seen[0].view].world_from_camera).z(), 0.1);
    for (BundleObservation& seen : copy.seen) seen.view -= first;
    part.points.push_back(std::move(copy));
  }
  return part;
}

Vector3d Bundle::towards(const BundlePoint& point, const Pose3& world_from_camera) const {
  const Pose3& anchor = views[point.seen[0].view].world_from_camera;
  return world_from_camera.rotation.conjugate() *
         (anchor.rotation * point.seen[0].ray() + point.inverse_depth * (anchor.position - world_from_camera.position));
}

double Bundle::error(const BundlePoint& point, const BundleObservation& observation) const {
  const Vector3d local = towards(point, views[observation.view].world_from_camera);
  if (!(local.z() > 0)) return HUGE_VAL;
  return observation.scale * (Vec2{local.x(), local.y()} * (1 / local.z()) - observation.flat).norm();
}

Bundle::Fit Bundle::adjust(std::size_t first_free, std::initializer_list<double> widths, Held held) {
  Fit fit{0, HUGE_VAL};
  for (const double width : widths) {
    if (!points.empty()) fit = step(first_free, width, held);
  }
  return fit;
}

Bundle::Fit Bundle::step(std::size_t first_free, double width, Held held) {
  const auto size = static_cast<Eigen::Index>(6 * (views.size() - first_free));
  std::vector<Matrix3d> rotations;
  rotations.reserve(views.size());
  for (const BundleView& view : views) rotations.push_back(view.world_from_camera.rotation.toRotationMatrix());
  ViewEquations all{Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
  std::vector<DepthEquation> depths;
  depths.reserve(points.size());
  for (BundlePoint& point : points) {
    DepthEquation& depth = depths.emplace_back(linearise(*this, rotations, point, first_free, width, all));
    point.information = depth.own;
    const double weight = kPriorWeight / square(point.prior);
    const double barrier = point.inverse_depth < 0 ? kBeyondInfinity * point.information : 0;
    depth.own += weight + barrier + (held == Held::kDepths ? 1e20 : kDepthDamping) / square(point.prior);
    depth.right += weight * (point.prior - point.inverse_depth) - barrier * point.inverse_depth;
    all.cost += weight * square(point.prior - point.inverse_depth) +
                square(width) * std::log1p(barrier * square(point.inverse_depth / width));
    for (Eigen::Index column = 0; column < size; ++column) {
      if (const double shared = depth.with_views[column]; shared != 0)
        add_multiple(&all.normal(column, column), &depth.with_views[column], -shared / depth.own, size - column);
    }
    all.right -= depth.with_views * (depth.right / depth.own);
  }
  const double shift_damping = held == Held::kShifts ? 1e20 : kShiftDamping * square(points.back().prior);
  for (Eigen::Index i = 0; i < size; ++i) all.normal(i, i) += i % 6 < 3 ? shift_damping : 1e-3;
  const Eigen::LLT<Eigen::MatrixXd> root(all.normal);
  const Eigen::VectorXd change = root.solve(all.right);
  if (root.info() != Eigen::Success || !change.allFinite()) return {all.cost, HUGE_VAL};

  for (std::size_t view = first_free; view < views.size(); ++view) {
    const auto own = change.segment<6>(static_cast<Eigen::Index>(6 * (view - first_free)));
    Pose3& pose = views[view].world_from_camera;
    pose = {(rotation_by(own.tail<3>()) * pose.rotation).normalized(), pose.position + own.head<3>()};
  }
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i].inverse_depth += (depths[i].right - depths[i].with_views.dot(change)) / depths[i].own;
  if (size == 0) return {all.cost};
  const Matrix3d last = root.matrixLLT().bottomRightCorner<3, 3>().triangularView<Eigen::Lower>();
  return {all.cost, last.inverse().norm()};
}

}  // namespace driftlab::monoslam
