#include "labs/adaptive/options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/adaptive/model_fields.hpp"
#include "labs/adaptive/scores.hpp"
#include "labs/shared/typed.hpp"

namespace driftlab::adaptive_lab {
namespace {

models::MotionParameters motion_variances(const Parameters& parameters, const std::string& prefix, double scale) {
  models::MotionParameters motion;
  std::size_t field = 0;
  for (models::VarianceTerms* noise : {&motion.forward_noise, &motion.turn_noise, &motion.slip_noise}) {
    for (double& term : *noise) term = scale * parameters.number(prefix + model_fields()[field++].key);
  }
  return motion;
}

bool has_observation(const Recording& recording, models::Observation::Kind kind) {
  return std::any_of(recording.steps.begin(), recording.steps.end(), [&](const models::Step& step) {
    return std::any_of(step.sightings.begin(), step.sightings.end(),
                       [&](const auto& each) { return each.kind == kind; });
  });
}

/// The one place where ground truth may reach a filter: as a log's default start pose.
std::optional<Pose> start_pose(const Parameters& parameters, const Recording& recording) {
  const std::string& text = parameters.text("start");
  if (text == "auto" && !recording.simulated()) return recording.true_start();
  auto start = parse_start(text);
  if (!start) return std::nullopt;
  start->position = start->position - recording.origin;
  if (start->position.norm() > 1e5 && !recording.landmarks.empty()) {
    throw InputError("parameter start", "it is more than 100 km from the landmarks", "Give it in the map's frame");
  }
  return start;
}

/// The start of a path that is tied to nothing. If the truth begins later, it is reckoned back from there.
Pose free_start(const Recording& recording) {
  if (recording.truth.empty()) return {};
  const auto& [time, truth] = recording.truth.front();
  Pose driven;
  for (const models::Step& step : recording.steps) {
    if (step.to > time) break;
    driven = models::MotionModel({}, recording.odometry.between(step.from, step.to)).predict(driven);
  }
  return truth * driven.inverse();
}

landmarks::LocaliserOptions localiser_options(const Parameters& parameters, const Recording& recording) {
  landmarks::LocaliserOptions options;
  options.particles = parameters.count("particles");
  options.start = start_pose(parameters, recording);
  options.recover = parameters.is_on("recovery");
  options.landmarks = recording.landmarks.size();
  options.positions = recording.landmarks_by_id();
  for (const Vec2 landmark : recording.landmarks) options.map.include(landmark);
  if (recording.simulated() || !recording.landmarks.empty()) return options;

  for (const models::Step& step : recording.steps) {
    for (const models::Observation& observation : step.sightings) {
      if (observation.kind == models::Observation::Kind::kFix) options.map.include(observation.position);
    }
  }
  if (options.map.empty()) {
    // The start defines the map's frame, and so is exact. Particles have nothing to go by.
    options.start = options.start.value_or(free_start(recording));
    options.start_deviation = options.start_heading_deviation = 1e-3;
    options.map.include(options.start->position);
    options.particles = 20;
  }
  return options;
}

std::optional<landmarks::Calibration> ruler_of(const Recording& recording) {
  if (!recording.learns_map || recording.landmarks.size() > 1 ||
      has_observation(recording, models::Observation::Kind::kFix))
    return std::nullopt;
  landmarks::Calibration ruler{};
  for (const models::Step& step : recording.steps) {
    for (const models::Observation& observation : step.sightings) {
      if (!observation.range) continue;
      ruler[landmarks::kRangeScale] += *observation.range;
      ruler[landmarks::kRangeOffset] += 1;
      ruler[landmarks::kRangeTilt] += *observation.range * observation.bearing.value_or(0);
      ruler[landmarks::kRangeBend] += *observation.range * square(observation.bearing.value_or(0));
    }
  }
  const double total = ruler[landmarks::kRangeScale];
  if (total > 0) {
    for (double& share : ruler) share /= total;
  } else {
    ruler[landmarks::kSpeedOffset] = 1 / std::max(std::abs(Usage(recording).speed), 0.01);
  }
  return ruler;
}

landmarks::JointOptions ekf_options(const Parameters& parameters, const Recording& recording) {
  landmarks::JointOptions options{.guess = starting_model(parameters),
                                  .learning = landmarks::JointOptions::Learning::kNone,
                                  .memory = parameters.number("memory")};
  options.mount_known = parse_mount(parameters.text("mount")).has_value();
  options.landmarks = recording.landmarks_by_id();
  options.extend_map = recording.learns_map;
  options.doubtful_odometry = recording.doubtful_odometry;
  options.ruler = ruler_of(recording);
  for (const int id : recording.landmark_ids) options.first_new_id = std::max(options.first_new_id, id + 1);
  for (const models::Step& step : recording.steps) {
    for (const models::Observation& observation : step.sightings)
      options.first_new_id = std::max(options.first_new_id, observation.landmark + 1);
  }
  return options;
}

}  // namespace

std::optional<Vec2> parse_mount(const std::string& text) {
  if (text == "learn") return std::nullopt;
  const std::vector<double> numbers = parse_numbers(text, 100);
  if (numbers.size() != 2) {
    throw InputError("parameter mount", io::in_quotes(text) + " is not a place within 100 m of the axle",
                     "Give the metres ahead and to the left, like 0.2,0, or else learn");
  }
  return Vec2{numbers[0], numbers[1]};
}

std::optional<Pose> parse_start(const std::string& text) {
  if (text == "auto" || text == "global") return std::nullopt;
  return parse_pose("start", text, 1e8, "auto or global");
}

std::vector<Vec2> parse_landmarks(const std::string& text) {
  constexpr std::size_t kMost = 30;
  std::vector<Vec2> landmarks;
  for (const std::string_view part : io::split(text, ';')) {
    const std::vector<double> numbers = parse_numbers(part, 10000);
    if (numbers.size() != 2) {
      throw InputError("parameter landmarks", io::in_quotes(part) + " is not a position within 10000 m of the origin",
                       "Use x,y pairs parted by semicolons, like 80,80;320,80");
    }
    landmarks.push_back({numbers[0], numbers[1]});
  }
  if (landmarks.size() > kMost) {
    throw InputError("parameter landmarks", fmt::format("it has {} landmarks", landmarks.size()),
                     fmt::format("Use at most {}", kMost));
  }
  return landmarks;
}

std::string format_landmarks(const std::vector<Vec2>& landmarks) {
  std::string text;
  for (const Vec2 landmark : landmarks) text += fmt::format("{}{},{}", text.empty() ? "" : ";", landmark.x, landmark.y);
  return text;
}

models::RobotModel starting_model(const Parameters& parameters) {
  models::RobotModel model{motion_variances(parameters, "initial_", parameters.number("initial_scale")), {}};
  model.sensor.range_noise = {square(parameters.number("initial_range_noise")),
                              square(parameters.number("initial_range_noise_ratio")), 0};
  model.sensor.bearing_noise = {square(parameters.number("initial_bearing_noise")), 0, 0};
  model.sensor.outlier_rate = parameters.number("initial_outlier_rate");
  model.sensor.fix_noise = {square(parameters.number("initial_fix_noise")), 0, 0};
  const Vec2 mount = parse_mount(parameters.text("mount")).value_or(Vec2());
  model.sensor.sensor_x = mount.x;
  model.sensor.sensor_y = mount.y;
  return model;
}

models::RobotModel true_model(const Parameters& parameters, std::size_t step) {
  const auto after_jump = [&](const char* value, const char* when, double before) {
    return parameters.number(value) > 0 && step >= parameters.count(when) ? parameters.number(value) : before;
  };
  models::RobotModel model{motion_variances(parameters, "true_", 1), {}};
  models::MotionParameters& motion = model.motion;
  motion.forward_noise[0] = after_jump("jump_variance", "jump_step", motion.forward_noise[0]);
  motion.speed_offset = parameters.number("speed_offset");
  motion.speed_scale = parameters.number("speed_scale");
  motion.turn_offset = parameters.number("turn_offset");
  motion.delay = parameters.number("delay");
  const Vec2 current = unit_vector(Angle(parameters.number("current_direction"))) * parameters.number("current");
  motion.current_x = current.x;
  motion.current_y = current.y;

  models::SensorParameters& sensor = model.sensor;
  sensor.range_noise[0] =
      square(after_jump("sensor_jump_noise", "sensor_jump_step", parameters.number("sensor_noise")));
  sensor.bearing_noise[0] = square(parameters.number("bearing_noise"));
  sensor.outlier_rate = parameters.number("outlier_rate");
  sensor.range_scale = parameters.number("range_scale");
  return model;
}

models::SensorKind sensor_kind(const Parameters& parameters) {
  const std::string& kind = parameters.text("sensor");
  if (kind == "range") return models::SensorKind::kRange;
  return kind == "bearing" ? models::SensorKind::kBearing : models::SensorKind::kRangeBearing;
}

Learning learning_of(const Parameters& parameters) {
  const std::string& learning = parameters.text("learning");
  if (learning == "off") return Learning::kOff;
  return learning == "online" ? Learning::kOnline : Learning::kBatch;
}

io::LogOptions log_options(const Parameters& parameters) {
  using Map = io::LogOptions::Map;
  return {.robot = static_cast<int>(parameters.count("robot")),
          .map = std::array{Map::kAuto, Map::kKnown, Map::kLearn}.at(choice_index(parameters, "map")),
          .columns = parameters.text("columns"),
          .wheel_base = parameters.number("wheel_base"),
          .metres_per_tick = parameters.number("metres_per_tick"),
          .wheel_radius = parameters.number("wheel_radius"),
          .step_time = parameters.number("step_time")};
}

ComparisonOptions comparison_options(const Setup& setup, const Recording& recording) {
  using Kind = models::Observation::Kind;
  const Parameters& parameters = setup.parameters;
  const bool as_the_thesis = parameters.text("variant") == "paper";
  ComparisonOptions options{.learning = learning_of(parameters),
                            .most_iterations = parameters.count("iterations"),
                            .ekf = ekf_options(parameters, recording),
                            .seed = setup.seed,
                            .watched = setup.watched};
  landmarks::BankOptions& bank = options.bank;
  bank.inflate_fixed = parameters.text("stretch") == "all";
  bank.learn_map = recording.learns_map &&
                   (has_observation(recording, Kind::kUnmapped) || has_observation(recording, Kind::kUnnamed));

  landmarks::LearnerOptions& learner = bank.learner;
  learner.localiser = localiser_options(parameters, recording);
  learner.localiser.stretch = !as_the_thesis && parameters.text("stretch") != "none";
  learner.maximisation = {.guess = options.ekf.guess,
                          .variances_only = as_the_thesis,
                          .memory = parameters.number("memory"),
                          .tracks_axle = true};
  learner.smoother =
      parameters.text("smoother") == "exact" ? bayes::SmootherMethod::kExact : bayes::SmootherMethod::kFast;
  learner.paths = as_the_thesis ? 3 : parameters.count("paths");

  if (parameters.text("variant") == "noise") learner.maximisation.deviations = landmarks::Calibration{};
  if (parameters.text("variant") == "calibration") {
    learner.maximisation.noise_known = true;
    learner.localiser.stretch = bank.inflate_fixed;
  }

  if (options.learning == Learning::kOff || bank.learn_map) bank.mode = landmarks::LearningLocaliser::Mode::kFixedModel;
  if (bank.learn_map || (options.learning != Learning::kOff && !as_the_thesis)) {
    bank.joint = options.ekf;
    bank.joint->deviations = learner.maximisation.deviations;
    bank.joint->noise_known = learner.maximisation.noise_known;
    if (options.learning != Learning::kOff) bank.joint->learning = landmarks::JointOptions::Learning::kOnline;
  }
  return options;
}

}  // namespace driftlab::adaptive_lab
