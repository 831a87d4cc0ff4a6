// A program as it would have been written against version 1.0, with every header that that installed. It must go on
// compiling unchanged. camera_fit.hpp comes before evidence.hpp, and so has the name Calibration.

#include <cstdio>

// clang-format off
#include "filters/camera_fit.hpp"
// clang-format on
#include "core/angle.hpp"
#include "core/colour_image.hpp"
#include "core/ellipse_gate.hpp"
#include "core/geometry.hpp"
#include "core/imu_sample.hpp"
#include "core/input_error.hpp"
#include "core/intervals.hpp"
#include "core/pose3.hpp"
#include "core/pose_estimate.hpp"
#include "core/random.hpp"
#include "core/raster.hpp"
#include "core/round_step.hpp"
#include "core/simd.hpp"
#include "core/statistics.hpp"
#include "core/trajectory.hpp"
#include "filters/allan.hpp"
#include "filters/attitude.hpp"
#include "filters/attitude_kalman.hpp"
#include "filters/batch_learner.hpp"
#include "filters/beam_fit.hpp"
#include "filters/boat_navigator.hpp"
#include "filters/depth_particles.hpp"
#include "filters/disturbance_filter.hpp"
#include "filters/evidence.hpp"
#include "filters/grid_mapper.hpp"
#include "filters/histogram_filter.hpp"
#include "filters/imu_calibration.hpp"
#include "filters/joint_pixels.hpp"
#include "filters/kalman.hpp"
#include "filters/kinematic_estimator.hpp"
#include "filters/learning_localiser.hpp"
#include "filters/localiser.hpp"
#include "filters/mapless_filter.hpp"
#include "filters/maximisation.hpp"
#include "filters/newton_cg.hpp"
#include "filters/particle_cloud.hpp"
#include "filters/particle_filter.hpp"
#include "filters/particle_kernels.hpp"
#include "filters/pose_bins.hpp"
#include "filters/rest_detector.hpp"
#include "filters/scan_filter.hpp"
#include "filters/scan_kernels.hpp"
#include "filters/scan_learner.hpp"
#include "filters/scan_localiser.hpp"
#include "filters/scan_matcher.hpp"
#include "filters/scan_search.hpp"
#include "filters/slam_filter.hpp"
#include "filters/smoother.hpp"
#include "filters/step_chain.hpp"
#include "filters/step_fusion.hpp"
#include "filters/variance_fit.hpp"
#include "models/auv_dynamics.hpp"
#include "models/beam_model.hpp"
#include "models/boat_model.hpp"
#include "models/boat_senses.hpp"
#include "models/body_motion.hpp"
#include "models/camera.hpp"
#include "models/echo_map.hpp"
#include "models/echo_model.hpp"
#include "models/hover_dynamics.hpp"
#include "models/landmark_model.hpp"
#include "models/map_constraint.hpp"
#include "models/motion_model.hpp"
#include "models/noise.hpp"
#include "models/occupancy_grid.hpp"
#include "models/odometry.hpp"
#include "models/odometry_model.hpp"
#include "models/range_map.hpp"
#include "models/robot_model.hpp"
#include "models/scan.hpp"
#include "models/scan_model.hpp"
#include "models/sighting_model.hpp"
#include "models/speed_table.hpp"
#include "models/variance_terms.hpp"
#include "models/velocity_model.hpp"
#include "models/visual_landmark.hpp"

namespace {

/// It drives along x at 1 m/s, between three beacons whose ranges read 5% long.
void learn() {
  using namespace driftlab;
  const std::vector<Vec2> beacons{{0, 10}, {30, -10}, {60, 10}};
  const SensorParameters truth{.range_noise = {0.01, 0, 0}, .range_scale = 1.05, .range_widening = 1};
  Random random(1);
  Odometry odometry;
  odometry.add_velocity(60, 1, 0);
  std::vector<Step> steps;
  for (int second = 1; second <= 60; ++second) {
    Step step{.from = second - 1.0, .to = 1.0 * second, .sightings = {}};
    for (int id = 0; id < 3; ++id)
      step.sightings.push_back(
          sample_sighting(truth, SensorKind::kRange, {{1.0 * second, 0}}, id, beacons[id], random));
    steps.push_back(step);
  }
  LearnerOptions options{.localiser = {.particles = 200, .start = Pose{}, .stretch = true}};
  options.maximisation.guess = {{{0, 0, 0.01}, {0, 0, 1e-4}, {0, 0, 1e-3}}, {.range_noise = {1, 0, 0}}};
  BatchLearner learner(options, 12, odometry, steps, random);
  while (learner.state() == BatchLearner::State::kRunning) learner.advance();

  LearningLocaliser localiser(options, LearningLocaliser::Mode::kFixedModel, learner.model(), random);
  for (const Step& step : steps) localiser.step(odometry, step);
  localiser.finish();
  const Evidence& evidence = localiser.evidence();
  const EvidenceRow& row = evidence[kRange].back();
  std::printf("range_scale %.2f\nrow_time %.0f\n", calibration_of(learner.model())[kRangeScale], row.time);

  ParticleFilter filter(1000, [] { return Pose{}; });
  const MotionModel motion = MotionModel(options.maximisation.guess.motion, {1, 0, 1}).widened(2);
  std::printf("deviation %.1f\n", std::sqrt(filter.step(motion, {}, random).covariance.xx));
}

/// With no using-directive, functions are found through their arguments.
void call_unqualified() {
  driftlab::Random random(1);
  driftlab::ParticleCloud cloud;
  cloud.reset(4);
  const driftlab::Sighting sighting = sample_sighting(driftlab::SensorParameters{}, driftlab::SensorKind::kRange,
                                                      driftlab::Pose{}, 0, driftlab::Vec2{3, 4}, random);
  const std::vector<driftlab::SightingModel> models{{{}, sighting}};
  weigh_particles(cloud, models);
  std::printf("range %.1f\n", sighting.range.value_or(0));
}

void use_renamed_members() {
  using namespace driftlab;
  const Camera camera{640, 480, {500, 500}, {320, 240}};
  Camera::Slope slope;
  static_cast<void>(camera.project({0, 0, 2}, &slope));
  SlamFilter filter({camera}, {}, Body::Matrix::Zero(), 2);
  filter.add_point({0, 0, 2}, 0);
  const Eigen::MatrixXd spread = filter.spread(std::array{filter.expect(0).value()});
  const Eigen::MatrixXd& covariance = filter.covariance();
  const Calibration calibration{camera};
  std::printf("slopes %.0f %.0f %.0f %.0f\nspread %.0f %td\n", slope(0, 0), turn_slope({0, 0, 0}).trace(),
              coast({}, 2, {}).slope(0, Body::kVelocity), filter.landmarks()[0].position_slope().sum(), spread(0, 0),
              covariance.rows());
  std::printf("others %.0f %.0f %d %.0f %.0f\n", EchoModel().evidence(0.62), BoatNavigator({}).reckoned().turn_rate,
              calibration.camera.width, WeightedReading{RangeReading{7}}.reading.range, simd::sum(simd::all(2)));
}

}  // namespace

int main() {
  driftlab::KinematicEstimator estimator;
  for (int sample = 0; sample < 300; ++sample) estimator.predict({0, {1, 0, 0}}, 1.0 / 30, 0.05, false);
  std::printf("x %.3f\n", estimator.belief().mean[0]);
  learn();
  call_unqualified();
  use_renamed_members();
}
