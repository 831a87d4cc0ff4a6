// Ties an IMU to the frames: by the trigger's count or by a time offset, and by the rotation between the two.

#include <fmt/core.h>

#include "driftlab/io/camera/camera_recording.hpp"
#include "driftlab/io/camera/stamped_tables.hpp"
#include "driftlab/io/text/text.hpp"
#include "driftlab/monoslam/calibration/trigger_pairing.hpp"
#include "labs/monoslam/preparation.hpp"

namespace driftlab::monoslam_lab {
namespace {

using monoslam::GyroAlignment;

bool clocks_overlap(const Footage& footage, double offset) {
  return footage.imu.back().time > footage.times[0] + offset && footage.imu[0].time < footage.times.back() + offset;
}

/// Keeps the frames that have a pulse, and gives them its time. False if the turns contradict that.
bool time_by_pulses(Footage& footage, const monoslam::GyroTrack& gyro, monoslam::CameraTurns& turns, Json& results) {
  const auto pulses = monoslam::TriggerPulses::of(footage.imu, footage.triggers);
  const std::size_t surveyed = turns.size();
  monoslam::CameraTurns all = turns;
  all.resize(footage.times.size());
  std::optional<GyroAlignment> alignment;
  std::vector<std::ptrdiff_t> pairs;
  std::vector<double> times;
  std::ptrdiff_t first = 0;
  for (int round = 0; round < 2; ++round) {
    pairs = monoslam::pair_with_pulses(all, footage.numbers, pulses, gyro, alignment);
    first = std::lower_bound(pairs.begin(), pairs.end(), 0) - pairs.begin();
    times.clear();
    for (auto pair = pairs.begin() + first; pair != pairs.end() && *pair < std::ssize(pulses.times); ++pair)
      times.push_back(pulses.times[*pair]);
    if (times.size() < 2) return false;
    alignment = monoslam::align_gyro({all.begin() + first, all.begin() + first + std::ssize(times)}, times, gyro, 0, 0);
  }
  const bool counts_agree = pairs.back() - pairs[0] + 1 == std::ssize(pulses.times) && pairs[0] == 0;
  if (!alignment && !counts_agree) return false;

  std::size_t dropped = 0;
  std::ptrdiff_t first_drop = 0;
  for (std::ptrdiff_t i = first + std::ssize(times) - 1; i > first; --i) {
    dropped += pairs[i] - pairs[i - 1] - 1;
    if (pairs[i] > pairs[i - 1] + 1) first_drop = i;
  }
  if (dropped > 0) {
    footage.warnings.push_back(fmt::format(
        "The camera dropped {}, first after its image {}. Each image was given the time of its own trigger pulse.{}",
        io::counted(dropped, "frame"), first_drop, surveyed < all.size() ? " The search for more was cut short." : ""));
  }
  if (times.size() < all.size())
    footage.warnings.push_back(fmt::format("Left out {} from before or after the IMU's recording.",
                                           io::counted(all.size() - times.size(), "image")));
  results["dropped_frames"] = dropped;
  turns.assign(all.begin() + first, all.begin() + first + std::ssize(times));
  footage.times = std::move(times);
  footage.read = [read = footage.read, first](std::size_t frame) { return read(frame + first); };
  return true;
}

void take_offset(Footage& footage, const GyroAlignment& found, Json& results) {
  // A smaller one does no harm, and the stamps may well be the better.
  if (std::abs(found.time_offset) < std::max(3 * found.time_deviation, 0.003)) return;
  for (ImuSample& sample : footage.imu) sample.time -= found.time_offset;
  results["time_offset_s"] = found.time_offset;
  footage.warnings.push_back(fmt::format(
      "By their turns, the IMU's clock reads {:.3f} ± {:.3f} s more than the camera's. That was allowed for.",
      found.time_offset, std::max(2 * found.time_deviation, 0.001)));
}

void take_rotation(Footage& footage, const GyroAlignment& found) {
  using Known = Footage::Known;
  const Quaterniond rotation(found.gyro_from_camera);
  Quaterniond& stated = footage.rig.body_from_camera.rotation;
  const double apart = stated.angularDistance(rotation);
  if (found.rotation_deviation > 2 * kDegree || (footage.mount != Known::kNot && apart < 8 * kDegree)) return;
  if (footage.mount == Known::kTyped) {
    footage.warnings.push_back(
        fmt::format("The turns contradict mount by {:.0f}°, so the path is doubtful. They show {}.", apart / kDegree,
                    mount_numbers({rotation})));
    return;
  }
  footage.warnings.push_back(
      fmt::format("{} By their turns, mount was taken as {} (± {:.1f}°). They do not show a shift between the two.",
                  footage.mount == Known::kNot
                      ? "Nothing says how the camera sits on the IMU."
                      : fmt::format("The files' rotation of the camera on the IMU is {:.0f}° from what the two show.",
                                    apart / kDegree),
                  mount_numbers({rotation}), 2 * found.rotation_deviation / kDegree));
  footage.rig.body_from_camera = {rotation};
  footage.mount = Known::kEstimated;
}

/// rad/s, as RMS about the mean.
double liveliness(const monoslam::CameraTurns& turns, const std::vector<double>& times) {
  Vector3d sum = Vector3d::Zero();
  double squares = 0;
  for (std::size_t i = 1; i < turns.size(); ++i) {
    const Vector3d rate = turns[i].value_or(Vector3d::Zero()) / (times[i] - times[i - 1]);
    sum += rate;
    squares += rate.squaredNorm();
  }
  const double count = std::max(static_cast<double>(turns.size()), 1.0);
  return std::sqrt(std::max(squares / count - (sum / count).squaredNorm(), 0.0));
}

}  // namespace

bool may_be_triggered(const Footage& footage, const Parameters& parameters) {
  if (footage.triggers.empty() || footage.numbers.empty()) return false;
  const double pulses = static_cast<double>(footage.triggers.back()) - footage.triggers[0];
  return pulses > 2 && std::abs((footage.imu.back().time - footage.imu[0].time) * parameters.number("frame_rate") -
                                pulses) < 1 + 0.05 * pulses;
}

std::optional<InputError> untied_imu(const Footage& footage, const Parameters& parameters) {
  const double offset = parameters.number("time_offset");
  if (!clocks_overlap(footage, offset) && !may_be_triggered(footage, parameters)) {
    return InputError(
        footage.imu_name,
        fmt::format("its times, {:.1f} to {:.1f} s, miss those of the images, {:.1f} to {:.1f} s, and the "
                    "turns do not show the offset",
                    footage.imu[0].time, footage.imu.back().time, footage.times[0] + offset,
                    footage.times.back() + offset),
        "Put both on one clock, or turn the camera to and fro for some seconds");
  }
  if (footage.mount != Footage::Known::kNot) return std::nullopt;
  return InputError(
      footage.imu_name, "neither the calibration nor the turns show where the camera sits on the IMU",
      "Add T_BS to the camera's YAML file, set mount, or turn the camera about two axes for some seconds");
}

void tie_imu(Footage& footage, const Parameters& parameters, monoslam::CameraTurns turns, Json& results) {
  const monoslam::GyroTrack gyro(footage.imu);
  const bool triggered = may_be_triggered(footage, parameters) && time_by_pulses(footage, gyro, turns, results);
  if (!triggered) footage.triggers.clear();
  const double typed = parameters.number("time_offset");
  const double reach = typed != 0 ? 0 : triggered ? 0.03 : 0.5;
  auto found = monoslam::align_gyro(turns, footage.times, gyro, typed - reach, typed + reach);
  if (!found && !triggered && typed == 0)
    found = monoslam::align_gyro(turns, footage.times, gyro, gyro.start() - footage.times.back(),
                                 gyro.end() - footage.times[0]);
  if (found && typed == 0) take_offset(footage, *found, results);
  if (found) take_rotation(footage, *found);

  std::optional<InputError> error = untied_imu(footage, parameters);
  if (!error && !found && turns.size() > 60 && liveliness(turns, footage.times) > 0.15)
    error.emplace(footage.imu_name, "its gyro does not turn as the camera does",
                  "Check its units, time_offset and frame_rate, and that it is from the same recording");
  if (error) {
    footage.warnings.push_back(fmt::format("The IMU was left out. {}", error->what()));
    footage.has_imu = false;
    return;
  }
  results["paired_by"] = triggered ? "triggers" : "time";
  results["mount"] = mount_numbers(footage.rig.body_from_camera);
  std::vector<double> times{std::min(footage.times[0] + typed, footage.imu[0].time)};
  for (const ImuSample& sample : footage.imu) times.push_back(sample.time);
  times.push_back(std::max(footage.times.back() + typed, times.back()));
  if (const auto gaps = io::describe_gaps(footage.imu_name, times, models::kLongestImuStep))
    footage.warnings.push_back(*gaps);
}

}  // namespace driftlab::monoslam_lab
