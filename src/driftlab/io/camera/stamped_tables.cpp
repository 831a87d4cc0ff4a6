#include "driftlab/io/camera/stamped_tables.hpp"

#include <fmt/core.h>

#include <array>

#include "driftlab/core/statistics.hpp"
#include "driftlab/io/columns/titles.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// A list of frames has only one number a row, so TextTable's own idea of where the rows begin is not enough. A row
/// whose stamp is damaged must not pass for a title.
std::size_t first_row(const TextTable& table) {
  std::size_t index = 0;
  for (; index + table.size() < table.lines(); ++index) {
    const TextTable::Row row = table.line(index);
    if (row.cells.size() >= 2 && table.try_number(row.cell(0))) break;
    if (row.cells.size() == 2 && is_file_name(row.cell(1)) &&
        row.cell(1).find_first_of("0123456789") != std::string_view::npos)
      break;
  }
  return index;
}

/// How many words come before the first above the rows that matches. Nothing if none does.
std::optional<std::size_t> place_in_header(const TextTable& table, std::initializer_list<std::string_view> patterns) {
  const std::vector<std::string> words = words_above(table, first_row(table));
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (matches(words[i], patterns)) return i;
  }
  return std::nullopt;
}

struct Stamps {
  std::vector<TextTable::Row> rows;
  std::vector<double> seconds;
  double unit = 1;
};

Stamps read_stamps(const TextTable& table) {
  Stamps stamps;
  std::vector<double> steps;
  for (std::size_t i = first_row(table); i < table.lines(); ++i) {
    const TextTable::Row& row = stamps.rows.emplace_back(table.line(i));
    table.check_width(row, stamps.rows[0].cells.size());
    const double stamp = table.number(row, 0, "the time stamp");
    if (!stamps.seconds.empty()) steps.push_back(stamp - stamps.seconds.back());
    if (!steps.empty() && steps.back() <= 0) {
      throw table.error(row.line,
                        fmt::format("the time stamp {} is {} the one before", in_quotes(row.cell(0)),
                                    steps.back() < 0 ? "earlier than" : "the same as"),
                        "Put the stamps in the first column, sort the rows by them, and delete repeated ones. If a "
                        "spreadsheet has rounded them, use the original file");
    }
    stamps.seconds.push_back(stamp);
  }
  stamps.unit = stamp_unit(quantile(steps, 0.5));
  for (double& stamp : stamps.seconds) stamp *= stamps.unit;
  return stamps;
}

void check_length(const TextTable& table, const TextTable::Row& row, const Vector3d& vector, const char* what,
                  double limit) {
  if (vector.norm() > limit)
    throw table.error(row.line, fmt::format("{} is {:.3g}", what, vector.norm()),
                      "Give it in SI units, or delete the line");
}

Vector3d vector_at(const TextTable& table, const TextTable::Row& row, std::size_t first, const char* what) {
  Vector3d vector{table.number(row, first, what), table.number(row, first + 1, what),
                  table.number(row, first + 2, what)};
  check_length(table, row, vector, what, 1e8);
  return vector;
}

}  // namespace

StampedKind stamped_kind(const TextTable& table) {
  const std::size_t first = first_row(table);
  if (first == table.lines()) return StampedKind::kOther;
  const TextTable::Row row = table.line(first);
  if (row.cells.size() == 2 && is_file_name(row.cell(1))) return StampedKind::kFrames;

  if (row.cells.size() == 7 || (place_in_header(table, {"*w_rs*", "*gyr*", "gx*"}) &&
                                !place_in_header(table, {"*qw*", "*q_w*", "*q_rs*", "*quat*"}) && row.cells.size() > 3))
    return StampedKind::kImu;
  return row.cells.size() >= 8 ? StampedKind::kPoses : StampedKind::kOther;
}

double stamp_unit(double usual_step) {
  return usual_step > 7e5 ? 1e-9 : usual_step > 700 ? 1e-6 : usual_step > 0.7 ? 1e-3 : 1;
}

std::vector<ListedFrame> read_frame_list(const TextTable& table) {
  const Stamps stamps = read_stamps(table);
  std::vector<ListedFrame> frames;
  for (std::size_t i = 0; i < stamps.rows.size(); ++i) {
    const std::string_view path = stamps.rows[i].cell(1);
    if (path.empty())
      throw table.error(stamps.rows[i].line, "the image's name is missing", "Fill it in or delete the line");
    const std::size_t name = path.find_last_of("/\\") + 1;
    frames.push_back({stamps.seconds[i], std::string(path.substr(0, name)), std::string(path.substr(name))});
  }
  return frames;
}

std::vector<ImuSample> read_stamped_imu(const TextTable& table) {
  const Stamps stamps = read_stamps(table);
  if (const TextTable::Row& row = stamps.rows.at(0); row.cells.size() != 7) {
    throw table.error(row.line, fmt::format("it has {} columns, and an IMU's table has 7", row.cells.size()),
                      "Keep the time, the gyro's x, y, z and the accelerometer's");
  }
  std::vector<ImuSample> samples;
  std::array<std::vector<double>, 2> off_gravity;
  for (std::size_t i = 0; i < stamps.rows.size(); ++i) {
    const ImuSample& sample =
        samples.emplace_back(ImuSample{stamps.seconds[i], vector_at(table, stamps.rows[i], 1, "a measurement"),
                                       vector_at(table, stamps.rows[i], 4, "a measurement")});
    off_gravity[0].push_back(std::abs(sample.accel.norm() - kStandardGravity));
    off_gravity[1].push_back(std::abs(sample.gyro.norm() - kStandardGravity));
  }
  const std::array usual{quantile(off_gravity[0], 0.5), quantile(off_gravity[1], 0.5)};
  if (std::min(usual[0], usual[1]) > 3 || place_in_header(table, {"*deg*"})) {
    throw InputError(table.name(), "it is not in rad/s and m/s² with gravity",
                     "Give the time, then the gyro's x, y, z in rad/s, then the accelerometer's in m/s²");
  }
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (usual[1] <= usual[0]) samples[i].accel.swap(samples[i].gyro);
    check_length(table, stamps.rows[i], samples[i].accel, "the acceleration", 1000);
    check_length(table, stamps.rows[i], samples[i].gyro, "the turn rate", 40);
  }
  return samples;
}

std::vector<TimedPose3> read_stamped_poses(const TextTable& table) {
  const Stamps stamps = read_stamps(table);
  const std::size_t w = place_in_header(table, {"*qw*", "*q_w*", "*q_rs_w*"}).value_or(SIZE_MAX);
  const std::size_t x = place_in_header(table, {"*qx*", "*q_x*", "*q_rs_x*"}).value_or(SIZE_MAX);
  const bool w_first = w == x ? stamps.unit != 1 : w < x;
  std::vector<TimedPose3> poses;
  for (std::size_t i = 0; i < stamps.rows.size(); ++i) {
    const TextTable::Row& row = stamps.rows[i];
    const Vector3d position = vector_at(table, row, 1, "the position");
    const Vector3d axis = vector_at(table, row, w_first ? 5 : 4, "the quaternion");
    const Quaterniond rotation(table.number(row, w_first ? 4 : 7, "the quaternion"), axis.x(), axis.y(), axis.z());
    if (std::abs(rotation.norm() - 1) > 0.02)
      throw table.error(row.line, fmt::format("the quaternion's length is {:.3g}", rotation.norm()),
                        "Give the time, x, y, z and a unit quaternion");
    poses.push_back({stamps.seconds[i], {rotation.normalized(), position}});
  }
  return poses;
}

std::optional<std::string> describe_gaps(const std::string& place, const std::vector<double>& times, double longest) {
  std::size_t count = 0;
  std::size_t worst = 1;
  for (std::size_t i = 1; i < times.size(); ++i) {
    count += times[i] - times[i - 1] > longest ? 1 : 0;
    if (times[i] - times[i - 1] > times[worst] - times[worst - 1]) worst = i;
  }
  if (count == 0) return std::nullopt;
  return fmt::format(
      "{}: {} in the time stamps; the longest is {:.2f} s, {:.2f} s after the first stamp. The filter bridges a gap "
      "with a wider uncertainty, and may lose track.",
      place, counted(count, "gap"), times[worst] - times[worst - 1], times[worst - 1] - times[0]);
}

std::string to_tum(const std::vector<TimedPose3>& poses) {
  std::string text;
  for (const auto& [time, pose] : poses) {
    const auto& [q, p] = pose;
    text += fmt::format("{:.6f} {:.6f} {:.6f} {:.6f} {:.8f} {:.8f} {:.8f} {:.8f}\n", time, p.x(), p.y(), p.z(), q.x(),
                        q.y(), q.z(), q.w());
  }
  return text;
}

}  // namespace driftlab::io
