#include "driftlab/laser/slam/surfels.hpp"

#include <bit>
#include <numeric>
#include <optional>

#include "driftlab/core/statistics.hpp"

namespace driftlab::laser {
namespace {

constexpr double kSurfelSpacing = 0.05;
constexpr double kFurthestSurfel = 40;

/// Returns that follow one another within the spacing are averaged, which takes out much of a dense laser's noise.
std::vector<Vec2> spaced_returns(const models::LaserSweep& sweep, double sign) {
  const models::Placement turn({{}, Angle(sign * sweep.angle_step)});
  const auto limit = static_cast<float>(std::min(sweep.max_range, kFurthestSurfel));
  Vec2 direction = unit_vector(Angle(sign * sweep.first_angle));
  std::vector<Vec2> points;
  Vec2 first;
  double count = 0;
  for (const float range : sweep.ranges) {
    const Vec2 point = direction * range;
    direction = turn.direction(direction);
    if (range <= 0 || range >= limit) continue;
    if (count > 0 && (point - first).dot(point - first) < square(kSurfelSpacing)) {
      points.back() = points.back() + (point - points.back()) * (1 / ++count);
    } else {
      points.push_back(first = point);
      count = 1;
    }
  }
  return points;
}

/// Of the line through a return and its neighbours. A small thing, such as a table's leg, faces the laser.
std::optional<Vec2> normal_at(const std::vector<Vec2>& points, std::size_t index, double radius) {
  constexpr std::size_t kEitherSide = 4;
  const Vec2 centre = points[index];
  Vec2 sum;
  Covariance2 squares;
  double count = 0;
  for (std::size_t i = index - std::min(index, kEitherSide); i < std::min(index + kEitherSide + 1, points.size());
       ++i) {
    const Vec2 offset = points[i] - centre;
    if (offset.dot(offset) > square(radius)) continue;
    sum = sum + offset;
    squares = {squares.xx + square(offset.x), squares.xy + offset.x * offset.y, squares.yy + square(offset.y)};
    ++count;
  }
  const Covariance2 scatter{squares.xx - square(sum.x) / count, squares.xy - sum.x * sum.y / count,
                            squares.yy - square(sum.y) / count};
  const double split = std::sqrt(square((scatter.xx - scatter.yy) / 2) + square(scatter.xy));
  const double along = scatter.trace() / 2 + split;
  const double across = scatter.trace() / 2 - split;
  if (count < 3 || across > 0.15 * along || split <= 0) {
    const bool small = count >= 2 && along / count < square(0.08);
    return small ? std::optional(centre * (-1 / centre.norm())) : std::nullopt;
  }
  const Vec2 line =
      scatter.xx > scatter.yy ? Vec2{along - scatter.yy, scatter.xy} : Vec2{scatter.xy, along - scatter.xx};
  return line.left() * ((line.left().dot(centre) > 0 ? -1 : 1) / line.norm());
}

int bucket_along(float coordinate) {
  return static_cast<int>(std::floor(std::clamp(coordinate, -1e8F, 1e8F) * static_cast<float>(1 / SurfaceMap::kReach)));
}

/// Into one of `merged` from `first` on, if any is close and faces the same way.
void merge_surfel(const Surfel& surfel, std::size_t first, Surfels& merged) {
  for (std::size_t i = first; i < merged.size(); ++i) {
    Surfel& known = merged[i];
    const Vec2 offset = surfel.position() - known.position();
    if (offset.dot(offset) > square(kSurfelSpacing) || surfel.normal().dot(known.normal()) < 0.7) continue;
    const double share = surfel.weight / (known.weight + surfel.weight);
    const Vec2 normal = known.normal() + (surfel.normal() - known.normal()) * share;
    known = Surfel::of(known.position() + offset * share, normal * (1 / normal.norm()), known.weight + surfel.weight);
    return;
  }
  merged.push_back(surfel);
}

}  // namespace

Surfels surfels_of(const models::LaserSweep& sweep, bool upside_down) {
  const std::vector<Vec2> points = spaced_returns(sweep, upside_down ? -1 : 1);
  Surfels surfels;
  surfels.reserve(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double range = points[i].norm();
    const double radius = std::clamp(5 * range * std::abs(sweep.angle_step), 0.25, 1.5);
    // An error in a beam's angle, and the motion during a sweep, grow with the range.
    if (const auto normal = normal_at(points, i, radius))
      surfels.push_back(Surfel::of(points[i], *normal, 1 / (1 + square(range / 8))));
  }
  return surfels;
}

Surfels thinned(const Surfels& surfels, std::size_t most) {
  Surfels some;
  for (const std::size_t i : spread_indices(surfels.size(), most)) some.push_back(surfels[i]);
  return some;
}

void add_placed(const Surfels& surfels, const Pose& pose, Surfels& all) {
  const models::Placement place(pose);
  for (const Surfel& surfel : surfels) all.push_back(surfel.placed(place));
}

SurfaceMap::SurfaceMap(const Surfels& surfels) : mask_(std::bit_ceil(surfels.size() + 16) - 1) {
  // A counting sort by bucket.
  std::vector<std::uint32_t> buckets(surfels.size());
  std::vector<std::uint32_t> ends(mask_ + 2);
  for (std::size_t i = 0; i < surfels.size(); ++i)
    ++ends[(buckets[i] = bucket(bucket_along(surfels[i].x), bucket_along(surfels[i].y))) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::uint32_t> order(surfels.size());
  for (std::size_t i = 0; i < surfels.size(); ++i) order[ends[buckets[i]]++] = i;

  starts_.assign(mask_ + 2, 0);
  for (std::uint32_t each = 0, next = 0; each <= mask_; ++each) {
    for (; next < ends[each]; ++next) merge_surfel(surfels[order[next]], starts_[each], surfels_);
    starts_[each + 1] = surfels_.size();
  }
}

std::uint32_t SurfaceMap::bucket(int column, int row) const {
  return (static_cast<std::uint32_t>(column) + ((static_cast<std::uint32_t>(row) * 0x9E3779B1U) >> 7U)) & mask_;
}

SurfaceMap::Contact SurfaceMap::contact(const Surfel& point) const {
  // Shepard's weights: they average over the nearest few centimetres, and still reach a surface that is further off.
  constexpr float kSoftness = 0.07F;
  float total = 0;
  float distance = 0;
  float normal_x = 0;
  float normal_y = 0;
  const int column = bucket_along(point.x);
  const int row = bucket_along(point.y);
  for (int near = 0; near < 9; ++near) {
    const std::uint32_t each = bucket(column + near % 3 - 1, row + near / 3 - 1);
    for (std::uint32_t i = starts_[each]; i < starts_[each + 1]; ++i) {
      const Surfel& surfel = surfels_[i];
      const float x = point.x - surfel.x;
      const float y = point.y - surfel.y;
      const float squared = x * x + y * y;
      if (squared > static_cast<float>(square(kReach)) ||
          surfel.normal_x * point.normal_x + surfel.normal_y * point.normal_y < 0.6F)
        continue;
      const float soft = squared + kSoftness * kSoftness;
      const float weight = surfel.weight / (soft * soft);
      total += weight;
      distance += weight * (x * surfel.normal_x + y * surfel.normal_y);
      normal_x += weight * surfel.normal_x;
      normal_y += weight * surfel.normal_y;
    }
  }
  const Vec2 normal{normal_x, normal_y};
  return total > 0 ? Contact{distance / total, normal * (1 / normal.norm()), true} : Contact{};
}

}  // namespace driftlab::laser
