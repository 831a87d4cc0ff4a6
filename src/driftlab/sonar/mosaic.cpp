#include "driftlab/sonar/mosaic.hpp"

#include <utility>

#include "driftlab/sonar/registration/sonar_filter.hpp"

namespace driftlab::sonar {
namespace {

constexpr std::size_t kMostTiles = 100;
constexpr double kMostPatchCells = 3e6;
constexpr double kLongestSide = 16000;
constexpr double kMostPixels = 24e6;

int whole_cells(double length, double cell) {
  return static_cast<int>(std::floor(length / cell));
}

}  // namespace

ByteImage Mosaic::weights_for(const ByteImage& mask) {
  ByteImage weights(mask.width, mask.height, 255);
  for (int y = 0; y < mask.height; ++y) {
    const auto row = mask.row(y);
    for (auto start = row.begin(); (start = std::find(start, row.end(), kBurntIn)) != row.end();) {
      const auto end = std::find_if(start, row.end(), [](std::uint8_t pixel) { return pixel != kBurntIn; });
      const bool thin = start != row.begin() && end != row.end() && end - start < mask.width / 30;
      std::fill_n(&weights.at(static_cast<int>(start - row.begin()), y), end - start, thin ? 1 : 0);
      start = end;
    }
  }
  return weights;
}

inline Mosaic::Tile& Mosaic::tile_at(int x, int y) {
  static_assert(kSide == 256);
  const Key key{x >> 8, y >> 8};
  if (recent_.second == nullptr || recent_.first != key) recent_ = {key, &tiles_[key]};
  return *recent_.second;
}

inline void Mosaic::add(int x, int y, const Cell& seen) {
  Tile& tile = tile_at(x, y);
  Cell& cell = tile.cells.at(x & 255, 255 - (y & 255));
  cell.sum += seen.sum;
  cell.count += seen.count;
  if (seen.stamp < cell.stamp) {
    cell.stamp = seen.stamp;
    tile.first_stamp = std::min(tile.first_stamp, seen.stamp);
    tile.last_stamp = std::max(tile.last_stamp, seen.stamp);
  }
  if (tile.shown) tile.shown.reset();
}

void Mosaic::coarsen() {
  recent_ = {};
  cell_ *= 2;
  for (const auto& [key, tile] : std::exchange(tiles_, {})) {
    for (int row = 0; row < kSide; ++row) {
      for (int column = 0; column < kSide; ++column) {
        const Cell& cell = tile.cells.at(column, row);
        if (cell.count > 0) add((key.first * kSide + column) >> 1, (key.second * kSide + kSide - 1 - row) >> 1, cell);
      }
    }
  }
}

void Mosaic::make_room(const Box& patch, double area) {
  bounds_.include(patch.low);
  bounds_.include(patch.high);
  const double farthest = std::max(patch.low.norm(), patch.high.norm());
  while (tiles_.size() > kMostTiles || area > kMostPatchCells * square(cell_) ||
         patch.size().norm() > kLongestSide * cell_ || farthest > 1e9 * cell_) {
    coarsen();
  }
}

void Mosaic::paint(const Image& image, const ByteImage& weights, const ImagePlane& plane, const Pose& world_from_frame,
                   std::uint32_t stamp) {
  const Vec2 last{image.width - 0.5, image.height - 0.5};
  Box patch;
  for (const Vec2 corner : {Vec2{-0.5, -0.5}, Vec2{last.x, -0.5}, Vec2{-0.5, last.y}, last}) {
    patch.include(world_from_frame * plane.from_pixel(corner));
  }
  make_room(patch, patch.size().x * patch.size().y);

  const Pose frame_from_world = world_from_frame.inverse();
  const auto pixel_of = [&](int x, int y) {
    return plane.to_pixel(frame_from_world * (Vec2{x + 0.5, y + 0.5} * cell_));
  };
  const int left = whole_cells(patch.low.x, cell_);
  const int right = whole_cells(patch.high.x, cell_);
  const Vec2 step = pixel_of(1, 0) - pixel_of(0, 0);
  for (int y = whole_cells(patch.low.y, cell_); y <= whole_cells(patch.high.y, cell_); ++y) {
    Vec2 at = pixel_of(left, y);
    const Cell* row = nullptr;  // of the tile that x is in, if there is one yet
    for (int x = left; x <= right; ++x, at = at + step) {
      if (x == left || (x & 255) == 0) {
        const auto tile = tiles_.find({x >> 8, y >> 8});
        row = tile != tiles_.end() ? &tile->second.cells.at(0, 255 - (y & 255)) : nullptr;
      }
      if (row != nullptr && row[x & 255].count >= enough_) continue;
      if (at.x < -0.5 || at.y < -0.5 || at.x >= last.x || at.y >= last.y) continue;
      const Vec2 from_corner = at + Vec2{0.5, 0.5};
      const std::uint8_t weight = weights.at(static_cast<int>(from_corner.x), static_cast<int>(from_corner.y));
      if (weight != 0) add(x, y, {weight * image.sample(at), static_cast<float>(weight), stamp});
    }
  }
}

void Mosaic::paint(std::span<const float> row, const Swath& from, const Swath& to, std::uint32_t stamp) {
  Box patch;
  for (const Vec2 corner : {from.left, from.right, to.left, to.right}) patch.include(corner);
  const double width = (to.right - to.left).norm();
  const double advance = std::max((to.left - from.left).norm(), (to.right - from.right).norm());
  make_room(patch, width * advance);

  // Points under 1 / sqrt(2) of a cell apart leave no holes, whatever the heading.
  const int lines = 1 + whole_cells(advance, 0.7 * cell_);
  const int points = std::max(1 + whole_cells(width, 0.7 * cell_), static_cast<int>(row.size()));
  for (int line = 1; line <= lines; ++line) {
    const Vec2 left = from.left + (to.left - from.left) * (1.0 * line / lines);
    const Vec2 right = from.right + (to.right - from.right) * (1.0 * line / lines);
    for (int point = 0; point < points; ++point) {
      const double fraction = (point + 0.5) / points;
      const float value = row[static_cast<std::size_t>(fraction * static_cast<double>(row.size()))];
      const Vec2 at = left + (right - left) * fraction;
      if (value > 0) add(whole_cells(at.x, cell_), whole_cells(at.y, cell_), {value, 1, stamp});
    }
  }
}

std::vector<Mosaic::Picture> Mosaic::tiles(std::uint32_t up_to_stamp) const {
  std::vector<Picture> pictures;
  for (const auto& [key, tile] : tiles_) {
    if (tile.first_stamp > up_to_stamp) continue;
    const std::uint32_t stamp = std::min(up_to_stamp, tile.last_stamp);
    if (!tile.shown || tile.shown_stamp != stamp) {
      ByteImage levels(kSide, kSide);
      for (std::size_t i = 0; i < levels.pixels.size(); ++i) {
        const Cell& cell = tile.cells.pixels[i];
        if (cell.stamp <= stamp) levels.pixels[i] = tone_(cell.sum / cell.count);
      }
      tile.shown = std::make_shared<const ByteImage>(std::move(levels));
      tile.shown_stamp = stamp;
    }
    const Vec2 corner = Vec2{1.0 * key.first, 1.0 * key.second} * (kSide * cell_);
    pictures.push_back({{corner, corner + Vec2{kSide, kSide} * cell_}, tile.shown});
  }
  return pictures;
}

Image Mosaic::sampled(const ImagePlane& plane, int width, int height) const {
  Image echoes(width, height);
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; ++column) {
      const Vec2 at = plane.from_pixel({static_cast<double>(column), static_cast<double>(row)});
      const int x = whole_cells(at.x, cell_);
      const int y = whole_cells(at.y, cell_);
      const auto tile = tiles_.find({x >> 8, y >> 8});
      if (tile == tiles_.end()) continue;
      const Cell& cell = tile->second.cells.at(x & 255, 255 - (y & 255));
      if (cell.count > 0) echoes.at(column, row) = cell.sum / cell.count;
    }
  }
  return echoes;
}

Mosaic::Picture Mosaic::whole() const {
  if (bounds_.empty()) return {{{0, 0}, {cell_, cell_}}, std::make_shared<const ByteImage>(1, 1)};
  const int left = whole_cells(bounds_.low.x, cell_);
  const int top = whole_cells(bounds_.high.y, cell_);
  const double across = whole_cells(bounds_.high.x, cell_) - left + 1.0;
  const double down = top - whole_cells(bounds_.low.y, cell_) + 1.0;
  const int factor = static_cast<int>(
      std::ceil(std::max(std::max(across, down) / kLongestSide, std::sqrt(across * down / kMostPixels))));
  ByteImage levels(static_cast<int>(std::ceil(across / factor)), static_cast<int>(std::ceil(down / factor)));
  for (const auto& [key, tile] : tiles_) {
    for (int row = 0; row < kSide; ++row) {
      for (int column = 0; column < kSide; ++column) {
        const Cell& cell = tile.cells.at(column, row);
        const int x = (key.first * kSide + column - left) / factor;
        const int y = (top - (key.second * kSide + kSide - 1 - row)) / factor;
        if (cell.count > 0 && x >= 0 && y >= 0 && x < levels.width && y < levels.height) {
          levels.at(x, y) = tone_(cell.sum / cell.count);
        }
      }
    }
  }
  const Vec2 top_left = Vec2{1.0 * left, top + 1.0} * cell_;
  const Vec2 size = Vec2{1.0 * levels.width, 1.0 * levels.height} * (factor * cell_);
  return {{top_left - Vec2{0, size.y}, top_left + Vec2{size.x, 0}},
          std::make_shared<const ByteImage>(std::move(levels))};
}

}  // namespace driftlab::sonar
