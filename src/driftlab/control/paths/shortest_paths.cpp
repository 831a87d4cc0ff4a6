#include "driftlab/control/paths/shortest_paths.hpp"

#include <array>
#include <optional>

// Every candidate starts on a turning circle of the start and ends on one of the goal. What lies between them has one
// unknown, which the distance between the two centres settles. The first arc then only swings that middle round to the
// goal's circle, and the last one makes up the heading. So each kind of path needs one short formula, and not three.

namespace driftlab::control {
namespace {

using Segments = std::vector<PathSegment>;

/// 1 for left and -1 for right: the curvature of a turn, in units of the radius.
constexpr std::array kSides{1.0, -1.0};

/// In [0, 2 pi). A hair under a whole turn is none.
double forwards(double angle) {
  const double wrapped = wrap_angle(angle);
  return wrapped < -1e-9 ? wrapped + kTwoPi : std::max(wrapped, 0.0);
}

/// From a circle of radius 1 at the origin to one at the goal.
class Circles {
 public:
  Circles(const Pose& goal, double first, double last) : goal_(goal), first_(first), last_(last) {}

  [[nodiscard]] double distance() const { return to_centre(goal_).norm(); }

  /// Adds the first and the last arc, each within half a turn either way.
  [[nodiscard]] Segments around(Segments middle) const {
    const Pose end = end_of(middle);
    const double swing = distance() < 1e-9 ? 0 : to_centre(goal_).direction() - to_centre(end).direction();
    middle.insert(middle.begin(), {first_ * swing, first_});
    middle.push_back({last_ * (goal_.heading - (end.heading + swing)), last_});
    return middle;
  }

  /// The lengths of a straight line between `before` and `after` that fit: none, or two.
  [[nodiscard]] std::vector<double> straights(const PathSegment& before, const PathSegment& after) const {
    const Vec2 without = to_centre(end_of({before, after}));
    const Vec2 along = unit_vector(before.after({}).heading);
    const double squared = square(distance()) - square(without.dot(along.left()));
    if (squared < -1e-12) return {};
    const double root = std::sqrt(std::max(squared, 0.0));
    return {root - without.dot(along), -root - without.dot(along)};
  }

 private:
  static Pose end_of(const Segments& segments) {
    Pose pose;
    for (const PathSegment& segment : segments) pose = segment.after(pose);
    return pose;
  }
  [[nodiscard]] Vec2 to_centre(const Pose& pose) const { return pose * Vec2{0, last_} - Vec2{0, first_}; }

  Pose goal_;
  double first_;
  double last_;
};

Pose scaled_goal(const Pose& from, const Pose& to, double radius) {
  const Pose goal = from.inverse() * to;
  return {goal.position * (1 / radius), goal.heading};
}

void keep_shorter(std::optional<CarPath>& best, CarPath path) {
  if (!best || path.length() < best->length() - 1e-12) best = std::move(path);
}

/// A turn that starts and ends with the wheels straight. However far it turns, it ends where a straight `lead`, an arc
/// of `radius` and another `lead` would. With no ramp it is a plain arc.
class SmoothTurn {
 public:
  SmoothTurn(double tightest, double ramp)
      : curvature_(1 / tightest),
        ramp_(ramp),
        centre_(PathSegment{ramp, 0, curvature_}.after({}) * Vec2{0, tightest}) {}

  [[nodiscard]] double lead() const { return centre_.x; }
  [[nodiscard]] double radius() const { return centre_.y; }

  void append(Segments& path, double side, double angle) const {
    const double in_ramps = ramp_ * curvature_;
    if (angle >= in_ramps) {
      const double full = side * curvature_;
      path.insert(path.end(), {{ramp_, 0, full}, {(angle - in_ramps) / curvature_, full}, {ramp_, full, 0}});
      return;
    }
    // Too slight a turn to reach full lock: two gentler clothoids, scaled to span the same chord.
    const Vec2 halfway = unit_vector(Angle(angle / 2));
    const double half = centre_.dot(halfway) / PathSegment{1, 0, angle}.after({}).position.dot(halfway);
    path.insert(path.end(), {{half, 0, side * angle / half}, {half, side * angle / half, 0}});
  }

 private:
  double curvature_;
  double ramp_;
  Vec2 centre_;
};

/// The middles of Reeds and Shepp's kinds that have no straight line.
std::vector<Segments> curved_middles(double distance, double first, double last) {
  std::vector<Segments> middles;
  const auto both_ways = [&](double cosine, const auto& middle) {
    if (std::abs(cosine) > 1) return;
    for (const double way : kSides) middles.push_back(middle(way * std::acos(cosine)));
  };
  if (first == last) {
    both_ways(1 - square(distance) / 8, [&](double u) { return Segments{{u, -first}}; });
  } else {
    both_ways((2 + distance) / 4, [&](double u) { return Segments{{u, -first}, {-u, first}}; });
    both_ways((20 - square(distance)) / 16, [&](double u) { return Segments{{u, -first}, {u, first}}; });
  }
  return middles;
}

/// Those that have one, with or without a quarter turn on either side of it.
std::vector<Segments> straight_middles(const Circles& circles, double first, double last) {
  std::vector<Segments> middles;
  for (const double quarter_before : {0.0, kPi / 2, -kPi / 2}) {
    for (const double quarter_after : {0.0, kPi / 2, -kPi / 2}) {
      const PathSegment before{quarter_before, -first};
      const PathSegment after{quarter_after, -last};
      for (const double straight : circles.straights(before, after)) middles.push_back({before, {straight, 0}, after});
    }
  }
  return middles;
}

}  // namespace

CarPath clothoid_path(const Pose& from, const Pose& to, double radius, double ramp) {
  const SmoothTurn turn(radius, ramp);
  const Pose goal = scaled_goal(from * Pose{{turn.lead(), 0}}, to * Pose{{-turn.lead(), 0}}, turn.radius());
  const PathSegment leads{2 * turn.lead() / turn.radius(), 0};
  // With no turn there is no need of room for one.
  if (const Pose ahead = from.inverse() * to;
      ahead.position.x >= 0 && std::hypot(ahead.position.y, ahead.heading.radians()) < 1e-9)
    return {from, {{ahead.position.x, 0}}};
  std::optional<CarPath> best;
  const auto consider = [&](const Segments& plain) {
    CarPath path{from};
    for (const PathSegment& part : plain) {
      if (part.curvature != 0) turn.append(path.segments, part.curvature, forwards(part.length));
      if (part.curvature == 0) path.segments.push_back({std::max(part.length - leads.length, 0.0) * turn.radius(), 0});
    }
    keep_shorter(best, std::move(path));
  };
  for (const double first : kSides) {
    for (const double last : kSides) {
      const Circles circles(goal, first, last);
      for (const double straight : circles.straights({}, {})) {
        if (straight >= leads.length - 1e-9) consider(circles.around({{straight, 0}}));
      }
      // A third circle touches both. The leads widen the angle that it spans.
      const double sine = circles.distance() / (2 * std::hypot(leads.length, 2));
      if (first != last || sine > 1) continue;
      for (const double spanned : {2 * std::asin(sine), kTwoPi - 2 * std::asin(sine)})
        consider(circles.around({leads, {spanned - 2 * std::atan(leads.length / 2), -first}, leads}));
    }
  }
  return best.value();
}

CarPath dubins_path(const Pose& from, const Pose& to, double radius) {
  return clothoid_path(from, to, radius, 0);
}

CarPath reeds_shepp_path(const Pose& from, const Pose& to, double radius) {
  const Pose goal = scaled_goal(from, to, radius);
  std::optional<CarPath> best;
  for (const double first : kSides) {
    for (const double last : kSides) {
      const Circles circles(goal, first, last);
      for (const Segments& middle : straight_middles(circles, first, last))
        keep_shorter(best, {from, circles.around(middle)});
      for (const Segments& middle : curved_middles(circles.distance(), first, last))
        keep_shorter(best, {from, circles.around(middle)});
    }
  }
  CarPath path = best.value();
  for (PathSegment& segment : path.segments) segment = {segment.length * radius, segment.curvature / radius};
  return path;
}

}  // namespace driftlab::control
