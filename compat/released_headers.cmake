# Every header that version 1.0 installed. Released.cmake makes a forwarding header of each row.
#   NOW       the headers under driftlab/ that have its contents
#   INCLUDES  what it included, on which a program may rely
#   NAMES     what it declared in the namespace driftlab: a name that is now in the topic of the first header, or OLD=NEW
#
# Fields and member functions are not here: they keep their names in the classes themselves.
released(core/angle NOW core/angle)
released(core/colour_image NOW core/colour_image INCLUDES core/raster)
released(core/ellipse_gate NOW core/ellipse_gate INCLUDES core/geometry)
released(core/geometry NOW core/geometry INCLUDES core/angle)
released(core/imu_sample NOW core/imu_sample)
released(core/input_error NOW core/input_error)
released(core/intervals NOW core/intervals INCLUDES core/geometry)
released(core/pose3 NOW core/se3 INCLUDES core/imu_sample NAMES turn_slope=core::left_jacobian)
released(core/pose_estimate NOW core/pose_estimate INCLUDES core/geometry)
released(core/random NOW core/random INCLUDES core/angle)
released(core/raster NOW core/raster INCLUDES core/geometry)
released(core/round_step NOW core/round_step)
released(core/simd NOW core/simd INCLUDES core/random)
released(core/statistics NOW core/statistics)
released(core/trajectory NOW core/trajectory INCLUDES core/geometry)
released(models/auv_dynamics NOW models/vehicle/auv_dynamics NAMES AuvParameters Water AuvControls AuvState AuvDynamics
         Vector6 Matrix6)
released(models/beam_model NOW models/range/beam_model INCLUDES core/random NAMES RangeReading=models::RangeMeasurement
         BeamMixture amcl_weights)
released(models/boat_model NOW models/vehicle/boat_model INCLUDES core/geometry NAMES TwinThrust BoatState BoatLoad
         BoatModel)
released(models/boat_senses NOW models/vehicle/boat_sensors INCLUDES core/geometry core/imu_sample NAMES
         BoatReadings=models::BoatMeasurements BoatCamera kBoatTick)
released(models/body_motion NOW models/motion/body_motion INCLUDES core/pose3 NAMES Body Transition Agility ImuDensities
         ImuStep kLongestImuStep coast imu_steps integrate)
released(models/camera NOW models/camera/camera INCLUDES core/geometry core/pose3 NAMES Camera)
released(models/echo_map NOW models/range/echo_map INCLUDES models/echo_model NAMES StartBox EchoMap)
released(models/echo_model NOW models/range/echo_model INCLUDES core/random models/hover_dynamics models/occupancy_grid
         NAMES Echo EchoModel fan_out sweep)
released(models/hover_dynamics NOW models/vehicle/hover_dynamics INCLUDES core/geometry NAMES Planar PlanarMotion
         Thrusts HoverDynamics)
released(models/landmark_model NOW models/range/landmark_model INCLUDES models/noise NAMES
         Detection=models::LandmarkDetection LandmarkModel)
released(models/map_constraint NOW models/motion/map_constraint INCLUDES core/random models/occupancy_grid NAMES
         MapConstraint)
released(models/motion_model NOW models/motion/motion_model INCLUDES core/geometry core/random models/odometry
         models/variance_terms NAMES MotionParameters Motion MotionModel motion_noise_features chord_ratio apply_motion)
released(models/noise NOW models/noise/noise INCLUDES core/geometry core/random NAMES NoiseShape Noise)
released(models/occupancy_grid NOW models/range/occupancy_grid INCLUDES core/raster NAMES Cell CellIndex OccupancyGrid
         trace_line distance_field)
released(models/odometry NOW models/motion/odometry NAMES Control Odometry)
released(models/odometry_model NOW models/motion/odometry_model INCLUDES models/noise NAMES OdometryMotion
         OdometryAlphas WheelBias OdometryModel WheelStep)
released(models/range_map NOW models/range/range_map INCLUDES core/random models/occupancy_grid NAMES RangeMap)
released(models/robot_model NOW models/motion/robot_model INCLUDES models/motion_model models/sighting_model NAMES
         RobotModel)
released(models/scan NOW models/range/scan INCLUDES core/geometry NAMES Scan LaserSweep Placement)
released(models/scan_model NOW models/range/scan_model INCLUDES models/beam_model models/range_map models/scan NAMES
         ScanModelKind ScanModel scan_fit)
released(models/sighting_model NOW models/range/observation_model INCLUDES core/geometry core/random
         models/variance_terms NAMES Sighting=models::Observation Step SensorParameters ErrorMixture
         SightingModel=models::ObservationModel SensorKind kBearingNoiseFeatures range_gain corrected_bearing
         range_noise_features sample_sighting=models::sample_observation)
released(models/speed_table NOW models/vehicle/speed_table NAMES SpeedTable)
released(models/variance_terms NOW models/noise/variance_terms NAMES VarianceTerms variance)
released(models/velocity_model NOW models/motion/velocity_model INCLUDES models/noise models/odometry NAMES
         VelocityAlphas VelocityModel along_arc)
released(models/visual_landmark NOW models/camera/visual_landmark INCLUDES models/camera NAMES Rig VisualLandmark
         Projection NewRay project ray_through)
released(filters/allan NOW inertial/allan NAMES AllanPoint AllanNoise allan_deviation noise_from)
released(filters/attitude NOW inertial/attitude INCLUDES core/imu_sample NAMES turned_by_gyro levelled
         complementary_step)
released(filters/attitude_kalman NOW inertial/attitude_kalman INCLUDES filters/kalman filters/rest_detector NAMES
         ImuNoise AttitudeKalman)
released(filters/batch_learner NOW landmarks/batch_learner INCLUDES filters/learning_localiser NAMES BatchLearner)
released(filters/beam_fit NOW laser/beam_fit INCLUDES models/beam_model NAMES WeightedReading=laser::WeightedMeasurement
         BeamFitStep refit_mixture)
released(filters/boat_navigator NOW inertial/boat_navigator INCLUDES filters/disturbance_filter models/boat_model
         models/boat_senses NAMES BoatNavigator)
released(filters/camera_fit NOW models/camera/camera_fit INCLUDES models/camera NAMES Correspondence PoseFit
         Calibration=models::CameraCalibration Alignment=models::PathAlignment CameraView refine_pose pose_from_plane
         calibrate align)
released(filters/depth_particles NOW monoslam/ekf/depth_particles INCLUDES core/geometry NAMES DepthParticles)
released(filters/disturbance_filter NOW inertial/disturbance_filter INCLUDES filters/attitude_kalman NAMES
         DisturbanceFilter)
released(filters/evidence NOW landmarks/sufficient_statistics INCLUDES filters/smoother models/robot_model NAMES Channel
         Term EvidenceRow=landmarks::ResidualRow StepRecord Calibration Evidence=landmarks::SufficientStatistics
         kForward kTurn kSlip kRange kBearing kChannels kSpeedScale kSpeedOffset kTurnDrag kTurnScale kTurnOffset kVeer
         kSwing kCurrentX kCurrentY kDelay kRangeScale kRangeOffset kRangeTilt kRangeBend kBearingOffset kBearingStretch
         kTerms calibration_of set_calibration noise_of add_motion_evidence=landmarks::add_motion_residuals
         add_sighting_evidence=landmarks::add_observation_residuals)
released(filters/grid_mapper NOW laser/grid_mapper INCLUDES models/occupancy_grid models/scan NAMES GridMapper)
released(filters/histogram_filter NOW bayes/histogram_filter NAMES Belief predicted corrected entropy_bits)
released(filters/imu_calibration NOW inertial/imu_calibration INCLUDES filters/rest_detector NAMES ImuCalibration
         Calibrator)
released(filters/joint_pixels NOW monoslam/ekf/joint_pixels INCLUDES core/ellipse_gate NAMES JointPixels)
released(filters/kalman NOW bayes/kalman NAMES Gaussian)
released(filters/kinematic_estimator NOW inertial/kinematic_estimator INCLUDES core/pose3 filters/kalman NAMES
         KinematicEstimator)
released(filters/learning_localiser NOW landmarks/learning_localiser INCLUDES core/trajectory filters/localiser
         filters/maximisation NAMES LearnerOptions LearningLocaliser)
released(filters/localiser NOW landmarks/localiser INCLUDES filters/particle_filter models/robot_model <set> NAMES
         LocaliserOptions LocaliserReport Localiser)
released(filters/mapless_filter NOW landmarks/mapless_filter INCLUDES core/pose_estimate filters/maximisation NAMES
         MaplessOptions StepReadings=landmarks::StepMeasurements MaplessFilter)
released(filters/maximisation NOW landmarks/maximisation INCLUDES filters/evidence NAMES MaximisationOptions maximise)
released(filters/newton_cg NOW bayes/newton_cg NAMES LocalShape NewtonOptions NewtonReport Vector3 minimise_newton_cg)
released(filters/particle_cloud NOW bayes/particle_cloud bayes/resampling INCLUDES core/geometry NAMES ParticleCloud
         CloudSummary normalise low_variance_parents=bayes::low_variance_parents)
released(filters/particle_filter NOW landmarks/landmark_filter INCLUDES filters/particle_cloud models/motion_model
         models/sighting_model <cstdint> <functional> <vector> NAMES ParticleFilter=landmarks::LandmarkFilter)
released(filters/particle_kernels NOW landmarks/particle_kernels INCLUDES filters/particle_cloud models/motion_model
         models/sighting_model NAMES move_particles weigh_particles)
released(filters/pose_bins NOW bayes/kld_sampling INCLUDES filters/particle_cloud NAMES PoseBins kld_particles
         strongest_cluster)
released(filters/rest_detector NOW inertial/rest_detector INCLUDES core/imu_sample NAMES RestDetector)
released(filters/scan_filter NOW laser/scan_filter INCLUDES filters/pose_bins filters/scan_kernels models/scan_model
         NAMES LaserModel ScanFilterOptions ScanFilter)
released(filters/scan_kernels NOW laser/scan_kernels INCLUDES filters/particle_cloud models/odometry_model
         models/range_map models/scan NAMES FieldTable move_particles effective_size)
released(filters/scan_learner NOW laser/scan_learner INCLUDES filters/beam_fit filters/scan_localiser filters/smoother
         NAMES ScanLearner)
released(filters/scan_localiser NOW laser/scan_localiser INCLUDES filters/scan_filter filters/scan_search NAMES
         ScanLocaliserOptions ScanReport ScanLocaliser)
released(filters/scan_matcher NOW laser/scan_matcher INCLUDES models/range_map NAMES ScanMatch match_scan)
released(filters/scan_search NOW laser/scan_search INCLUDES filters/scan_kernels NAMES ScanSearch)
released(filters/slam_filter NOW monoslam/ekf/slam_filter INCLUDES models/body_motion models/visual_landmark NAMES
         SlamFilter)
released(filters/smoother NOW bayes/backward_simulation landmarks/learning_localiser INCLUDES filters/particle_cloud
         models/motion_model NAMES FrameOf FrameView SmootherMethod FilterFrame=landmarks::FilterFrame Path sample_paths
         mean_pose)
released(filters/step_chain NOW sonar/fusion/step_chain INCLUDES core/pose_estimate NAMES StepChain)
released(filters/step_fusion NOW sonar/fusion/step_fusion INCLUDES core/pose_estimate filters/kalman NAMES FusionOptions
         FusionReadings=sonar::FusionMeasurements StepFusion)
released(filters/variance_fit NOW bayes/variance_fit INCLUDES filters/newton_cg models/variance_terms NAMES
         VarianceSample variance_cost fit_variance unchanged_since)
