#pragma once

#include <optional>

#include "driftlab/laser/amcl/amcl.hpp"

namespace driftlab::laser {

/// A log as AMCL would get it, and where the robot really was.
struct AmclLog {
  const models::OccupancyGrid* grid = nullptr;
  const std::vector<models::LaserSweep>* sweeps = nullptr;
  Pose robot_from_laser;
  std::vector<Pose> odometry;             ///< at each scan's stamp
  std::vector<std::optional<Pose>> path;  ///< likewise, in the map's own frame; none where it is not known
};

/// The scans from `first` up to, but not including, `end`.
struct Stretch {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// AMCL on stretches of a log. It is set to the right pose at the start of each, and wherever the path has had a gap.
class AmclTrial {
 public:
  struct Error {
    std::size_t scan = 0;
    double position = 0;
    double heading = 0;
  };

  /// `log` and `map` have to outlive it.
  AmclTrial(const AmclLog& log, const AmclMap& map, const AmclParameters& parameters, std::vector<Stretch> stretches,
            Random random);

  /// As far as the next update.
  void step();
  [[nodiscard]] bool finished() const { return stretch_ == stretches_.size(); }

  [[nodiscard]] const AmclParameters& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<Error>& errors() const { return errors_; }
  /// Of the position from scan `first` on. With a `lever`, the error in heading at so many metres is added.
  [[nodiscard]] double rmse(std::size_t first = 0, double lever = 0) const;
  /// Particles times beams, for each second of the log.
  [[nodiscard]] double cost() const { return beams_weighed_ / std::max(seconds_, 1e-3); }
  [[nodiscard]] double mean_particles() const { return particles_ / std::max(updates_, 1.0); }

 private:
  const AmclLog* log_;
  AmclParameters parameters_;
  std::optional<Amcl> amcl_;  ///< dropped at the end, with its field
  std::vector<Stretch> stretches_;
  std::size_t stretch_ = 0;
  bool started_ = false;
  std::vector<Error> errors_;
  double seconds_ = 0;
  double beams_weighed_ = 0;
  double updates_ = 0;
  double particles_ = 0;
};

}  // namespace driftlab::laser
