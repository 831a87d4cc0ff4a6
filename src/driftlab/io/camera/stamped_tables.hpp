#pragma once

// The tables beside a camera's images, as EuRoC and TUM have them: a time stamp, then a file's name, an IMU's
// measurements or a pose. Stamps may be in s, ms, µs or ns, and come out in seconds.

#include "driftlab/core/se3.hpp"
#include "driftlab/io/text/text_table.hpp"

namespace driftlab::io {

enum class StampedKind { kFrames, kImu, kPoses, kOther };
StampedKind stamped_kind(const TextTable& table);

struct ListedFrame {
  double time = 0;
  std::string folder;  ///< as the list has it, with its last slash
  std::string name;
};

/// All three throw InputError, also if a stamp is not later than the one before.
std::vector<ListedFrame> read_frame_list(const TextTable& table);
/// Of the two triples, the accelerometer is the one that is usually as long as gravity.
std::vector<ImuSample> read_stamped_imu(const TextTable& table);
/// The quaternion's w comes first if the header says so or the stamps are not seconds, and last otherwise.
std::vector<TimedPose3> read_stamped_poses(const TextTable& table);

/// Seconds for one unit of stamps that are usually this far apart, in a stream of 2 to 1,000 a second.
double stamp_unit(double usual_step);
/// A warning, if some times are more than `longest` apart.
std::optional<std::string> describe_gaps(const std::string& place, const std::vector<double>& times, double longest);

std::string to_tum(const std::vector<TimedPose3>& poses);

}  // namespace driftlab::io
