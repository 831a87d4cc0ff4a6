#include "driftlab/io/ros/imu_bag.hpp"

#include <fmt/core.h>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/ros/bag_contents.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// Quantile `share` of the lengths of one of a sample's vectors.
double usual_length(const ImuSeries& series, Eigen::Vector3d ImuSample::*vector, double share) {
  std::vector<double> lengths;
  for (const std::size_t i : spread_indices(series.items.size(), 2000))
    lengths.push_back((series.items[i].value.sample.*vector).norm());
  return quantile(lengths, share);
}

const ImuSeries& choose_imu(const BagContents& bag, const std::string& typed) {
  // A camera's driver may publish the accelerometer and the gyro apart, and a filter may take gravity out.
  const auto rank = [&](const ImuSeries& series) {
    return std::tuple(typed == "auto" || is_named(series.topic, typed),
                      usual_length(series, &ImuSample::accel, 0.5) > 0.8, usual_length(series, &ImuSample::gyro, 1) > 0,
                      series.items[0].value.orientation.has_value(), series.seen);
  };
  const auto best = std::max_element(bag.imus.begin(), bag.imus.end(),
                                     [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  if (best == bag.imus.end()) throw bag.refusal("the bag has no IMU messages", "Record a sensor_msgs/Imu topic");
  if (!std::get<0>(rank(*best)))
    throw bag.refusal("the bag has no IMU messages on " + in_quotes(typed), "Set topic to one of these, or to auto");
  if (best->items.back().stamp <= best->items.front().stamp)
    throw bag.refusal(best->topic + " spans no time", "Record for longer");
  return *best;
}

/// The message's units are m/s² and rad/s, but not every driver keeps to them.
double accel_scale(const BagContents& bag, const ImuSeries& series, std::vector<std::string>& warnings) {
  const double gravity = usual_length(series, &ImuSample::accel, 0.5);
  if (gravity > 0.75 * kStandardGravity && gravity < 1.5 * kStandardGravity) return 1;
  if (gravity < 0.85 || gravity > 1.15) {
    throw bag.refusal(
        fmt::format("the acceleration on {} is {:.2f} m/s² long, so it does not hold gravity", series.topic, gravity),
        "Set topic to the sensor's raw messages");
  }
  warnings.push_back(fmt::format("The acceleration on {} is about 1 long, so it was taken to be in g.", series.topic));
  return kStandardGravity;
}

double gyro_scale(const ImuSeries& series, std::vector<std::string>& warnings) {
  // Few gyros reach past 2,000°/s, which is 35 rad/s, and little that carries one keeps up a third of that.
  if (usual_length(series, &ImuSample::gyro, 0.95) < 12) return 1;
  warnings.push_back(
      fmt::format("The rates on {} are too high for rad/s, so they were taken to be in °/s.", series.topic));
  return kDegree;
}

/// Many drivers have no orientation, and send the identity without saying so.
void add_orientations(const ImuSeries& series, ImuRecording& recording) {
  const auto& first = series.items[0].value.orientation;
  if (std::all_of(series.items.begin(), series.items.end(),
                  [&](const auto& item) { return item.value.orientation == first; }))
    return;
  for (std::size_t i = 0; i < recording.samples.size(); ++i) {
    const Eigen::Vector4d orientation = series.items[i].value.orientation.value_or(Eigen::Vector4d::Constant(NAN));
    recording.truth.push_back({Eigen::Quaternionf(orientation.cast<float>()), Eigen::Vector3f::Constant(NAN)});
  }
  recording.warnings.push_back(fmt::format(
      "Errors are measured against the orientation on {}, which is the device's own estimate.", series.topic));
}

}  // namespace

ImuRecording read_imu_bag(const SortedFiles& sorted, const std::string& topic) {
  BagContents bag(sorted, BagContents::Purpose::kImu);
  while (!bag.finished()) bag.read_more();
  return imu_of_bag(bag, topic);
}

ImuRecording imu_of_bag(const BagContents& bag, const std::string& topic) {
  const ImuSeries& series = choose_imu(bag, topic);
  bag.reader().require_one_recording();

  ImuRecording recording{.source = "bag", .warnings = bag.warnings, .topic = series.topic};
  std::vector<std::string>& warnings = recording.warnings;
  if (bag.imus.size() > 1 && topic == "auto")
    warnings.push_back(
        fmt::format("Of {} IMU topics, {} was read. Set topic for another.", bag.imus.size(), series.topic));
  if (series.restamped)
    warnings.push_back(fmt::format("The stamps of {} do not advance, so the recorder's clock was used.", series.topic));
  if (series.stride > 1) warnings.push_back(fmt::format("To save memory, one sample in {} was used.", series.stride));
  const double to_metres = accel_scale(bag, series, warnings);
  const double to_radians = gyro_scale(series, warnings);
  recording.has_gyro = series.items[0].value.has_gyro;
  for (const auto& [stamp, recorded, message] : series.items)
    recording.add(ImuSample{stamp, to_metres * message.sample.accel, to_radians * message.sample.gyro});
  add_orientations(series, recording);
  return recording;
}

}  // namespace driftlab::io
