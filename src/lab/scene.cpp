#include "lab/scene.hpp"

#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

namespace driftlab::scene {

// Points are most of a scene, so they travel as one block.
void save(cereal::BinaryOutputArchive& archive, const std::vector<Point>& points) {
  archive(static_cast<std::uint64_t>(points.size()), cereal::binary_data(points.data(), points.size() * sizeof(Point)));
}

void load(cereal::BinaryInputArchive& archive, std::vector<Point>& points) {
  std::uint64_t size = 0;
  archive(size);
  points.resize(static_cast<std::size_t>(size));
  archive(cereal::binary_data(points.data(), points.size() * sizeof(Point)));
}

Ellipse Ellipse::of_covariance(Vec2 centre, const Covariance2& covariance, double deviations, Stroke stroke) {
  const double middle = covariance.trace() / 2;
  const Vec2 stretch{(covariance.xx - covariance.yy) / 2, covariance.xy};
  const Vec2 radii{std::sqrt(middle + stretch.norm()), std::sqrt(std::max(middle - stretch.norm(), 0.0))};
  return {centre, radii * deviations, static_cast<float>(stretch.direction().radians() / 2), stroke};
}

std::string encode(const Frame& frame) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive archive(bytes);
  archive(frame);
  return bytes.str();
}

Frame decode(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Frame frame;
  archive(frame);
  return frame;
}

}  // namespace driftlab::scene
