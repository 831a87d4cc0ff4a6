#include "driftlab/laser/scan_matcher.hpp"

#include <Eigen/Core>
#include <Eigen/LU>

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

double score_of(const models::RangeMap& map, std::span<const Vec2> points, const Pose& pose, double width) {
  const models::Placement place(pose);
  double sum = 0;
  for (const Vec2 point : points) sum += std::exp(-square(map.distance(place.point(point)) / width) / 2);
  return points.empty() ? 0 : sum / static_cast<double>(points.size());
}

}  // namespace

ScanMatch match_scan(const models::RangeMap& map, std::span<const Vec2> points, const Pose& guess, double width,
                     int most_steps) {
  ScanMatch match{{guess}, {score_of(map, points, guess, width)}};
  double damping = 0.01;
  for (int step = 0; step < most_steps && !match.converged; ++step) {
    const Pose pose = match.poses.back();
    const models::Placement place(pose);
    Eigen::Matrix3d curvature = Eigen::Matrix3d::Zero();
    Eigen::Vector3d derivative = Eigen::Vector3d::Zero();
    for (const Vec2 point : points) {
      const double distance = map.distance(place.point(point));
      const Vec2 away = map.distance_gradient(place.point(point));
      const Eigen::Vector3d jacobian(away.x, away.y, away.dot(place.direction(point).left()));
      const double weight = std::exp(-square(distance / width) / 2);
      curvature += weight * jacobian * jacobian.transpose();
      derivative += weight * distance * jacobian;
    }
    match.converged = true;
    for (int attempt = 0; attempt < 5; ++attempt, damping *= 10) {
      const Eigen::Vector3d change = -(curvature + damping * Eigen::Matrix3d::Identity()).inverse() * derivative;
      const Pose next{pose.position + Vec2{change.x(), change.y()}, pose.heading + change.z()};
      const double score = score_of(map, points, next, width);
      if (!(score > match.scores.back())) continue;
      match.poses.push_back(next);
      match.scores.push_back(score);
      match.converged = change.norm() < 1e-3;
      damping = std::max(damping / 10, 0.01);
      break;
    }
  }
  return match;
}

double scan_overlap(const models::Scan& before, const models::Scan& scan, const Pose& step) {
  const std::vector<Vec2> earlier = before.end_points();
  const std::vector<Vec2> later = scan.end_points();
  double visible = 0;
  double seen = 0;
  for (const std::size_t i : spread_indices(later.size(), 60)) {
    const Vec2 point = step * later[i];
    const Vec2 way = point - before.origin;
    const double range = way.norm();
    const auto towards = [&](const models::Scan::Beam& beam) { return beam.direction.dot(way) > 0.995 * range; };
    if (range > before.max_range || std::none_of(before.beams.begin(), before.beams.end(), towards)) continue;
    const auto near = [&](Vec2 other) { return (other - point).dot(other - point) < square(0.1 + 0.08 * range); };
    visible += 1;
    seen += std::any_of(earlier.begin(), earlier.end(), near) ? 1 : 0;
  }
  return seen / std::max(visible, 1.0);
}

}  // namespace driftlab::laser
