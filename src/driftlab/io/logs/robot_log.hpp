#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "driftlab/core/trajectory.hpp"
#include "driftlab/io/columns/preview.hpp"
#include "driftlab/io/files/input_file.hpp"
#include "driftlab/models/motion/odometry.hpp"
#include "driftlab/models/range/observation_model.hpp"

namespace driftlab::io {

struct TimedObservation {
  double time = 0;
  models::Observation observation;
};

/// Which line of which file each stretch of a log's odometry came from.
class RowPlaces {
 public:
  /// In time order. The row holds until `end`.
  void add(double end, const std::string& file, std::size_t line);
  /// The file and the line of the row that holds at this time. There has to be a row.
  [[nodiscard]] std::string at(double time) const;

 private:
  struct Row {
    double end;
    std::size_t file;
    std::size_t line;
  };
  std::vector<std::string> files_;
  std::vector<Row> rows_;
};

/// What a log says beside its measurements.
struct LogNotes {
  bool learns_map = false;                    ///< observations of landmarks that are not on the map were kept
  std::map<int, std::string> landmark_names;  ///< of those whose ids are not numbers
  std::optional<Vec2> geographic_origin;      ///< the longitude and latitude from which x is east and y north
  RowPlaces odometry_rows;                    ///< on the log's own clock
  std::vector<std::string> columns;           ///< how each table was read, in the form of LogOptions::columns
  std::vector<TablePreview> previews;         ///< of the same tables

  [[nodiscard]] std::string landmark_name(int id) const;
};

/// A recording of one robot among landmarks, in its own clock and frame.
struct RobotLog : LogNotes {
  std::string format;  ///< "plaza", "mrclam", "driftlab", "tables" or "graph"
  int robot = 0;       ///< which of the files' robots was read
  std::map<int, Vec2> landmarks;
  models::Odometry odometry;
  std::vector<TimedObservation> observations;  ///< in time order, within the odometry's span
  Trajectory truth;                            ///< may be empty
  std::vector<std::string> warnings;
  std::vector<double> doubtful_odometry;  ///< the times of rows that are far beyond the others, in order
};

struct LogOptions {
  enum class Map {
    kKnown,  ///< observations of landmarks that are not on the map are left out
    kLearn,  ///< they are kept
    kAuto,   ///< they are kept if the map is empty
  };

  int robot = 0;  ///< among those of MRCLAM or of a graph; 0 takes the first
  Map map = Map::kKnown;
  std::string columns;  ///< how to read tables, where their headers do not say it

  // For odometry that is given by wheels; 0 is unknown.
  double wheel_base = 0;
  double metres_per_tick = 0;
  double wheel_radius = 0;

  double step_time = 0.2;  ///< s, in files that count steps and have no clock
};

/// Reads a log in any of the formats of docs/formats.md. Throws InputError.
RobotLog read_robot_log(const InputFiles& files, const LogOptions& options);
inline RobotLog read_robot_log(const InputFiles& files, int robot = 0) {
  return read_robot_log(files, LogOptions{.robot = robot});
}

}  // namespace driftlab::io
