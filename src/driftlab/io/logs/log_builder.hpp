#pragma once

#include <array>

#include "driftlab/io/logs/odometry_builder.hpp"

namespace driftlab::io {

/// What a log has to hold, as the remedy of an error.
inline constexpr const char* kWhatALogNeeds =
    "A log needs odometry (a table with the header t,v,omega), and sightings (t,id,range,bearing) or position fixes "
    "(t,x,y). Landmarks (id,x,y) and truth are optional. Plaza, MRCLAM, PyFG and g2o files open as they are. For a "
    "template, take log.csv from the results of any simulated preset";

/// What a reader has made of its files, as RobotLog has it.
struct LogSource {
  std::string format;
  int robot = 0;
};

/// Collects rows of any log format, checks them against each other, and makes the log. The tables have to outlive it.
class LogBuilder {
 public:
  explicit LogBuilder(LogOptions options) : options_(std::move(options)) {}

  [[nodiscard]] const LogOptions& options() const { return options_; }
  [[nodiscard]] OdometryBuilder& odometry() { return odometry_; }

  /// A number that stands for a landmark's name.
  int id_of_name(std::string_view name);
  /// Metres east and north of the first place that was given.
  Vec2 position_of_place(RowSource source, double latitude, double longitude);

  void add_landmark(RowSource source, double id, Vec2 position);
  void add_observation(RowSource source, double time, std::optional<double> landmark, std::optional<double> range,
                       std::optional<double> bearing);
  void add_fix(RowSource source, double time, Vec2 position);
  void add_truth(RowSource source, double time, Vec2 position, std::optional<double> heading);
  void warn(std::string warning) { log_.warnings.push_back(std::move(warning)); }

  /// The parts of a log that hold positions, which have to be in one frame.
  enum Part : std::size_t { kLandmarks, kFixes, kTruth, kParts };
  void set_geographic(Part part) { geographic_.at(part) = true; }
  [[nodiscard]] bool has(Part part) const;
  [[nodiscard]] bool has_sightings() const { return !sightings_.empty(); }

  /// `place` names the files in messages about the log as a whole.
  RobotLog build(const LogSource& source, const std::string& place);

 private:
  struct ObservationRow {
    RowSource source;
    double time;
    models::Observation observation;
  };
  struct TruthRow {
    RowSource source;
    double time;
    Vec2 position;
    std::optional<double> heading;
  };

  void keep_one_frame();
  void match_with_map();
  void build_observations();
  void build_truth();

  LogOptions options_;
  RobotLog log_;
  OdometryBuilder odometry_;
  std::vector<ObservationRow> sightings_;
  std::vector<ObservationRow> fixes_;
  std::vector<TruthRow> truth_;
  std::map<std::string, int, std::less<>> named_;
  std::array<bool, kParts> geographic_{};
};

}  // namespace driftlab::io
