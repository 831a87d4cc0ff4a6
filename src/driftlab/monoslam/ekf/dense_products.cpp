// Neither Eigen nor this version of Highway has vectors of doubles in WebAssembly, so these use the compiler's own.
// Each kernel keeps a tile of its result in eight registers, and reads its factors from copies that lie in its order.

#include "driftlab/monoslam/ekf/dense_products.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

namespace driftlab::monoslam {
namespace {

using TwoDoubles = double __attribute__((vector_size(16)));

/// So many rows from `first` on, column by column, with zeros below the matrix.
void copy_strip(const double* matrix, std::ptrdiff_t rows, std::ptrdiff_t columns, std::ptrdiff_t first,
                std::ptrdiff_t height, TwoDoubles* strip) {
  for (std::ptrdiff_t column = 0; column < columns; ++column) {
    const auto at = [&](std::ptrdiff_t row) { return row < rows ? matrix[column * rows + row] : 0; };
    for (std::ptrdiff_t row = first; row < first + height; row += 2) *strip++ = TwoDoubles{at(row), at(row + 1)};
  }
}

/// a bᵀ for two strips of four rows, column by column.
std::array<TwoDoubles, 8> tile_product(const TwoDoubles* a, const TwoDoubles* b, std::ptrdiff_t columns) {
  std::array<TwoDoubles, 8> sums{};
  for (const TwoDoubles* end = a + 2 * columns; a != end; a += 2, b += 2) {
#pragma GCC unroll 4
    for (int column = 0; column < 4; ++column) {
      const double factor = b[column / 2][column % 2];
      sums[2 * column] += a[0] * factor;
      sums[2 * column + 1] += a[1] * factor;
    }
  }
  return sums;
}

}  // namespace

void add_multiple(double* to, const double* from, double factor, std::ptrdiff_t count) {
  for (std::ptrdiff_t i = 0; i + 1 < count; i += 2) {
    TwoDoubles sum;
    TwoDoubles term;
    std::memcpy(&sum, to + i, sizeof sum);
    std::memcpy(&term, from + i, sizeof term);
    sum += term * factor;
    std::memcpy(to + i, &sum, sizeof sum);
  }
  if (count % 2 != 0) to[count - 1] += from[count - 1] * factor;
}

void subtract_symmetric(double* matrix, const double* a, const double* b, std::ptrdiff_t rows, std::ptrdiff_t columns) {
  std::vector<TwoDoubles> left((rows + 3) / 4 * 2 * columns);
  std::vector<TwoDoubles> right(2 * columns);
  for (std::ptrdiff_t top = 0; top < rows; top += 4) copy_strip(a, rows, columns, top, 4, &left[top / 2 * columns]);
  for (std::ptrdiff_t first = 0; first < rows; first += 4) {
    copy_strip(b, rows, columns, first, 4, right.data());
    for (std::ptrdiff_t top = first; top < rows; top += 4) {
      const std::array<TwoDoubles, 8> tile = tile_product(&left[top / 2 * columns], right.data(), columns);
      for (std::ptrdiff_t x = first; x < std::min(first + 4, rows); ++x) {
        for (std::ptrdiff_t y = std::max(top, x); y < std::min(top + 4, rows); ++y)
          matrix[y * rows + x] = matrix[x * rows + y] -= tile[2 * (x - first) + (y - top) / 2][y % 2];
      }
    }
  }
}

void divide_by_transposed_root(double* matrix, const double* root, std::ptrdiff_t rows, std::ptrdiff_t columns) {
  constexpr int kVectors = 8;
  std::vector<TwoDoubles> strip(kVectors * columns);
  for (std::ptrdiff_t top = 0; top < rows; top += 2 * kVectors) {
    copy_strip(matrix, rows, columns, top, 2 * kVectors, strip.data());
    for (std::ptrdiff_t column = 0; column < columns; ++column) {
      std::array<TwoDoubles, kVectors> sums{};
      for (std::ptrdiff_t before = 0; before < column; ++before) {
        const double factor = root[before * columns + column];
#pragma GCC unroll 8
        for (int i = 0; i < kVectors; ++i) sums[i] += strip[before * kVectors + i] * factor;
      }
      const double scale = 1 / root[column * columns + column];
      TwoDoubles* solved = &strip[column * kVectors];
#pragma GCC unroll 8
      for (int i = 0; i < kVectors; ++i) solved[i] = (solved[i] - sums[i]) * scale;
      for (std::ptrdiff_t y = 0; y < std::min<std::ptrdiff_t>(2 * kVectors, rows - top); ++y)
        matrix[column * rows + top + y] = solved[y / 2][y % 2];
    }
  }
}

}  // namespace driftlab::monoslam
