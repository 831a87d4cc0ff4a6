#pragma once

#include "labs/imu/subject.hpp"

namespace driftlab::imu_lab {

struct PictureOptions {
  std::string tab;       ///< the one to open on
  double window = 15;    ///< s that the plots show
  bool handled = false;  ///< the board can be dragged
};

scene::Scene draw(const Subject& subject, const scene::View& view, const PictureOptions& options);

struct Look {
  std::string name;
  scene::Role role;
};
Look look_of(inertial::Method method);

/// Each method's board, side by side, inside the outline of the true one.
scene::Space draw_boards(const Subject& subject, std::size_t sample);
/// The Kalman filter's alone, with its axes.
scene::Space draw_board(const Subject& subject, std::size_t sample);
/// Where the two integrations have led.
scene::Space draw_paths(const Subject& subject, std::size_t sample);

/// These fill in the words, plots and tables of their tab.
void draw_calibration(const Subject& subject, scene::Scene& scene);
void draw_noise(const Subject& subject, scene::Scene& scene);

/// x, y and z have these colours everywhere.
inline constexpr std::array kAxisRoles{scene::Role::kBaseline, scene::Role::kOracle, scene::Role::kEstimate};
inline constexpr std::array kAxisNames{"x", "y", "z"};

}  // namespace driftlab::imu_lab
