#pragma once

#include <array>
#include <optional>

#include "driftlab/control/paths/car_path.hpp"
#include "driftlab/control/pose_controller.hpp"
#include "driftlab/landmarks/landmark_filter.hpp"
#include "lab/parameters.hpp"

namespace driftlab::control_lab {

enum class Task { kRace, kPaths, kRing };
enum class Feedback { kTruth, kFilter, kOdometry };

inline constexpr std::array kPathNames{"Dubins", "Reeds–Shepp", "Clothoid"};

/// One robot's drive, a sample a tick.
struct Drive {
  std::vector<Pose> poses;
  std::vector<control::Velocity> commands;
  std::vector<control::PolarError> errors;  ///< as its controller sees them
};

/// The robots of one experiment. The two of a pair in a race have the same faults in their wheels.
class Fleet {
 public:
  static constexpr double kTick = 0.02;

  Fleet(const Parameters& parameters, std::uint32_t seed);

  void step();
  [[nodiscard]] std::size_t ticks() const { return ticks_; }
  [[nodiscard]] std::size_t last_tick() const { return last_tick_; }
  /// Whether the run is shorter than its robots may need.
  [[nodiscard]] bool cut_short() const { return cut_short_; }

  [[nodiscard]] Task task() const { return task_; }
  [[nodiscard]] Feedback feedback() const { return feedback_; }
  [[nodiscard]] const Pose& start() const { return start_; }
  [[nodiscard]] const Pose& goal() const { return goal_; }
  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] const control::PolarGains& gains() const { return gains_; }
  [[nodiscard]] const std::vector<Vec2>& landmarks() const { return landmarks_; }
  /// In the order of kPathNames.
  [[nodiscard]] const std::array<control::CarPath, 3>& paths() const { return paths_; }
  [[nodiscard]] std::size_t chosen_path() const { return chosen_path_; }
  [[nodiscard]] const std::vector<Drive>& open_loop() const { return open_loop_; }
  [[nodiscard]] const std::vector<Drive>& closed_loop() const { return closed_loop_; }

  /// The root mean square of the distance to the goal, and of the difference in heading.
  struct PoseError {
    double distance = 0;
    double heading = 0;
  };
  [[nodiscard]] PoseError error(const std::vector<Drive>& drives, std::size_t tick) const;

 private:
  /// Wheels that are a little too large, too far apart and unequal, and that slip.
  struct Wheels {
    std::array<double, 3> faults{};
    double noise = 0;
    Random random;

    Pose move(const Pose& pose, const control::Velocity& command);
  };
  struct Pilot {
    control::PoseController controller;
    Wheels wheels;
    Pose belief;
    std::optional<landmarks::LandmarkFilter> filter;
    Random random;
  };

  void steer(Pilot& pilot, Drive& drive) const;

  Task task_;
  Feedback feedback_;
  Pose start_;
  Pose goal_;
  double speed_;
  control::PolarGains gains_;
  std::array<control::CarPath, 3> paths_;
  std::size_t chosen_path_;
  std::vector<Vec2> landmarks_;
  models::MotionParameters assumed_motion_;
  models::SensorParameters sensor_;

  std::vector<Wheels> blind_wheels_;
  std::vector<Pilot> pilots_;
  std::vector<Drive> open_loop_;
  std::vector<Drive> closed_loop_;
  std::size_t ticks_ = 0;
  std::size_t last_tick_ = 0;
  bool cut_short_ = false;
};

}  // namespace driftlab::control_lab
