#include "labs/adaptive/options.hpp"

#include <fmt/core.h>

#include "driftlab/core/input_error.hpp"
#include "driftlab/io/text/text.hpp"
#include "labs/adaptive/model_fields.hpp"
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

}  // namespace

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

landmarks::LearnerOptions learner_options(const Parameters& parameters, const std::vector<Vec2>& landmarks,
                                          const std::optional<Pose>& start) {
  const bool as_the_thesis = parameters.text("variant") == "paper";
  landmarks::LearnerOptions options;
  options.localiser.particles = parameters.count("particles");
  options.localiser.start = start;
  options.localiser.recover = parameters.is_on("recovery");
  options.localiser.stretch = !as_the_thesis && parameters.text("stretch") != "none";
  options.localiser.landmarks = landmarks.size();
  for (const Vec2 landmark : landmarks) options.localiser.map.include(landmark);
  options.maximisation = {starting_model(parameters), as_the_thesis, parameters.number("memory")};
  options.smoother =
      parameters.text("smoother") == "exact" ? bayes::SmootherMethod::kExact : bayes::SmootherMethod::kFast;
  options.paths = as_the_thesis ? 3 : parameters.count("paths");
  return options;
}

}  // namespace driftlab::adaptive_lab
