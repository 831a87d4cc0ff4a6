#include "driftlab/io/camera/printed_sheets.hpp"

#include <fmt/core.h>

namespace driftlab::io {
namespace {

std::string black(Vec2 corner, Vec2 size) {
  return fmt::format("<rect x=\"{:g}\" y=\"{:g}\" width=\"{:g}\" height=\"{:g}\"/>\n", corner.x, corner.y, size.x,
                     size.y);
}

/// On A4, if that leaves a margin. Sizes are in millimetres.
std::string sheet(Vec2 size, const std::string& shapes, const std::string& caption) {
  const Vec2 page{std::max(297.0, size.x + 34), std::max(210.0, size.y + 34)};
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:g}mm\" height=\"{1:g}mm\" viewBox=\"0 0 {0:g} {1:g}\">\n"
      "<rect width=\"{0:g}\" height=\"{1:g}\" fill=\"white\"/>\n<g transform=\"translate({2:g} {3:g})\">\n{4}</g>\n"
      "<text x=\"{2:g}\" y=\"{5:g}\" font-family=\"sans-serif\" font-size=\"3\" fill=\"#999\">{6} Print at 100%, and "
      "mount it flat.</text>\n</svg>\n",
      page.x, page.y, (page.x - size.x) / 2, (page.y - size.y) / 2, shapes, page.y - 6, caption);
}

}  // namespace

std::string target_sheet(Vec2 size) {
  size = size * 1000;
  return sheet(size, black({}, size), fmt::format("Driftlab target, {:g} by {:g} mm.", size.x, size.y));
}

std::string checkerboard_sheet(int columns, int rows, double square_side) {
  const double side = 1000 * square_side;
  std::string squares;
  for (int y = 0; y <= rows; ++y) {
    for (int x = y % 2; x <= columns; x += 2) squares += black({x * side, y * side}, {side, side});
  }
  return sheet(Vec2{columns + 1.0, rows + 1.0} * side, squares,
               fmt::format("Driftlab checkerboard, {} by {} inner corners, {:g} mm squares.", columns, rows, side));
}

}  // namespace driftlab::io
