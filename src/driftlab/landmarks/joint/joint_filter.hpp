#pragma once

#include <deque>
#include <map>

#include "driftlab/bayes/particle_cloud.hpp"
#include "driftlab/landmarks/joint/bias_states.hpp"
#include "driftlab/landmarks/joint/joint_solution.hpp"
#include "driftlab/landmarks/joint/sparse_prior.hpp"
#include "driftlab/landmarks/joint/triangulation.hpp"

namespace driftlab::landmarks {

struct JointOptions {
  enum class Learning {
    kNone,    ///< the textbook's EKF
    kOnline,  ///< the calibration is in the state, and the noise is refitted as the robot drives
    kHeld,    ///< the calibration is in the state, and the noise stays
  };

  models::RobotModel guess;
  Learning learning = Learning::kOnline;
  double memory = 300;                    ///< s, over which online learning forgets what it knew of the noise
  std::optional<Calibration> deviations;  ///< of the guess's terms, where more is known than that it is some robot
  std::optional<JointNoise> noise;        ///< to start with, if not the guess's
  bool mount_known = false;               ///< the guess's sensor_x and sensor_y are right
  bool noise_known = false;               ///< so are its variances
  LandmarkMap landmarks;                  ///< those that are known
  bool extend_map = false;                ///< an unnamed observation that matches no landmark is of a new one
  int first_new_id = 1;                   ///< for such landmarks
  std::vector<double> doubtful_odometry;  ///< the times of rows that may well be wrong, in order
  /// Where nothing else gives a learned map its size, some mix of terms has to be taken as right. Each of these says
  /// how much a unit of its term lengthens the ranges, or else the odometry, on the whole.
  std::optional<Calibration> ruler;
};

/// An EKF over the pose, the calibration and any landmarks that the map lacks (Probabilistic Robotics, tables 7.2, 7.3
/// and 10.1, with the calibration added to the state).
///
/// A term moves only as far as the data determine it, and what stays open widens the pose's covariance. So one beacon
/// teaches it nothing that one beacon cannot show.
class JointFilter {
 public:
  /// A map of more would take too long.
  static constexpr std::size_t kMostLearnedLandmarks = 500;

  struct Report {
    bayes::CloudSummary belief;
    double log_likelihood = 0;  ///< of this step's observations, given all earlier ones
    double outlier_share = 0;   ///< of recent observations
  };

  JointFilter(const JointOptions& options, const bayes::CloudSummary& start);
  /// A pass of the iterated smoother: every model is linearised at `reference`, which has to outlive the filter, and
  /// outliers are judged by it.
  JointFilter(const JointOptions& options, const bayes::CloudSummary& start, const JointSolution& reference);

  Report step(const models::Odometry& odometry, const models::Step& step);
  /// Puts the robot where another filter has found it.
  void relocate(const bayes::CloudSummary& belief);
  /// Smooths the steps that are left. Call it after the last one.
  void finish();

  [[nodiscard]] bayes::CloudSummary belief() const { return sparse_estimate().belief; }
  [[nodiscard]] models::RobotModel model() const;
  /// In m², of the part of recent measurements' errors that persists.
  [[nodiscard]] double persistent_variance() const { return persistent_variance_; }
  /// For a filter that cannot be unsure of it: the learned one if that is likelier than the guess, and else the guess.
  [[nodiscard]] Vec2 likeliest_mount() const;
  [[nodiscard]] LandmarkMap learned_landmarks() const;
  /// The start, and each step that has been smoothed.
  [[nodiscard]] const Trajectory& smoothed() const { return smoothed_; }
  [[nodiscard]] JointSolution solution() const;

 private:
  /// One disturbance or measurement error, as the filter assumed it. A prior has no source.
  struct NoiseRecord {
    std::optional<NoiseSource> source;
    models::VarianceTerms coefficients{};
    models::VarianceTerms features{};
    std::size_t step = 0;
    double loosening = 0;  ///< if this is not the source's own noise, the variance that was added for a doubtful row
  };
  /// A measurement, with its Jacobian by the whole state.
  struct Innovation {
    LinearMeasurement linear;
    double value = 0;
    double variance = 0;          ///< with the state's share
    double outlier_variance = 0;  ///< that at which a normal error would pull as an outlier's does
  };
  /// An observation set against one landmark.
  struct Match {
    int landmark = 0;
    double distance = 0;
    std::vector<Innovation> innovations;
    double inlier_density = 1;
    double outlier_density = 1;
    double squared_distance = 0;  ///< Mahalanobis's
  };

  void disturb(const bayes::SparseVector& direction, double variance);
  void disturb(const bayes::SparseVector& direction, NoiseSource source, const models::VarianceTerms& features);
  void place(const bayes::CloudSummary& belief);
  void widen_priors(const models::Control& control);
  void predict(const models::Odometry& odometry, const models::Step& step);
  double correct(const models::Observation& observation, std::vector<int>& taken);
  [[nodiscard]] Match match(const models::Observation& observation, int landmark, Vec2 position) const;
  [[nodiscard]] std::optional<Match> associate(const models::Observation& observation, const std::vector<int>& taken,
                                               double& log_likelihood) const;
  double correct_unnamed(const models::Observation& observation, std::vector<int>& taken);
  bool add_landmark(const models::Observation& observation, int landmark);
  double absorb(Match match);
  void keep_rotation_unobserved(const std::vector<double>& before);
  void keep_mount_unobserved(double heading_before);
  void loosen(const LinearMotion& motion, const models::Step& step);
  [[nodiscard]] std::vector<double> means() const;
  [[nodiscard]] bool learns() const { return options_.learning != JointOptions::Learning::kNone; }
  [[nodiscard]] SparseEstimate sparse_estimate() const;
  void mark(double time);
  void settle();

  /// Sets point_, pose_ and model_ to where the models are to be linearised.
  void choose_point();
  [[nodiscard]] double offset_from_point(const bayes::SparseVector& jacobian) const;

  JointOptions options_;
  const JointSolution* reference_ = nullptr;
  bayes::KalmanSmoother filter_{kPoseStates};
  JointNoise noise_;
  NoiseLearner learner_;
  BiasStates biases_;
  Triangulation triangulation_;
  std::map<int, std::size_t> landmark_states_;
  Calibration prior_deviations_{};

  std::vector<double> point_;
  Pose pose_;
  models::RobotModel model_;

  BiasStates::Viewpoint viewpoint_;
  double squared_speeds_ = 0;
  std::size_t steps_ = 0;
  std::size_t measurements_ = 0;
  std::size_t next_cut_ = 0;
  double settled_time_ = 0;
  double outlier_share_ = 0;
  double persistent_variance_ = 0;
  std::deque<NoiseRecord> records_;
  std::deque<TimedPose> marks_;
  Trajectory smoothed_;
  std::size_t last_fitting_step_ = 0;
  std::vector<Break> breaks_;
  std::vector<MotionMisfit> misfits_;
  std::vector<std::optional<int>> associations_;
  std::map<int, std::size_t> sightings_;  ///< of each learned landmark
};

}  // namespace driftlab::landmarks
