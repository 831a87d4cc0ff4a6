#include "driftlab/laser/slam/icp.hpp"

#include <Eigen/LU>

namespace driftlab::laser {
namespace {

/// m: of a return, and of one that still counts as lying on its surface.
constexpr double kReturnDeviation = 0.03;
constexpr double kOnSurface = 0.08;
/// Neighbouring returns share their errors, so a scan is worth at most so many independent ones.
constexpr double kIndependentReturns = 50;

struct NormalEquations {
  Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  Eigen::Matrix2d agreed = Eigen::Matrix2d::Zero();  ///< the scan's normals times the map's
  double on_surface = 0;
};

NormalEquations linearise(const SurfaceMap& map, const Surfels& scan, const Pose& pose, double kernel) {
  const models::Placement place(pose);
  const double worth = std::min(kIndependentReturns / static_cast<double>(scan.size()), 1.0) / square(kReturnDeviation);
  NormalEquations sums;
  for (const Surfel& local : scan) {
    const Surfel point = local.placed(place);
    const auto [distance, normal, found] = map.contact(point);
    if (!found) continue;
    sums.on_surface += std::abs(distance) < kOnSurface ? 1 : 0;
    // Geman and McClure's kernel.
    const double weight = worth * point.weight / square(1 + square(distance / kernel));
    const Eigen::Vector3d jacobian(normal.x, normal.y, normal.dot((point.position() - pose.position).left()));
    sums.hessian += weight * jacobian * jacobian.transpose();
    sums.gradient += weight * distance * jacobian;
    sums.agreed += weight * jacobian.head<2>() * Eigen::RowVector2d(point.normal_x, point.normal_y);
  }
  return sums;
}

/// Noise in the normals of a corridor's walls looks like information along it. But the scan's noise is not the map's,
/// so the product of the two normals shows what is real. A direction with next to none of that is taken out.
void drop_degenerate_direction(NormalEquations& sums) {
  const Eigen::Matrix2d& agreed = sums.agreed;
  const Vec2 weakest =
      unit_vector(Angle(std::atan2(agreed(0, 1) + agreed(1, 0), agreed(0, 0) - agreed(1, 1)) / 2)).left();
  const Eigen::Vector3d along(weakest.x, weakest.y, 0);
  if (along.head<2>().dot(agreed * along.head<2>()) > 0.008 * agreed.trace()) return;
  const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - along * along.transpose();
  sums.hessian = across * sums.hessian * across;
  sums.gradient = across * sums.gradient;
}

}  // namespace

IcpResult align(const SurfaceMap& map, const Surfels& scan, const Pose& guess, const PosePrior& prior, int most_steps) {
  constexpr double kNarrowest = 0.08;
  IcpResult result{guess};
  for (int left = most_steps - 1, wide = left / 4; left >= 0 && !scan.empty(); --left, --wide) {
    Pose& pose = result.pose;
    NormalEquations sums = linearise(map, scan, pose, kNarrowest * (1 + std::max(wide, 0)));
    drop_degenerate_direction(sums);
    result.information = sums.hessian;
    result.overlap = sums.on_surface / static_cast<double>(scan.size());
    const Vec2 moved = pose.position - prior.mean.position;
    sums.hessian.diagonal() += prior.information();
    sums.gradient +=
        prior.information().cwiseProduct(Eigen::Vector3d(moved.x, moved.y, pose.heading - prior.mean.heading));
    const Eigen::Vector3d step = -(sums.hessian.inverse() * sums.gradient);
    pose = {pose.position + Vec2{step.x(), step.y()}, pose.heading + step.z()};
    if (wide <= 0 && step.head<2>().norm() + 3 * std::abs(step.z()) < 0.001) break;
  }
  return result;
}

}  // namespace driftlab::laser
