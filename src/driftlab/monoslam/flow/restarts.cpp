#include "driftlab/monoslam/flow/restarts.hpp"

#include "driftlab/core/statistics.hpp"

namespace driftlab::monoslam {
namespace {

double median_inverse_depth(const Bundle& bundle) {
  std::vector<double> inverse_depths;
  inverse_depths.reserve(bundle.points.size());
  for (const BundlePoint& point : bundle.points) inverse_depths.push_back(point.inverse_depth);
  return quantile(inverse_depths, 0.5);
}

/// Each sideways shift becomes `kept` times itself, and that of a camera which swings at `arm` times the usual depth
/// from a pivot. The turn changes so that what lies at that depth moves in the image as before.
Bundle with_other_shifts(Bundle bundle, double inverse_depth, double kept, double arm) {
  const std::vector<BundleView> before = bundle.views;
  const Vector3d ahead = Vector3d::UnitZ();
  for (std::size_t k = 1; k < before.size(); ++k) {
    const Pose3 step = before[k - 1].world_from_camera.inverse() * before[k].world_from_camera;
    const Vector3d sideways = (step.position - step.position.z() * ahead) * inverse_depth;
    const Vector3d change = (kept - 1) * sideways + arm * (turn_of(step.rotation).cross(ahead) + sideways);
    bundle.views[k].world_from_camera =
        bundle.views[k - 1].world_from_camera *
        Pose3{rotation_by(change.cross(ahead)) * step.rotation, step.position + change / inverse_depth};
  }
  for (BundlePoint& point : bundle.points) point.inverse_depth = inverse_depth;
  bundle.adjust(bundle.views.size(), {10, 5});
  return bundle;
}

/// Before a wall, a shift with a turn against it looks like a drive at a slanted one. With every point at one depth,
/// only the first of the two can fit.
Bundle before_a_wall(Bundle bundle, double inverse_depth) {
  for (BundlePoint& point : bundle.points) point.inverse_depth = inverse_depth;
  bundle.adjust(1, {30, 20, 10, 5}, Bundle::Held::kDepths);
  return bundle;
}

}  // namespace

Bundle::Fit try_each_direction(Bundle& bundle, std::size_t first) {
  const Pose3 before = bundle.views[first - 1].world_from_camera;
  Bundle turned = bundle;
  for (std::size_t k = first; k < turned.views.size(); ++k)
    turned.views[k].world_from_camera.position = before.position;
  turned.adjust(first, {20, 10, 5, 3}, Bundle::Held::kShifts);
  for (BundlePoint& point : turned.points) point.inverse_depth = point.prior;
  const auto settle = [&](Bundle& each) { return each.adjust(first, {3, 3, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1}); };
  Bundle::Fit best = settle(bundle);
  for (int way = 0; way < 6; ++way) {
    Bundle other = turned;
    const Vector3d shift =
        before.rotation * Vector3d::Unit(way % 3) * (way < 3 ? 0.05 : -0.05) / other.points.back().prior;
    for (std::size_t k = first; k < other.views.size(); ++k)
      other.views[k].world_from_camera.position += static_cast<double>(k + 1 - first) * shift;
    other.adjust(other.views.size(), {10});
    if (const Bundle::Fit fit = settle(other); fit.cost < best.cost) {
      best = fit;
      bundle = std::move(other);
    }
  }
  return best;
}

std::optional<std::vector<BundleView>> better_reversed(Bundle bundle, bool or_wall) {
  const auto settle = [](Bundle& each) { return each.adjust(1, {3, 2, 2, 1, 1, 1, 1, 1}).cost; };
  if (bundle.points.empty()) return std::nullopt;
  const double usual = bundle.points.back().prior;
  for (BundlePoint& point : bundle.points) point.prior = usual;
  // Each with the handicap on its cost. In a turn on the spot any solution fits about as well as the wall.
  std::vector<std::pair<Bundle, double>> starts{{with_other_shifts(bundle, usual, -1, 0), 1},
                                                {with_other_shifts(bundle, usual, 0, 0.1), 1}};
  if (or_wall) starts.emplace_back(before_a_wall(bundle, usual), 1.25);
  double least = settle(bundle);
  std::optional<std::vector<BundleView>> best;
  for (auto& [other, handicap] : starts) {
    const double cost = handicap * settle(other);
    const double scale = median_inverse_depth(other) / usual;
    double apart = 0;
    for (std::size_t k = 0; k < other.views.size(); ++k)
      apart = std::max(
          apart, other.views[k].world_from_camera.rotation.angularDistance(bundle.views[k].world_from_camera.rotation));
    if (!(cost < least && scale > 0 && apart > 0.7 * kDegree)) continue;
    least = cost;
    const Vector3d origin = other.views[0].world_from_camera.position;
    for (BundleView& view : other.views)
      view.world_from_camera.position = origin + (view.world_from_camera.position - origin) * scale;
    best = other.views;
  }
  return best;
}

}  // namespace driftlab::monoslam
