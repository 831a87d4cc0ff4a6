#pragma once

#include <array>
#include <vector>

#include "driftlab/core/raster.hpp"
#include "driftlab/io/sonar/ping_reader.hpp"

namespace driftlab::io {

struct WaterfallOptions {
  /// Even out the fall in echo strength with range and with the angle to the seabed.
  bool gain = true;
  /// Turn slant range into ground range, on a flat seabed. This closes the water column.
  bool slant_range = true;
};

/// The pings of a side-scan line as rows of a picture, port on the left.
class Waterfall {
 public:
  /// Learns the layout and the gain from a few hundred pings of an indexed file, which has to outlive it.
  explicit Waterfall(const PingReader& reader);

  [[nodiscard]] int width() const { return 2 * columns_; }
  /// 0 if the file gives no range.
  [[nodiscard]] double metres_per_column() const { return ranged_ ? range_ / columns_ : 0; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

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
    Echoes echoes;  ///< each from near to far
    double altitude = 0;
  };

  /// Each side from near to far, and with a range.
  void arrange(Echoes& echoes) const;
  /// These pings, arranged, with their altitudes.
  [[nodiscard]] std::vector<Ping> read(std::size_t first, std::size_t count) const;
  /// By the altimeter; 0 if it has none near this ping.
  [[nodiscard]] double recorded_altitude(std::size_t index) const;
  void check_altimeter(const std::vector<Echoes>& sample, const std::vector<std::size_t>& indices);
  [[nodiscard]] Gain fit_gain(const std::vector<Ping>& pings, std::size_t side) const;
  void draw_side(const Ping& ping, std::size_t side, const WaterfallOptions& options, std::span<float> row) const;

  const PingReader* reader_;
  int columns_ = 0;  ///< a side
  double range_ = 1;
  bool ranged_ = false;
  std::array<bool, 2> reversed_{};
  bool tracks_bottom_ = false;  ///< altitudes come from the first echo
  std::vector<std::string> warnings_;
  std::array<Gain, 2> gains_{};
};

}  // namespace driftlab::io
