#include "driftlab/sonar/direct/pyramid.hpp"

#include "driftlab/vision/opencv_bridge.hpp"

namespace driftlab::sonar {
namespace {

constexpr double kFinestCells = 115'000;
constexpr double kCoarsestCells = 7'500;

vision::Floats blurred(const vision::Floats& values, double deviation) {
  const int side = 2 * static_cast<int>(std::ceil(2.5 * deviation)) + 1;
  vision::Floats result;
  cv::GaussianBlur(values, result, {side, side}, deviation, deviation, cv::BORDER_CONSTANT);
  return result;
}

/// The difference of two Gaussians, over its own local strength.
Image band_values(const vision::Floats& weighted, const vision::Floats& weights, bool finest) {
  const auto smooth = [&](double deviation) {
    return vision::Floats(blurred(weighted, deviation) / (blurred(weights, deviation) + 1e-6));
  };
  vision::Floats seen;
  cv::threshold(weights, seen, 0.9, 1, cv::THRESH_BINARY);
  const vision::Floats detail = (smooth(finest ? 1 : 0.7) - smooth(finest ? 3 : 2.5)).mul(seen);
  const double area = cv::sum(seen)[0] + 1;

  const cv::Size block(4, 4);
  const vision::Floats power = blurred(vision::block_means(detail.mul(detail), block), 2.7) /
                               (blurred(vision::block_means(seen, block), 2.7) + 1e-6);
  vision::Floats strength;
  cv::sqrt(power + (0.25 * detail.dot(detail) / area + 1e-12), strength);
  const vision::Floats evened = detail.mul(vision::enlarged_blocks(1 / strength, block, detail.size()));
  return vision::to_raster<float>(evened * std::sqrt(area / (evened.dot(evened) + 1e-12)));
}

void measure_extent(Band& band) {
  Vec2 sum;
  double squares = 0;
  for (int y = 0; y < band.values.height; ++y) {
    for (int x = 0; x < band.values.width; ++x) {
      if (band.values.at(x, y) == 0) continue;
      const Vec2 pixel{static_cast<double>(x), static_cast<double>(y)};
      sum = sum + pixel;
      squares += pixel.dot(pixel);
      ++band.area;
    }
  }
  band.area = std::max(band.area, 1.0);
  const Vec2 mean = sum * (1 / band.area);
  band.centroid = band.plane.from_pixel(mean);
  band.radius = band.cell() * std::sqrt(std::max(squares / band.area - mean.dot(mean), 1.0));
}

}  // namespace

std::vector<double> pyramid_cells(const ByteImage& mask, const ImagePlane& plane) {
  const auto seen = static_cast<double>(std::count(mask.pixels.begin(), mask.pixels.end(), 0));
  const double area = seen * plane.pixel.x * plane.pixel.y;
  const double finest = std::max({std::sqrt(area / kFinestCells), plane.pixel.x, plane.pixel.y});

  const double ratio = std::clamp(std::sqrt(std::sqrt(area / kCoarsestCells) / finest), 1.6, 2.0);
  return {finest, ratio * finest, ratio * ratio * finest};
}

Pyramid pyramid_of(const Image& level, const ByteImage& mask, const ImagePlane& plane,
                   const std::vector<double>& cells) {
  vision::Floats weights = vision::weights_of(mask);
  vision::Floats weighted = vision::as_mat(level).mul(weights);
  ImagePlane before = plane;
  Pyramid pyramid;
  for (const double cell : cells) {
    const Vec2 shrink{before.pixel.x / cell, before.pixel.y / cell};
    if (std::min(weights.cols * shrink.x, weights.rows * shrink.y) < 4) break;
    for (vision::Floats* image : {&weights, &weighted}) {
      vision::Floats smaller;
      cv::resize(*image, smaller, {}, shrink.x, shrink.y, cv::INTER_AREA);
      *image = smaller;
    }
    before = {{(before.origin.x + 0.5) * shrink.x - 0.5, (before.origin.y + 0.5) * shrink.y - 0.5}, {cell, cell}};
    pyramid.push_back({band_values(weighted, weights, pyramid.empty()), before});
    measure_extent(pyramid.back());
  }
  return pyramid;
}

}  // namespace driftlab::sonar
