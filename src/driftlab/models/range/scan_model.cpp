#include "driftlab/models/range/scan_model.hpp"

namespace driftlab::models {

double ScanModel::log_likelihood(const Pose& pose, const Scan& scan) const {
  if (kind == ScanModelKind::kCorrelation)
    return static_cast<double>(scan.beams.size()) * std::log(std::max(correlation(pose, scan), 0.01));
  const Placement place(pose);
  const Vec2 sensor = place.point(scan.origin);
  double sum = 0;
  double product = 1;  // saves most of the logarithms
  for (const Scan::Beam& beam : scan.beams) {
    const Vec2 direction = place.direction(beam.direction);
    if (kind == ScanModelKind::kBeam) {
      product *=
          kLeastDensity + mixture.density({beam.range, map->cast(sensor, direction, scan.max_range), scan.max_range});
    } else if (scan.returned(beam)) {
      product *= kLeastDensity + mixture.field_density(map->distance(sensor + direction * beam.range), scan.max_range);
    }
    if (product < 1e-200 || product > 1e200) {
      sum += std::log(product);
      product = 1;
    }
  }
  return sum + std::log(product);
}

double ScanModel::correlation(const Pose& pose, const Scan& scan) const {
  const Placement place(pose);
  const Vec2 sensor = place.point(scan.origin);
  const double blur = std::max(mixture.hit_deviation, map->grid().resolution);
  double count = 0, local_sum = 0, global_sum = 0, global_squares = 0, products = 0;
  const auto add = [&](Vec2 point, double local) {
    const double reach = map->distance(point) / blur;
    const double global = reach > 5 ? 0 : std::exp(-square(reach) / 2);
    count += 1;
    local_sum += local;
    global_sum += global;
    global_squares += square(global);
    products += local * global;
  };
  for (const Scan::Beam& beam : scan.beams) {
    if (!scan.returned(beam)) continue;
    const Vec2 way = place.direction(beam.direction) * beam.range;
    for (const double share : {0.25, 0.5, 0.75}) add(sensor + way * share, 0);
    add(sensor + way, 1);
  }
  const double spread = (count * local_sum - square(local_sum)) * (count * global_squares - square(global_sum));
  return spread > 1e-12 ? (count * products - local_sum * global_sum) / std::sqrt(spread) : 0;
}

std::vector<RangeMeasurement> ScanModel::measurements(const Pose& pose, const Scan& scan) const {
  const Placement place(pose);
  const Vec2 sensor = place.point(scan.origin);
  std::vector<RangeMeasurement> measurements;
  for (const Scan::Beam& beam : scan.beams) {
    const Vec2 direction = place.direction(beam.direction);
    if (kind == ScanModelKind::kBeam) {
      measurements.push_back({beam.range, map->cast(sensor, direction, scan.max_range), scan.max_range});
    } else if (scan.returned(beam)) {
      const Vec2 end = sensor + direction * beam.range;
      const double beyond = std::copysign(map->distance(end), map->distance_gradient(end).dot(direction));
      measurements.push_back({beam.range, std::max(beam.range - beyond, 0.0), scan.max_range});
    }
  }
  return measurements;
}

double scan_fit(const RangeMap& map, const Pose& pose, const Scan& scan) {
  const double near = std::max(0.15, 1.5 * map.grid().resolution);
  const Placement place(pose);
  const Vec2 sensor = place.point(scan.origin);
  const auto fits = [&](const Scan::Beam& beam) {
    const Vec2 direction = place.direction(beam.direction);
    if (scan.returned(beam) && map.distance(sensor + direction * beam.range) >= near) return false;
    // A glancing beam brushes its wall well before it ends.
    return map.cast(sensor, direction, 0.8 * beam.range - 2 * near) == RangeMap::kNoWall;
  };
  const auto fitting = static_cast<double>(std::count_if(scan.beams.begin(), scan.beams.end(), fits));
  return scan.beams.empty() ? 0 : fitting / static_cast<double>(scan.beams.size());
}

}  // namespace driftlab::models
