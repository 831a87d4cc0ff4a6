#include "driftlab/io/text/clock_text.hpp"

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// Numbers from 0 to under their limits, parted by `separator`. Empty if the text is anything else.
std::vector<double> fields(std::string_view text, char separator, std::initializer_list<double> limits) {
  const auto parts = split(text, separator);
  std::vector<double> values;
  for (const double limit : limits) {
    const auto value = parts.size() == limits.size() ? parse_number(parts[values.size()]) : std::nullopt;
    if (!value || *value < 0 || *value >= limit) return {};
    values.push_back(*value);
  }
  return values;
}

}  // namespace

double start_of_day(int year, int month, int day) {
  // The year is counted from March, which puts the leap day at its end.
  year -= month <= 2 ? 1 : 0;
  const int days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day;
  return (days - 719469) * 86400.0;
}

std::optional<double> parse_clock(std::string_view text) {
  double seconds = 0;
  if (const std::size_t gap = text.find_first_of("T "); gap != std::string_view::npos) {
    const auto date = fields(text.substr(0, gap), '-', {10000, 13, 32});
    if (date.empty()) return std::nullopt;
    seconds = start_of_day(static_cast<int>(date[0]), static_cast<int>(date[1]), static_cast<int>(date[2]));
    text.remove_prefix(gap + 1);
  }
  if (text.ends_with('Z')) text.remove_suffix(1);
  if (const std::size_t sign = text.find_first_of("+-"); sign != std::string_view::npos) {
    const auto offset = fields(text.substr(sign + 1), ':', {24, 60});
    if (offset.empty()) return std::nullopt;
    seconds += (text[sign] == '-' ? 60 : -60) * (60 * offset[0] + offset[1]);
    text = text.substr(0, sign);
  }
  const auto time = fields(text, ':', {24, 60, 61});
  if (time.empty()) return std::nullopt;
  return seconds + 3600 * time[0] + 60 * time[1] + time[2];
}

}  // namespace driftlab::io
