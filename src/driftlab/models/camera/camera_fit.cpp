#include "driftlab/models/camera/camera_fit.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SVD>
#include <functional>

namespace driftlab::models {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Residuals = std::function<VectorXd(const VectorXd&)>;

struct Minimum {
  VectorXd at;
  MatrixXd curvature;  ///< Jᵀ J
  double rms = 0;      ///< of a pair of residuals
};

/// Levenberg and Marquardt's method, with Jacobians by differences.
Minimum minimise(const Residuals& residuals, VectorXd at, int rounds) {
  VectorXd left = residuals(at);
  MatrixXd curvature;
  double damping = 1e-4;
  for (bool falling = true; falling && rounds-- > 0;) {
    MatrixXd jacobian(left.size(), at.size());
    for (Eigen::Index i = 0; i < at.size(); ++i)
      jacobian.col(i) = (residuals(at + 1e-7 * VectorXd::Unit(at.size(), i)) - left) * 1e7;
    curvature = jacobian.transpose() * jacobian;
    falling = false;
    for (int attempt = 0; attempt < 8; ++attempt, damping *= 10) {
      MatrixXd damped = curvature;
      damped.diagonal() += damping * curvature.diagonal() + VectorXd::Constant(at.size(), 1e-9);
      const VectorXd next = at - damped.llt().solve(jacobian.transpose() * left);
      const VectorXd next_left = residuals(next);
      if (!(next_left.squaredNorm() < left.squaredNorm())) continue;
      falling = next_left.squaredNorm() < (1 - 1e-7) * left.squaredNorm();
      at = next;
      left = next_left;
      damping /= 10;
      break;
    }
  }
  return {at, curvature, std::sqrt(2 * left.squaredNorm() / static_cast<double>(left.size()))};
}

Pose3 moved(const Pose3& pose, const VectorXd& steps, Eigen::Index first) {
  return {rotation_by(steps.segment<3>(first + 3)) * pose.rotation, pose.position + steps.segment<3>(first)};
}

VectorXd reprojection_errors(const Camera& camera, const CameraView& view, const Pose3& world_from_camera) {
  const Pose3 camera_from_world = world_from_camera.inverse();
  VectorXd all(2 * view.size());
  Eigen::Index row = 0;
  for (const auto& [point, pixel] : view) {
    const Vec2 residual = camera.project(camera_from_world * point).value_or(Vec2{1e4, 1e4}) - pixel;
    all[row++] = residual.x;
    all[row++] = residual.y;
  }
  return all;
}

/// From the homography between the plane and the rays, whose columns are two axes and the origin, scaled.
Pose3 rough_pose(const Camera& camera, const CameraView& view) {
  Vector3d middle = Vector3d::Zero();
  for (const Correspondence& match : view) middle += match.point / static_cast<double>(view.size());
  MatrixXd rows(2 * view.size(), 8);
  VectorXd sides(rows.rows());
  Eigen::Index row = 0;
  for (const auto& [point, pixel] : view) {
    const Vector3d p = point - middle;
    const Vector3d ray = camera.ray(pixel);
    rows.row(row) << p.x(), p.y(), 1, 0, 0, 0, -ray.x() * p.x(), -ray.x() * p.y();
    rows.row(row + 1) << 0, 0, 0, p.x(), p.y(), 1, -ray.y() * p.x(), -ray.y() * p.y();
    sides.segment<2>(row) = ray.head<2>();
    row += 2;
  }
  const MatrixXd normal = rows.transpose() * rows;
  const VectorXd h = normal.llt().solve(rows.transpose() * sides);
  const Vector3d x(h[0], h[3], h[6]);
  const Vector3d y(h[1], h[4], h[7]);
  const Vector3d z = x.cross(y).normalized();
  Matrix3d axes;
  axes << x.normalized(), z.cross(x.normalized()), z;
  const Vector3d to_middle = Vector3d(h[2], h[5], 1) / std::sqrt(x.norm() * y.norm());
  return Pose3{Quaterniond(axes), to_middle - axes * middle}.inverse();
}

}  // namespace

PoseFit refine_pose(const Camera& camera, const CameraView& view, const Pose3& guess) {
  const Minimum best =
      minimise([&](const VectorXd& steps) { return reprojection_errors(camera, view, moved(guess, steps, 0)); },
               VectorXd::Zero(6), 20);
  return {moved(guess, best.at, 0), best.rms};
}

PoseFit pose_from_plane(const Camera& camera, const CameraView& view) {
  return refine_pose(camera, view, rough_pose(camera, view));
}

CameraCalibration calibrate(int width, int height, const std::vector<CameraView>& views) {
  constexpr int kOwn = 8;
  const double unit = width;
  const auto camera_of = [&](const VectorXd& x) {
    return Camera{width, height, Vec2{x[0], x[1]} * unit, Vec2{x[2], x[3]} * unit, 0, {x[4], x[5], x[6], x[7], 0}};
  };

  // The start is the plain pinhole that fits best, of a few.
  VectorXd start = VectorXd::Zero(kOwn + 6 * static_cast<Eigen::Index>(views.size()));
  std::vector<Pose3> poses;
  double least = HUGE_VAL;
  for (const double focal : {0.4, 0.6, 0.9, 1.4, 2.2, 3.5}) {
    VectorXd tried = start;
    tried.head<4>() << focal, focal, 0.5, 0.5 * height / unit;
    std::vector<Pose3> fitted;
    double cost = 0;
    for (const CameraView& view : views) {
      const PoseFit fit = pose_from_plane(camera_of(tried), view);
      fitted.push_back(fit.world_from_camera);
      cost += square(fit.rms);
    }
    if (!poses.empty() && !(cost < least)) continue;
    least = cost;
    start = tried;
    poses = fitted;
  }

  const auto pose_of = [&](const VectorXd& x, std::size_t i) {
    return moved(poses[i], x, kOwn + 6 * static_cast<Eigen::Index>(i));
  };
  const auto residuals = [&](const VectorXd& x) {
    VectorXd all;
    for (std::size_t i = 0; i < views.size(); ++i) {
      const VectorXd more = reprojection_errors(camera_of(x), views[i], pose_of(x, i));
      all.conservativeResize(all.size() + more.size());
      all.tail(more.size()) = more;
    }
    return all;
  };
  const Minimum best = minimise(residuals, start, 60);
  const VectorXd of_focal = best.curvature.llt().solve(VectorXd::Unit(start.size(), 0));
  CameraCalibration result{camera_of(best.at), {}, best.rms, unit * best.rms * std::sqrt(std::abs(of_focal[0]) / 2)};
  for (std::size_t i = 0; i < views.size(); ++i) result.world_from_camera.push_back(pose_of(best.at, i));
  return result;
}

PathAlignment align(const std::vector<Vector3d>& from, const std::vector<Vector3d>& to, bool with_scale) {
  const auto count = static_cast<double>(from.size());
  Vector3d from_mean = Vector3d::Zero();
  Vector3d to_mean = Vector3d::Zero();
  for (std::size_t i = 0; i < from.size(); ++i) {
    from_mean += from[i] / count;
    to_mean += to[i] / count;
  }
  Matrix3d shared = Matrix3d::Zero();
  double spread = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    shared += (to[i] - to_mean) * (from[i] - from_mean).transpose();
    spread += (from[i] - from_mean).squaredNorm();
  }
  const Eigen::JacobiSVD<Matrix3d> svd(shared, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Vector3d signs(1, 1, svd.matrixU().determinant() * svd.matrixV().determinant() < 0 ? -1 : 1);
  const Matrix3d rotation = svd.matrixU() * signs.asDiagonal() * svd.matrixV().transpose();
  const double scale = with_scale && spread > 0 ? (rotation.transpose() * shared).trace() / spread : 1;
  return {{Quaterniond(rotation), to_mean - scale * rotation * from_mean}, scale};
}

}  // namespace driftlab::models
