#include "driftlab/sonar/geometry/fan.hpp"

#include <Eigen/Cholesky>

#include "driftlab/core/statistics.hpp"
#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

constexpr double kNarrowestFan = 8 * kDegree;
/// Of the area that the fan and the echoes share, over the area that either covers.
constexpr double kLeastFanAgreement = 0.88;

using Contour = std::vector<cv::Point>;

/// Pixels that differ from the surround in some frame. The surround is what the corners show.
cv::Mat unlike_surround(const std::vector<Image>& frames, double tolerance) {
  const Image& first = frames[0];
  cv::Mat unlike(first.height, first.width, CV_8U, cv::Scalar(0));
  for (const Image& frame : frames) {
    std::vector<float> corners;
    for (int i = 0; i < 36; ++i) {
      const int x = i % 3 + 1;
      const int y = i / 3 % 3 + 1;
      corners.push_back(frame.at(i < 18 ? x : frame.width - 1 - x, i / 9 % 2 == 0 ? y : frame.height - 1 - y));
    }
    double brightest = 0;
    cv::minMaxLoc(vision::as_mat(frame), nullptr, &brightest);
    unlike |= cv::abs(vision::as_mat(frame) - quantile(corners, 0.4)) > tolerance * brightest;
  }
  return unlike;
}

/// The outline of the largest patch, once lettering and thin lines are gone and the speckle's holes are filled.
Contour largest_patch(cv::Mat marked) {
  const int side = std::max(std::min(marked.rows, marked.cols) / 60, 2) * 2 + 1;
  cv::medianBlur(marked, marked, 3);
  cv::morphologyEx(marked, marked, cv::MORPH_CLOSE, cv::getStructuringElement(cv::MORPH_RECT, {3, 3}));
  cv::morphologyEx(marked, marked, cv::MORPH_OPEN, cv::getStructuringElement(cv::MORPH_ELLIPSE, {side, side}));
  std::vector<Contour> patches;
  cv::findContours(marked, patches, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_NONE);
  const auto smaller = [](const Contour& a, const Contour& b) { return cv::contourArea(a) < cv::contourArea(b); };
  return patches.empty() ? Contour{} : *std::max_element(patches.begin(), patches.end(), smaller);
}

Vec2 vec_of(cv::Point point) {
  return {static_cast<double>(point.x), static_cast<double>(point.y)};
}

/// What is known of the patch that may be a fan.
struct FanEvidence {
  cv::Size size;
  Contour contour;
  Contour corners;          ///< of its convex hull
  std::vector<Vec2> rim;    ///< along the hull, but not along the image's edge
  std::vector<Vec2> inner;  ///< those of `probes` that the hull holds
  std::vector<Vec2> probes;

  [[nodiscard]] bool on_edge(Vec2 p) const {
    return std::min({p.x, p.y, size.width - 1 - p.x, size.height - 1 - p.y}) < 1.5;
  }
};

FanEvidence fan_evidence(Contour contour, cv::Size size) {
  FanEvidence seen{size, std::move(contour)};
  Contour hull;
  cv::convexHull(seen.contour, hull);
  cv::approxPolyDP(hull, seen.corners, 2, true);
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const Vec2 from = vec_of(hull[i]);
    const Vec2 along = vec_of(hull[(i + 1) % hull.size()]) - from;
    const int parts = 1 + static_cast<int>(along.norm() / 3);
    for (int part = 0; part < parts; ++part) {
      if (const Vec2 at = from + along * (1.0 * part / parts); !seen.on_edge(at)) seen.rim.push_back(at);
    }
  }
  const auto in_hull = [&](cv::Point point) {
    cv::Point from = hull.back();
    return std::all_of(hull.begin(), hull.end(), [&](cv::Point to) {
      const double side = (to - from).cross(point - from);
      from = to;
      return side >= 0;
    });
  };
  const int step = std::max(static_cast<int>(std::sqrt(size.area() / 2500.0)), 1);
  for (int y = step / 2; y < size.height; y += step) {
    for (int x = step / 2; x < size.width; x += step) {
      seen.probes.push_back(vec_of({x, y}));
      if (in_hull({x, y})) seen.inner.push_back(seen.probes.back());
    }
  }
  return seen;
}

std::optional<Vec2> crossing(Vec2 a, Vec2 along_a, Vec2 b, Vec2 along_b) {
  const double sine = along_a.dot(along_b.left());
  if (std::abs(sine) < 0.05 * along_a.norm() * along_b.norm()) return std::nullopt;
  return a + along_a * ((b - a).dot(along_b.left()) / sine);
}

/// Where two long sides of the hull meet, and the centres of circles through its rim.
std::vector<Vec2> possible_apexes(const FanEvidence& seen) {
  std::vector<std::pair<Vec2, Vec2>> sides;
  for (std::size_t i = 0; i < seen.corners.size(); ++i) {
    const Vec2 from = vec_of(seen.corners[i]);
    const Vec2 along = vec_of(seen.corners[(i + 1) % seen.corners.size()]) - from;
    if (!seen.on_edge(from + along * 0.5)) sides.emplace_back(from, along);
  }
  std::sort(sides.begin(), sides.end(), [](const auto& a, const auto& b) { return a.second.norm() > b.second.norm(); });
  std::vector<Vec2> apexes;
  const auto add = [&](std::optional<Vec2> apex) {
    if (apex) apexes.push_back(*apex);
  };
  for (std::size_t i = 0; i < std::min<std::size_t>(sides.size(), 5); ++i) {
    for (std::size_t k = 0; k < i; ++k) add(crossing(sides[i].first, sides[i].second, sides[k].first, sides[k].second));
  }
  for (const std::size_t i : spread_indices(seen.rim.size(), 12)) {
    const auto at = [&](std::size_t sixths) { return seen.rim[(i + sixths * seen.rim.size() / 6) % seen.rim.size()]; };
    add(crossing((at(0) + at(1)) * 0.5, (at(1) - at(0)).left(), (at(1) + at(2)) * 0.5, (at(2) - at(1)).left()));
  }
  return apexes;
}

/// The least fan about an apex that holds the patch. It opens over all but the widest gap in the patch's directions.
Fan fan_about(Vec2 apex, const FanEvidence& seen) {
  Fan fan{apex, HUGE_VAL, 0, kTwoPi, Angle(0)};
  for (const cv::Point point : seen.contour) {
    fan.near = std::min(fan.near, fan.range_of(vec_of(point)));
    fan.far = std::max(fan.far, fan.range_of(vec_of(point)));
  }
  std::vector<double> directions;
  for (const cv::Point point : seen.contour) {
    if (fan.range_of(vec_of(point)) > 0.25 * fan.far) directions.push_back(fan.bearing_of(vec_of(point)));
  }
  if (directions.empty()) return fan;
  std::sort(directions.begin(), directions.end());
  directions.push_back(directions.front() + kTwoPi);
  double gap = 0;
  for (std::size_t i = 1; i < directions.size(); ++i) {
    if (directions[i] - directions[i - 1] <= gap) continue;
    gap = directions[i] - directions[i - 1];
    fan.axis = Angle(directions[i] - gap / 2 + kPi);
  }
  if (gap < 3 * kDegree) return {apex, 0, fan.far, kTwoPi};
  fan.opening = kTwoPi - gap;
  return fan;
}

double fan_agreement(Fan fan, const FanEvidence& seen) {
  // A hull spans the hole about the apex, and the gap of a fan that is wider than a half.
  fan.near *= std::max(std::cos(fan.opening / 2), 0.0);
  const auto held = [&](const std::vector<Vec2>& points) {
    return static_cast<double>(std::count_if(points.begin(), points.end(), [&](Vec2 p) { return fan.holds(p); }));
  };
  const double both = held(seen.inner);
  const double extra = fan.opening > kPi ? 0.3 : 1;
  return both / (held(seen.probes) + extra * (static_cast<double>(seen.inner.size()) - both) + 1);
}

/// The points of the rim that lie on the far arc, the left side and the right side.
using RimCounts = std::array<int, 3>;

/// A Gauss-Newton step on the distances from the rim to the nearest of the arc and the two sides.
RimCounts fit_outline(const FanEvidence& seen, double reach, Fan& fan) {
  using Vector = Eigen::Matrix<double, 5, 1>;  // the apex's x and y, the far radius, and the turn of each side
  Eigen::Matrix<double, 5, 5> hessian = 1e-3 * Eigen::Matrix<double, 5, 5>::Identity();
  Vector gradient = Vector::Zero();
  RimCounts counts{};
  for (const Vec2 point : seen.rim) {
    const double range = std::max(fan.range_of(point), 1e-9);
    const double bearing = fan.bearing_of(point);
    const double side = std::copysign(fan.opening / 2, bearing);
    const double off_side = fan.opening < kTwoPi ? range * (bearing - side) : HUGE_VAL;
    const bool arc = std::abs(range - fan.far) < std::abs(off_side);
    const double residual = arc ? range - fan.far : off_side;
    if (std::abs(residual) > reach) continue;
    const int part = arc ? 0 : bearing > 0 ? 1 : 2;
    const Vec2 normal = fan.pixel_at(1, arc ? bearing : side + kPi / 2) - fan.apex;
    Vector jacobian;
    jacobian << normal.x, normal.y, 0, 0, 0;
    jacobian(2 + part) = arc ? 1 : range;
    hessian += jacobian * jacobian.transpose();
    gradient += jacobian * residual;
    ++counts.at(part);
  }
  const Vector change = hessian.ldlt().solve(gradient);
  fan.apex = fan.apex + Vec2{change(0), change(1)};
  fan.far += change(2);
  fan.axis = fan.axis + (change(3) + change(4)) / 2;
  fan.opening = std::min(fan.opening + change(3) - change(4), kTwoPi);
  return counts;
}

std::optional<Fan> fan_of_patch(const FanEvidence& seen) {
  if (seen.rim.size() < 20 || seen.inner.size() < seen.probes.size() / 12) return std::nullopt;
  Fan fan;
  double best = 0;
  for (const Vec2 apex : possible_apexes(seen)) {
    const Fan candidate = fan_about(apex, seen);
    if (const double agreement = fan_agreement(candidate, seen); agreement > best) {
      best = agreement;
      fan = candidate;
    }
  }
  if (best == 0) return std::nullopt;
  RimCounts counts{};
  for (const double reach : {12.0, 8.0, 5.0, 3.0, 2.0, 2.0}) counts = fit_outline(seen, reach, fan);
  if (fan.opening < kTwoPi) fan.near = fan_about(fan.apex, seen).near;

  // The corner of a picture beside a panel is a quarter of a circle too, as far as the image goes.
  const auto share = [&](int count) { return count / static_cast<double>(seen.rim.size()); };
  const bool square_corner = std::abs(std::sin(2 * (fan.axis.radians() + fan.opening / 2))) < 0.05 &&
                             std::abs(std::sin(2 * fan.opening)) < 0.05 && share(counts[0]) < 0.2;
  const bool fits = share(counts[0] + counts[1] + counts[2]) > 0.6 && fan_agreement(fan, seen) > kLeastFanAgreement;
  // Echoes that fade away into the dark have a hull too, but no sharp outline.
  const auto blunt = std::count_if(seen.contour.begin(), seen.contour.end(),
                                   [&](cv::Point p) { return !seen.on_edge(vec_of(p)) && fan.holds(vec_of(p), 3); });
  const bool sharp = static_cast<double>(blunt) < 0.5 * static_cast<double>(seen.contour.size());
  const bool usable = fan.opening > kNarrowestFan && fan.near < 0.9 * fan.far;
  return fits && sharp && usable && !square_corner ? std::optional(fan) : std::nullopt;
}

}  // namespace

bool Fan::holds(Vec2 pixel, double margin) const {
  const double range = range_of(pixel);
  if (range < near + margin || range > far - margin) return false;
  return opening >= kTwoPi || range * (opening / 2 - std::abs(bearing_of(pixel))) >= margin;
}

std::vector<Vec2> Fan::outline() const {
  constexpr int kParts = 48;
  std::vector<Vec2> points;
  points.reserve(2 * kParts + 3);
  for (int i = 0; i <= kParts; ++i) points.push_back(pixel_at(far, opening * (1.0 * i / kParts - 0.5)));
  for (int i = 0; i <= kParts; ++i) points.push_back(pixel_at(near, opening * (0.5 - 1.0 * i / kParts)));
  points.push_back(points.front());
  return points;
}

std::optional<Fan> find_fan(const std::vector<Image>& frames) {
  // A lossless image has an exact surround, beside echoes that may be faint. Compression needs more room.
  for (const double tolerance : {0.001, 0.012, 0.03}) {
    Contour patch = largest_patch(unlike_surround(frames, tolerance));
    if (patch.size() < 40) continue;
    if (auto fan = fan_of_patch(fan_evidence(std::move(patch), {frames[0].width, frames[0].height}))) return fan;
  }
  return std::nullopt;
}

}  // namespace driftlab::sonar
