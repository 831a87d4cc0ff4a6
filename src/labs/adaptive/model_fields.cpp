#include "labs/adaptive/model_fields.hpp"

#include <cmath>

namespace driftlab::adaptive_lab {
namespace {

using Needs = ModelField::Needs;

void add_variances(std::vector<ModelField>& fields, const std::string& key, const std::string& label,
                   models::VarianceTerms models::MotionParameters::*noise, const std::array<const char*, 3>& units) {
  constexpr std::array kKeys{"_per_speed", "_per_turn", "_constant"};
  constexpr std::array kLabels{" per v²", " per ω²", ", constant"};
  constexpr std::array kMeanings{"per speed²", "per turn rate²", "whatever the motion"};
  for (std::size_t i = 0; i < 3; ++i) {
    fields.push_back({"Motion variances", key + kKeys[i], label + kLabels[i], units[i],
                      key + " variance gained each second, " + kMeanings[i],
                      [=](const models::RobotModel& model) { return (model.motion.*noise)[i]; }, /*logarithmic=*/true});
  }
}

ModelField drift(const char* key, const char* label, const char* unit, double models::MotionParameters::*member) {
  return {"Drift", key, label, unit, "", [=](const models::RobotModel& model) { return model.motion.*member; }};
}

ModelField sensor(const char* key, const char* label, const char* unit, double models::SensorParameters::*member,
                  Needs needs) {
  return {"Sensor", key,  label, unit, "", [=](const models::RobotModel& model) { return model.sensor.*member; },
          false,    needs};
}

ModelField deviation(const char* key, const char* label, const char* unit,
                     models::VarianceTerms models::SensorParameters::*noise, std::size_t term, Needs needs) {
  const auto value = [=](const models::RobotModel& model) { return std::sqrt((model.sensor.*noise)[term]); };
  return {"Sensor", key, label, unit, "", value, false, needs, /*positive=*/true};
}

std::vector<ModelField> make_fields() {
  using M = models::MotionParameters;
  using S = models::SensorParameters;
  std::vector<ModelField> fields;
  add_variances(fields, "forward", "Forward", &M::forward_noise, {"s", "m²·s/rad²", "m²/s"});
  add_variances(fields, "turn", "Turn", &M::turn_noise, {"rad²·s/m²", "s", "rad²/s"});
  add_variances(fields, "slip", "Slip", &M::slip_noise, {"s", "m²·s/rad²", "m²/s"});
  fields.insert(fields.end(),
                {drift("speed_scale", "Speed scale", "", &M::speed_scale),
                 drift("speed_offset", "Speed offset", "m/s", &M::speed_offset),
                 drift("turn_drag", "Distance per turn", "m/rad", &M::turn_drag),
                 drift("turn_scale", "Turn scale", "", &M::turn_scale),
                 drift("turn_offset", "Turn offset", "rad/s", &M::turn_offset),
                 drift("veer", "Veer", "rad/m", &M::veer),
                 drift("swing", "Slip per turn", "m/rad", &M::swing),
                 drift("current_x", "Current along x", "m/s", &M::current_x),
                 drift("current_y", "Current along y", "m/s", &M::current_y),
                 drift("delay", "Command delay", "s", &M::delay),
                 deviation("range_noise", "Range noise", "m", &S::range_noise, 0, Needs::kRanges),
                 deviation("range_noise_ratio", "Range noise per metre", "", &S::range_noise, 1, Needs::kRanges),
                 sensor("range_widening", "Range variance inflation", "", &S::range_widening, Needs::kRanges),
                 sensor("range_scale", "Range scale", "", &S::range_scale, Needs::kRanges),
                 sensor("range_offset", "Range offset", "m", &S::range_offset, Needs::kRanges),
                 sensor("range_tilt", "Scale per bearing", "1/rad", &S::range_tilt, Needs::kBoth),
                 sensor("range_bend", "Scale per bearing²", "1/rad²", &S::range_bend, Needs::kBoth),
                 deviation("bearing_noise", "Bearing noise", "rad", &S::bearing_noise, 0, Needs::kBearings),
                 sensor("bearing_widening", "Bearing variance inflation", "", &S::bearing_widening, Needs::kBearings),
                 sensor("bearing_offset", "Bearing offset", "rad", &S::bearing_offset, Needs::kBearings),
                 sensor("bearing_stretch", "Bearing scale error", "", &S::bearing_stretch, Needs::kBearings),
                 sensor("outlier_rate", "Outlier rate", "", &S::outlier_rate, Needs::kNothing),
                 sensor("sensor_x_m", "Sensor ahead of the axle", "m", &S::sensor_x, Needs::kNothing),
                 sensor("sensor_y_m", "Sensor to the left", "m", &S::sensor_y, Needs::kNothing),
                 deviation("fix_noise", "Noise of a position fix", "m", &S::fix_noise, 0, Needs::kFixes)});
  return fields;
}

}  // namespace

const std::vector<ModelField>& model_fields() {
  static const std::vector<ModelField> kFields = make_fields();
  return kFields;
}

}  // namespace driftlab::adaptive_lab
