#pragma once

#include "driftlab/io/logs/robot_log.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

/// Collects rows of any log format, checks them against each other, and makes the log. The tables have to outlive it.
class LogBuilder {
 public:
  /// Where a row came from.
  struct Source {
    const TextTable* table = nullptr;
    std::size_t line = 0;

    [[nodiscard]] InputError error(const std::string& cause, const std::string& remedy) const {
      return table->error(line, cause, remedy);
    }
  };

  void add_landmark(Source source, double id, Vec2 position);
  /// Holds from `time` until the next one.
  void add_velocity(Source source, double time, double speed, double turn_rate);
  /// Covers the time since the one before.
  void add_increment(Source source, double time, double distance, double turn);
  void add_observation(Source source, double time, double landmark, std::optional<double> range,
                       std::optional<double> bearing);
  void add_truth(Source source, double time, Vec2 position, double heading);
  void warn(std::string warning) { log_.warnings.push_back(std::move(warning)); }

  /// `place` names the files in messages about the log as a whole.
  RobotLog build(const std::string& format, const std::string& place);

 private:
  struct MotionRow {
    Source source;
    double time;
    double forward;
    double turn;
  };
  struct ObservationRow {
    Source source;
    double time;
    models::Observation observation;
  };
  struct TruthRow {
    Source source;
    double time;
    Pose pose;
  };

  template <class Row>
  void sort_by_time(std::vector<Row>& rows, const char* what);
  /// All four take rows in time order.
  static void check_duration(const std::vector<MotionRow>& rows);
  static void check_one_run(const std::vector<MotionRow>& rows);
  static void check_no_repeats(const std::vector<MotionRow>& increments);
  void warn_of_gap(const std::vector<MotionRow>& rows, bool increments);
  void build_odometry();
  void build_observations();
  void build_truth();

  RobotLog log_;
  std::vector<MotionRow> velocities_;
  std::vector<MotionRow> increments_;
  std::vector<ObservationRow> observations_;
  std::vector<TruthRow> truth_;
};

/// A landmark's or barcode's number. Throws unless it is whole.
int whole_id(LogBuilder::Source source, double id);

}  // namespace driftlab::io
