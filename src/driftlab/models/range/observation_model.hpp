#pragma once

// Range and bearing to a known landmark (Probabilistic Robotics, table 6.4), with calibration terms and outliers.

#include <optional>
#include <vector>

#include "driftlab/core/geometry.hpp"
#include "driftlab/core/random.hpp"
#include "driftlab/models/noise/variance_terms.hpp"

namespace driftlab::models {

/// One measurement of one landmark, which has a range, a bearing, or both; or a position fix.
struct Observation {
  enum class Kind {
    kMapped,    ///< of a landmark whose id and position are known
    kUnmapped,  ///< its id is known, and its position is not
    kUnnamed,   ///< the filter has to find out which landmark it is
    kFix,       ///< `position` is where the robot was measured to be
  };

  int landmark = 0;
  Vec2 position;                  ///< of the landmark
  std::optional<double> range;    ///< m
  std::optional<double> bearing;  ///< rad, anticlockwise from the heading, in (-pi, pi]
  Kind kind = Kind::kMapped;
  bool from_mount = true;  ///< false for the fix of a receiver whose place on the robot is not the sensor's
};

/// One step of a filter: an interval of motion, and the observations at its end.
struct Step {
  double from = 0;
  double to = 0;
  std::vector<Observation> sightings;  ///< the observations
};

struct SensorParameters {
  VarianceTerms range_noise{};    ///< coefficients of {1, range^2}
  VarianceTerms bearing_noise{};  ///< coefficient of {1}
  double outlier_rate = 0;

  // A range reads (scale + tilt * bearing + bend * bearing^2) * distance + offset.
  double range_scale = 1;
  double range_offset = 0;  ///< m
  double range_tilt = 0;    ///< 1/rad
  double range_bend = 0;    ///< 1/rad^2
  // A bearing reads the true one + offset + stretch * measurement.
  double bearing_offset = 0;   ///< rad
  double bearing_stretch = 0;  ///< the scale error

  // Variance inflation: factors on the variances. A filter takes measurements as independent; when their errors
  // persist, several of them carry only the information of one.
  double range_widening = 1;
  double bearing_widening = 1;

  // The sensor's mount, from the middle of the axle.
  double sensor_x = 0;  ///< m ahead
  double sensor_y = 0;  ///< m to the left

  VarianceTerms fix_noise{1, 0, 0};  ///< coefficient of {1}, for each coordinate of a position fix

  [[nodiscard]] Vec2 mount() const { return {sensor_x, sensor_y}; }
};

/// Metres read per metre of distance. A sensor that gives no bearing has the gain of bearing 0.
double range_gain(const SensorParameters& p, double bearing);
double corrected_bearing(const SensorParameters& p, double measurement);

inline VarianceTerms range_noise_features(double range) {
  return {1, square(range), 0};
}
inline constexpr VarianceTerms kBearingNoiseFeatures{1, 0, 0};

/// The distribution of an error in units of its deviation: normal, or else an outlier. Outliers follow a wide Cauchy
/// law and not a uniform one, so that a filter that has fallen behind is still pulled the right way.
struct ErrorMixture {
  static constexpr double kOutlierWidth = 3;
  /// No measurement is impossible, and the product of four densities always fits in single precision.
  static constexpr double kLeastDensity = 1e-9;

  double outlier_rate = 0;

  [[nodiscard]] double inlier_peak() const;
  [[nodiscard]] double outlier_peak() const;
  [[nodiscard]] double density(double squared_error) const;
  [[nodiscard]] double outlier_probability(double squared_error) const;
  /// The weight that EM gives an error in a least-squares fit: 1 for an inlier, falling to 0 far out.
  [[nodiscard]] double influence(double squared_error) const;
  [[nodiscard]] double sample(Random& random) const;
};

/// The likelihood of one observation, as a function of the pose.
class ObservationModel {
 public:
  /// A measurement with the calibration undone.
  struct Corrected {
    double value = 0;
    double deviation = 1;
  };

  ObservationModel(const SensorParameters& parameters, const Observation& observation);

  /// Makes it the observation of any one of `candidates`, which are all that can fit among `landmarks` equally likely
  /// ones.
  void set_candidates(std::vector<Vec2> candidates, std::size_t landmarks);

  [[nodiscard]] double log_density(const Pose& pose) const;

  /// A pose from which this observation is likely (table 6.5). What the observation leaves open is uniform: the
  /// heading, or the position within `area`.
  [[nodiscard]] Pose sample_pose(const Box& area, Random& random) const;

  [[nodiscard]] Vec2 landmark() const { return landmark_; }
  /// Empty unless there are several.
  [[nodiscard]] const std::vector<Vec2>& candidates() const { return candidates_; }
  [[nodiscard]] Vec2 mount() const { return mount_; }
  /// A fix is a range of 0 to its position.
  [[nodiscard]] const std::optional<Corrected>& range() const { return range_; }
  [[nodiscard]] const std::optional<Corrected>& bearing() const { return bearing_; }
  [[nodiscard]] const ErrorMixture& errors() const { return errors_; }
  /// The part of log_density that is the same for every pose.
  [[nodiscard]] double log_normaliser() const { return log_normaliser_; }

 private:
  [[nodiscard]] double density(const Pose& pose, Vec2 landmark) const;

  Vec2 landmark_;
  Vec2 mount_;
  std::vector<Vec2> candidates_;
  std::optional<Corrected> range_;
  std::optional<Corrected> bearing_;
  ErrorMixture errors_;
  double log_normaliser_ = 0;
};

enum class SensorKind { kRange, kBearing, kRangeBearing };

/// A measurement of the landmark at `position`, taken from `pose`.
Observation sample_observation(const SensorParameters& parameters, SensorKind kind, const Pose& pose, int landmark,
                               Vec2 position, Random& random);

}  // namespace driftlab::models
