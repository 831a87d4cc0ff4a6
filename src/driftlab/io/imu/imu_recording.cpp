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
  magnetic.resize(std::min(magnetic.size(), count));
  unreadable = clock_resets = 0;
  clock_shift = 0;
}

void ImuRecording::add_rows(const NumberRows& rows, std::size_t first) {
  const ImuMapping& reading = mapping.value();
  const ImuColumns& columns = reading.columns;
  has_gyro = columns.gyro.has_value();
  const auto pulses =
      static_cast<std::size_t>(std::find_if(rows.titles.begin(), rows.titles.end(),
                                            [](const ColumnTitle& title) { return title.name == "triggers"; }) -
                               rows.titles.begin());
  for (std::size_t row = first; row < rows.size(); ++row) {
    const auto sample = reading.sample(rows, row);
    if (!sample && unreadable++ == 0) first_unreadable = rows.lines[row];
    // A sensor reads 0 until its first report.
    if (!sample || (samples.empty() && sample->accel.isZero()) || !add(*sample)) continue;
    if (pulses < std::min(rows.titles.size(), rows.width) && rows.at(row, pulses) >= 0 && rows.at(row, pulses) < 4e9)
      triggers.resize(samples.size(), static_cast<std::uint32_t>(rows.at(row, pulses)));
    if (columns.magnetic) magnetic.resize(samples.size(), reading.magnetic(rows, row).cast<float>());
    if (!reading.orientation) continue;
    const auto attitude = reading.orientation->read(reading.orientation_numbers(rows, row));
    truth.resize(samples.size(),
                 {attitude ? attitude->cast<float>() : Eigen::Quaternionf(NAN, NAN, NAN, NAN),
                  Eigen::Vector3f::Constant(NAN), !columns.scored || rows.at(row, *columns.scored) == 1});
  }
}

std::string ImuRecording::to_csv(std::size_t first, bool with_header) const {
  std::string csv;
  const bool triggered = triggers.size() == samples.size();
  const bool with_field = magnetic.size() == samples.size();
  if (with_header && first < samples.size()) {
    csv = fmt::format("t (s),ax (m/s^2),ay (m/s^2),az (m/s^2){}{}{}\n",
                      has_gyro ? ",gx (rad/s),gy (rad/s),gz (rad/s)" : "", triggered ? ",triggers" : "",
                      with_field ? ",mx,my,mz" : "");
  }
  for (std::size_t i = first; i < samples.size(); ++i) {
    const auto& [time, a, g] = samples[i];
    csv += fmt::format("{:.6f},{:.7g},{:.7g},{:.7g}", time, a.x(), a.y(), a.z());
    if (has_gyro) csv += fmt::format(",{:.7g},{:.7g},{:.7g}", g.x(), g.y(), g.z());
    if (triggered) csv += fmt::format(",{}", triggers[i]);
    if (with_field) csv += fmt::format(",{:.7g},{:.7g},{:.7g}", magnetic[i].x(), magnetic[i].y(), magnetic[i].z());
    csv += '\n';
  }
  return csv;
}

std::vector<std::string> ImuRecording::all_warnings() const {
  std::vector<std::string> all = warnings;
  for (const auto& [parameter, text] : mapping ? mapping->questions : std::vector<ImuMapping::Question>{}) {
    all.push_back(fmt::format("{} Set {}.", text, parameter));
  }
  if (mapping && !asks()) all.insert(all.end(), mapping->doubts.begin(), mapping->doubts.end());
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

TablePreview preview_imu(const NumberRows& rows, const ImuMapping& mapping, const std::string& list) {
  TablePreview preview{.file = rows.name.substr(rows.name.find_last_of("/\\") + 1), .choices = imu_column_names()};
  for (const auto& [name, unit] : rows.titles)
    preview.titles.push_back(unit.empty() ? name : fmt::format("{} ({})", name, unit));
  preview.titles.resize(rows.width);
  for (std::size_t row = 0; row < std::min(rows.size(), TablePreview::kRows); ++row) {
    auto& cells = preview.rows.emplace_back(rows.width);
    for (std::size_t column = 0; column < rows.width; ++column)
      cells[column] = std::isnan(rows.at(row, column)) ? "" : fmt::format("{:.7g}", rows.at(row, column));
  }
  const std::string roles = list == "auto" ? to_text(mapping.columns) : list;
  for (const std::string_view role : split(roles, ',')) preview.roles.emplace_back(trim(role) == "-" ? "" : trim(role));
  preview.roles.resize(rows.width);
  for (const auto& [name, label] : imu_column_names()) {
    if (matches(name, {"a*", "gx", "gy", "gz", "m*"})) preview.choices.emplace_back("-" + name, "minus " + label);
  }
  preview.setting = [](std::vector<std::string> chosen) {
    std::replace(chosen.begin(), chosen.end(), std::string(), std::string("-"));
    return joined(chosen, ",");
  };
  return preview;
}

}  // namespace driftlab::io
