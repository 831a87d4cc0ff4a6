#include "driftlab/models/range/occupancy_grid.hpp"

#include <vector>

namespace driftlab::models {
namespace {

/// Stands for "no wall": further than any map is wide.
constexpr float kFar = 1e5;

/// Replaces each height h[i] of a row by the least sqrt(h[j]^2 + (i - j)^2): the lower envelope of parabolas.
void lower_envelope(std::span<float> row, std::vector<int>& apexes, std::vector<double>& starts,
                    std::vector<double>& squares) {
  const int count = static_cast<int>(row.size());
  squares.resize(row.size());
  apexes.clear();
  starts.clear();
  for (int i = 0; i < count; ++i) {
    squares[i] = square(row[i]);
    double start = -HUGE_VAL;
    while (!apexes.empty()) {
      const int j = apexes.back();
      start = (squares[i] + square(i) - squares[j] - square(j)) / (2.0 * (i - j));
      if (start > starts.back()) break;
      apexes.pop_back();
      starts.pop_back();
    }
    apexes.push_back(i);
    starts.push_back(start);
  }
  std::size_t k = 0;
  for (int i = 0; i < count; ++i) {
    while (k + 1 < apexes.size() && starts[k + 1] < i) ++k;
    row[i] = static_cast<float>(std::sqrt(squares[apexes[k]] + square(i - apexes[k])));
  }
}

}  // namespace

void OccupancyGrid::fill(const Box& box, Cell cell) {
  const Vec2 hair{1e-6, 1e-6};
  const CellIndex low = index_of(box.low + hair);
  const CellIndex high = index_of(box.high - hair);
  for (int y = std::max(low.y, 0); y <= std::min(high.y, cells.height - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, cells.width - 1); ++x) cells.at(x, y) = cell;
  }
}

Image distance_field(const OccupancyGrid& grid) {
  const int width = grid.cells.width;
  const int height = grid.cells.height;
  Image field(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      field.at(x, y) = grid.cells.at(x, y) == Cell::kOccupied ? 0 : y == 0 ? kFar : field.at(x, y - 1) + 1;
    }
  }
  for (int y = height - 2; y >= 0; --y) {
    for (int x = 0; x < width; ++x) field.at(x, y) = std::min(field.at(x, y), field.at(x, y + 1) + 1);
  }
  std::vector<int> apexes;
  std::vector<double> starts;
  std::vector<double> squares;
  for (int y = 0; y < height; ++y) lower_envelope(field.row(y), apexes, starts, squares);
  for (float& distance : field.pixels) distance *= static_cast<float>(grid.resolution);
  return field;
}

}  // namespace driftlab::models
