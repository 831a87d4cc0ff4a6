#pragma once

#include <array>
#include <vector>

#include "driftlab/core/raster.hpp"
#include "driftlab/io/sonar/xtf.hpp"

namespace driftlab::io {

struct WaterfallOptions {
  /// Even out the fall in echo strength with range and with the angle to the seabed.
  bool gain = true;
  /// Turn slant range into ground range, on a flat seabed. This closes the water column.
  bool slant_range = true;
};

/// The pings of an XTF file as rows of a picture, port on the left.
class XtfWaterfall {
 public:
  /// Learns the layout and the gain from a few hundred pings of an indexed file, which has to outlive it.
  explicit XtfWaterfall(const XtfReader& reader);

  [[nodiscard]] int width() const { return 2 * columns_; }
  /// 0 if the file gives no range.
  [[nodiscard]] double metres_per_column() const { return ranged_ ? range_ / columns_ : 0; }
  /// Whether altitudes are found from the first echo, as the file gives none.
  [[nodiscard]] bool tracks_bottom() const { return tracks_bottom_; }

  /// The newest ping is the top row, as on a display. Beyond a ping's range the value is 0.
  [[nodiscard]] Image rows(std::size_t first, std::size_t count, const WaterfallOptions& options) const;

 private:
  static constexpr std::size_t kGainBins = 48;
  /// A smooth factor over an argument from 0 to 1.
  using GainCurve = std::array<float, kGainBins>;
  struct Gain {
    GainCurve by_range;
    GainCurve by_angle;  ///< over altitude / slant range
  };
  struct Ping {
    XtfEchoes echoes;  ///< each from near to far
    double altitude = 0;
  };

  [[nodiscard]] Ping arranged(XtfEchoes echoes, std::size_t index) const;
  [[nodiscard]] Gain fit_gain(const std::vector<Ping>& pings, std::size_t side) const;
  void draw_side(const Ping& ping, std::size_t side, const WaterfallOptions& options, std::span<float> row) const;

  const XtfReader* reader_;
  int columns_ = 0;  ///< a side
  double range_ = 1;
  bool ranged_ = false;
  bool port_reversed_ = true;
  bool tracks_bottom_ = false;
  std::array<Gain, 2> gains_{};
};

}  // namespace driftlab::io
