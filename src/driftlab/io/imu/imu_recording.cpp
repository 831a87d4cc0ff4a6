#include "driftlab/io/imu/imu_recording.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {

std::size_t ImuRecording::count_until(double time) const {
  const auto reached = [&](const ImuSample& sample) { return sample.time - samples[0].time <= time + 1e-9; };
  return static_cast<std::size_t>(std::partition_point(samples.begin(), samples.end(), reached) - samples.begin());
}

bool ImuRecording::add(ImuSample sample) {
  if (samples.size() == kMostSamples) return false;
  sample.time += clock_shift;
  if (const double back = samples.empty() ? 0 : samples.back().time - sample.time; back > 0) {
    ++clock_resets;
    // A stamp that is only a little early has jittered. Otherwise the clock has wrapped round or started again.
    const double step = back < 0.25 ? 0 : duration() / static_cast<double>(samples.size());
    if (back >= 0.25) clock_shift += back + step;
    sample.time = samples.back().time + step;
  }
  samples.push_back(sample);
  return true;
}

void ImuRecording::add(const BoardSample& sample) {
  if (add(sample.measurement)) triggers.resize(samples.size(), static_cast<std::uint32_t>(sample.triggers));
}

void ImuRecording::cut_to(std::size_t count) {
  samples.resize(count);
  triggers.resize(std::min(triggers.size(), count));
  truth.resize(std::min(truth.size(), count));
  unreadable = clock_resets = 0;
  clock_shift = 0;
}

void ImuRecording::add_rows(const NumberRows& rows, std::size_t first) {
  const ImuColumns& columns = mapping.value().columns;
  has_gyro = columns.gyro.has_value();
  for (std::size_t row = first; row < rows.size(); ++row) {
    const auto sample = mapping.value().sample(rows, row);
    if (!sample && unreadable++ == 0) first_unreadable = rows.lines[row];
    if (!sample || !add(*sample) || !columns.truth) continue;
    const auto& [w, x, y, z] = *columns.truth;
    const Eigen::Quaterniond attitude(rows.at(row, w), rows.at(row, x), rows.at(row, y), rows.at(row, z));
    const bool known = std::abs(attitude.norm() - 1) < 0.05;
    truth.resize(samples.size(),
                 {known ? attitude.normalized().cast<float>() : Eigen::Quaternionf(NAN, NAN, NAN, NAN),
                  Eigen::Vector3f::Constant(NAN), !columns.scored || rows.at(row, *columns.scored) == 1});
  }
}

std::string ImuRecording::to_csv(std::size_t first, bool with_header) const {
  std::string csv;
  const bool triggered = triggers.size() == samples.size();
  if (with_header && first < samples.size()) {
    csv = fmt::format("t (s),ax (m/s^2),ay (m/s^2),az (m/s^2){}{}\n",
                      has_gyro ? ",gx (rad/s),gy (rad/s),gz (rad/s)" : "", triggered ? ",triggers" : "");
  }
  for (std::size_t i = first; i < samples.size(); ++i) {
    const auto& [time, a, g] = samples[i];
    csv += fmt::format("{:.6f},{:.7g},{:.7g},{:.7g}", time, a.x(), a.y(), a.z());
    if (has_gyro) csv += fmt::format(",{:.7g},{:.7g},{:.7g}", g.x(), g.y(), g.z());
    csv += triggered ? fmt::format(",{}\n", triggers[i]) : "\n";
  }
  return csv;
}

std::vector<std::string> ImuRecording::all_warnings() const {
  std::vector<std::string> all = warnings;
  for (const auto& [parameter, text] : mapping ? mapping->questions : std::vector<ImuMapping::Question>{}) {
    all.push_back(fmt::format("{} Set {}.", text, parameter));
  }
  if (mapping && mapping->columns.guessed && !asks()) {
    all.push_back(fmt::format("The columns have no known names, and were taken for {}. If that is wrong, set columns.",
                              to_text(mapping->columns)));
  }
  if (unreadable > 0) {
    all.push_back(fmt::format("Left out {} with a missing or faulty number, from line {} on.",
                              counted(unreadable, "row"), first_unreadable));
  }
  if (clock_resets > 0)
    all.push_back(fmt::format("The time goes back {}, and was carried on from where it had been.",
                              counted(clock_resets, "time")));
  if (!has_gyro) all.emplace_back("There is no gyro, so the attitude is the accelerometer's alone.");
  if (samples.size() == kMostSamples)
    all.push_back(fmt::format("The limit of {} samples is reached, and later ones are left out.", kMostSamples));
  return all;
}

}  // namespace driftlab::io
