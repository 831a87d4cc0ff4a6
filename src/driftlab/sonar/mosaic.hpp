#pragma once

#include <map>
#include <memory>
#include <vector>

#include "driftlab/core/raster.hpp"
#include "driftlab/sonar/tone.hpp"

namespace driftlab::sonar {

/// The mean of all that was seen at each place, which averages the speckle away. It is kept in tiles, so a long thin
/// track costs only its own area, and its cells double in size whenever the tiles would grow too many.
///
/// Each cell remembers the stamp of the first frame that saw it, so the mosaic can be shown as far as any frame.
class Mosaic {
 public:
  /// Grey levels, with 0 where nothing was seen. Row 0 is the northernmost.
  struct Picture {
    Box area;
    std::shared_ptr<const ByteImage> levels;
  };
  /// Where one ping's row lies on the ground.
  struct Swath {
    Vec2 left;
    Vec2 right;
  };

  /// How many looks at one place count. A waterfall's are all of the same ping, and more would only take time.
  static constexpr float kFewLooks = 6;
  static constexpr float kEveryLook = 1e6;

  Mosaic(double cell, const ToneCurve& tone, float looks = kFewLooks)
      : cell_(cell), tone_(tone), enough_(255 * looks) {}
  Mosaic(const Mosaic&) = delete;
  Mosaic& operator=(const Mosaic&) = delete;

  /// How much each pixel of a frame counts. What is burnt in does not; but a thin line down the frames hides the same
  /// ground in all of them, and is better shown than a slit.
  static ByteImage weights_for(const ByteImage& mask);

  /// `weights` is of the image's size.
  void paint(const Image& image, const ByteImage& weights, const ImagePlane& plane, const Pose& world_from_frame,
             std::uint32_t stamp);
  /// Paints one ping over the ground from the swath of the ping before to its own. Values of 0 are left out.
  void paint(std::span<const float> row, const Swath& from, const Swath& to, std::uint32_t stamp);

  /// A tile that has not changed keeps its pointer.
  [[nodiscard]] std::vector<Picture> tiles(std::uint32_t up_to_stamp) const;
  /// All of it in one image, with larger cells if need be.
  [[nodiscard]] Picture whole() const;
  /// The mean echo at each pixel of a plane; 0 where nothing was seen.
  [[nodiscard]] Image sampled(const ImagePlane& plane, int width, int height) const;
  [[nodiscard]] const Box& bounds() const { return bounds_; }

 private:
  static constexpr int kSide = 256;

  struct Cell {
    float sum = 0;
    float count = 0;
    std::uint32_t stamp = UINT32_MAX;
  };
  struct Tile {
    Raster<Cell> cells{kSide, kSide};
    std::uint32_t first_stamp = UINT32_MAX;
    std::uint32_t last_stamp = 0;  ///< at which a cell was first seen
    mutable std::shared_ptr<const ByteImage> shown;
    mutable std::uint32_t shown_stamp = 0;
  };
  using Key = std::pair<int, int>;

  /// Cells count from the origin, east and north.
  Tile& tile_at(int x, int y);
  void add(int x, int y, const Cell& seen);
  void coarsen();
  /// Coarsens until there is room for a patch of this area, and of this extent.
  void make_room(const Box& patch, double area);

  double cell_;
  ToneCurve tone_;
  float enough_;
  Box bounds_;
  std::map<Key, Tile> tiles_;
  std::pair<Key, Tile*> recent_{};
};

}  // namespace driftlab::sonar
