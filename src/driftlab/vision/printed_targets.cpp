#include "driftlab/vision/printed_targets.hpp"

#include <deque>
#include <map>
#include <optional>

#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::vision {
namespace {

double cross(Vec2 a, Vec2 b) {
  return a.left().dot(b);
}

struct Line {
  Vec2 point;
  Vec2 along;
  double contrast = 0;
};

/// The side from a corner towards the next, near that corner, where a lens has not bent it yet. The bright ground lies
/// in the direction `out`.
Line fit_side(const ByteImage& image, Vec2 corner, Vec2 next, double out) {
  constexpr int kPlaces = 12;
  constexpr double kSideReach = 3;
  const double length = (next - corner).norm();
  const Vec2 along = (next - corner) * (1 / length);
  const Vec2 across = along.left() * out;
  std::vector<cv::Point2f> edge;
  double contrast = HUGE_VAL;
  for (int i = 0; i < kPlaces; ++i) {
    const Vec2 place = corner + along * (3 + (0.45 * length - 3) * i / (kPlaces - 1));
    double weight = 0;
    double moment = 0;
    for (int step = -6; step <= 6; ++step) {
      const double offset = kSideReach * step / 6;
      const double rise = image.sample(place + across * (offset + 0.5)) - image.sample(place + across * (offset - 0.5));
      weight += square(std::max(rise, 0.0));
      moment += square(std::max(rise, 0.0)) * offset;
    }
    const Vec2 found = place + across * (moment / std::max(weight, 1e-9));
    edge.emplace_back(found.x, found.y);
    contrast = std::min<double>(contrast,
                                image.sample(found + across * kSideReach) - image.sample(found - across * kSideReach));
  }
  cv::Vec4f line;
  cv::fitLine(edge, line, cv::DIST_L2, 0, 0.01, 0.01);
  return {{line[2], line[3]}, {line[0], line[1]}, contrast};
}

std::optional<Quad> quad_of(const ByteImage& image, const std::vector<cv::Point>& contour) {
  std::vector<cv::Point> corners;
  cv::approxPolyDP(contour, corners, 0.03 * cv::arcLength(contour, true), true);
  if (corners.size() != 4 || !cv::isContourConvex(corners)) return std::nullopt;
  if (cv::contourArea(corners, true) < 0) std::reverse(corners.begin(), corners.end());
  Quad quad;
  for (std::size_t i = 0; i < 4; ++i) quad.at(i) = {1.0 * corners[i].x, 1.0 * corners[i].y};
  double contrast = 0;
  for (int round = 0; round < 2; ++round) {
    const Quad rough = quad;
    contrast = HUGE_VAL;
    for (std::size_t i = 0; i < 4; ++i) {
      if (!((rough.at(i) - rough.at((i + 1) % 4)).norm() > 12)) return std::nullopt;
      const Line a = fit_side(image, rough.at(i), rough.at((i + 1) % 4), -1);
      const Line b = fit_side(image, rough.at(i), rough.at((i + 3) % 4), 1);
      if (std::abs(cross(a.along, b.along)) < 0.3) return std::nullopt;
      quad.at(i) = a.point + a.along * (cross(b.point - a.point, b.along) / cross(a.along, b.along));
      contrast = std::min({contrast, a.contrast, b.contrast});
    }
  }
  float darkest = 255;
  float brightest = 0;
  for (int k = 0; k < 49; ++k) {
    const double u = 0.14 + 0.12 * (k % 7);
    const double v = 0.14 + 0.12 * static_cast<double>(k / 7);  // NOLINT(bugprone-integer-division): the row
    const float level =
        image.sample((quad[0] * (1 - u) + quad[1] * u) * (1 - v) + (quad[3] * (1 - u) + quad[2] * u) * v);
    darkest = std::min(darkest, level);
    brightest = std::max(brightest, level);
  }
  const bool black_on_white = contrast > 40 && contrast > darkest && brightest - darkest < 0.5 * contrast;
  return black_on_white ? std::optional(quad) : std::nullopt;
}

/// Whether a ring about a point goes dark, bright, dark, bright, with opposite sides alike.
bool is_crossing(const ByteImage& image, Vec2 point, double radius) {
  constexpr std::size_t kPlaces = 24;
  std::array<float, kPlaces> ring{};
  for (std::size_t i = 0; i < kPlaces; ++i)
    ring.at(i) = image.sample(point + unit_vector(Angle(kTwoPi * static_cast<double>(i) / kPlaces)) * radius);
  const auto [low, high] = std::minmax_element(ring.begin(), ring.end());
  const float middle = (*low + *high) / 2;
  int changes = 0;
  float unlike = 0;
  for (std::size_t i = 0; i < kPlaces; ++i) {
    changes += (ring.at(i) > middle) != (ring.at((i + 1) % kPlaces) > middle) ? 1 : 0;
    unlike += std::abs(ring.at(i) - ring.at((i + kPlaces / 2) % kPlaces)) / kPlaces;
  }
  return changes == 4 && *high - *low > 25 && unlike < 0.2 * (*high - *low);
}

/// Saddle points of the blurred image that are crossings, the strongest first.
std::vector<Vec2> find_crossings(const ByteImage& image) {
  Floats blurred;
  as_mat(image).convertTo(blurred, CV_32F);
  cv::GaussianBlur(blurred, blurred, {}, 1.5);
  Floats saddle(blurred.size(), 0.0F);
  for (int y = 5; y < image.height - 5; ++y) {
    for (int x = 5; x < image.width - 5; ++x) {
      const float xy =
          (blurred(y + 1, x + 1) + blurred(y - 1, x - 1) - blurred(y + 1, x - 1) - blurred(y - 1, x + 1)) / 4;
      saddle(y, x) = xy * xy - (blurred(y, x + 1) + blurred(y, x - 1) - 2 * blurred(y, x)) *
                                   (blurred(y + 1, x) + blurred(y - 1, x) - 2 * blurred(y, x));
    }
  }
  Floats highest;
  cv::dilate(saddle, highest, cv::Mat::ones(7, 7, CV_8U));
  std::multimap<float, Vec2, std::greater<>> found;
  for (int y = 5; y < image.height - 5; ++y) {
    for (int x = 5; x < image.width - 5; ++x) {
      if (saddle(y, x) < 1 || saddle(y, x) < highest(y, x)) continue;
      highest(y, x + 1) = highest(y + 1, x - 1) = highest(y + 1, x) = highest(y + 1, x + 1) = HUGE_VALF;  // ties
      const auto summit = [&](float before, float after) {
        return (after - before) / std::max(4 * saddle(y, x) - 2 * (before + after), 1e-6F);
      };
      const Vec2 point{x + summit(saddle(y, x - 1), saddle(y, x + 1)), y + summit(saddle(y - 1, x), saddle(y + 1, x))};
      if (is_crossing(image, point, 4)) found.emplace(saddle(y, x), point);
    }
  }
  std::vector<Vec2> crossings;
  for (auto next = found.begin(); next != found.end() && crossings.size() < 1500; ++next)
    crossings.push_back(next->second);
  return crossings;
}

using Lattice = std::deque<std::deque<Vec2>>;

template <class Distance>
Vec2 nearest(const std::vector<Vec2>& points, Distance distance) {
  return *std::min_element(points.begin(), points.end(), [&](Vec2 a, Vec2 b) { return distance(a) < distance(b); });
}

/// Adds a row where the last rows lead, if there is a crossing at each of its places.
bool extend(Lattice& lattice, const std::vector<Vec2>& crossings) {
  std::deque<Vec2> row;
  for (std::size_t i = 0; i < lattice[0].size(); ++i) {
    const Vec2 step = lattice.back()[i] - lattice[lattice.size() - 2][i];
    const Vec2 expected = lattice.back()[i] + step;
    row.push_back(nearest(crossings, [&](Vec2 point) { return (point - expected).norm(); }));
    if ((row.back() - expected).norm() > 0.3 * step.norm()) return false;
  }
  lattice.push_back(row);
  return true;
}

Lattice quarter_turned(const Lattice& lattice) {
  Lattice turned(lattice[0].size());
  for (const auto& row : lattice) {
    for (std::size_t i = 0; i < row.size(); ++i) turned[i].push_front(row[i]);
  }
  return turned;
}

/// The largest lattice that grows from the square at `seed`.
Lattice grow_lattice(Vec2 seed, const std::vector<Vec2>& crossings) {
  const Vec2 a =
      nearest(crossings, [&](Vec2 point) { return point == seed ? HUGE_VAL : (point - seed).norm(); }) - seed;
  const Vec2 b = nearest(crossings,
                         [&](Vec2 point) {
                           const Vec2 way = point - seed;
                           return cross(a, way) > 0.6 * a.norm() * way.norm() ? way.norm() : HUGE_VAL;
                         }) -
                 seed;
  const Vec2 far = nearest(crossings, [&](Vec2 point) { return (point - seed - a - b).norm(); });
  Lattice lattice{{seed, seed + a}, {seed + b, far}};
  if (cross(a, b) <= 0 || (far - seed - a - b).norm() > 0.3 * a.norm()) return lattice;
  for (int failures = 0; failures < 4 && lattice.size() < 64;) {
    failures = extend(lattice, crossings) ? 0 : failures + 1;
    lattice = quarter_turned(lattice);
  }
  return lattice;
}

}  // namespace

std::vector<Quad> find_dark_quads(const ByteImage& image) {
  std::vector<Quad> quads;
  for (const int threshold : {100, 70, 130, 45}) {
    std::vector<std::vector<cv::Point>> contours;
    cv::findContours(as_mat(image) < threshold, contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
    for (const auto& contour : contours) {
      const auto quad = cv::contourArea(contour) > 300 ? quad_of(image, contour) : std::nullopt;
      const auto same = [&](const Quad& other) {
        return quad && ((*quad)[0] + (*quad)[2] - other[0] - other[2]).norm() < 16;
      };
      if (quad && std::none_of(quads.begin(), quads.end(), same)) quads.push_back(*quad);
    }
  }
  const auto area = [](const Quad& quad) { return cross(quad[2] - quad[0], quad[3] - quad[1]); };
  std::stable_sort(quads.begin(), quads.end(), [&](const Quad& a, const Quad& b) { return area(a) > area(b); });
  return quads;
}

std::vector<Vec2> find_checkerboard(const ByteImage& image, int columns, int rows) {
  const std::vector<Vec2> crossings = find_crossings(image);
  if (std::ssize(crossings) < columns * rows) return {};
  for (std::size_t seed = 0; seed < std::min<std::size_t>(crossings.size(), 40); ++seed) {
    Lattice lattice = grow_lattice(crossings[seed], crossings);
    if (std::ssize(lattice) != rows) lattice = quarter_turned(lattice);
    if (std::ssize(lattice) != rows || std::ssize(lattice[0]) != columns) continue;
    std::vector<cv::Point2f> points;
    double side = HUGE_VAL;
    for (std::size_t y = 0; y < lattice.size(); ++y) {
      for (std::size_t x = 0; x < lattice[y].size(); ++x) {
        points.emplace_back(lattice[y][x].x, lattice[y][x].y);
        if (x > 0 && y > 0)
          side =
              std::min({side, (lattice[y][x] - lattice[y][x - 1]).norm(), (lattice[y][x] - lattice[y - 1][x]).norm()});
      }
    }
    const int reach = std::clamp(static_cast<int>(0.4 * side), 2, 8);
    cv::cornerSubPix(as_mat(image), points, {reach, reach}, {-1, -1},
                     {cv::TermCriteria::COUNT + cv::TermCriteria::EPS, 30, 0.005});
    std::vector<Vec2> corners(points.size());
    std::transform(points.begin(), points.end(), corners.begin(), [](cv::Point2f point) {
      return Vec2{point.x, point.y};
    });
    return corners;
  }
  return {};
}

}  // namespace driftlab::vision
