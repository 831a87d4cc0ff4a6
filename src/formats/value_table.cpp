#include "formats/value_table.hpp"

#include <fmt/core.h>

namespace driftlab {
namespace {

constexpr int kCount = 51;
constexpr std::array kNames{"pixel_error", "action", "value"};
constexpr const char* kRemedy = "Load a q_table.csv as the lab saves it";

std::array<std::size_t, 3> columns_of(const TextTable& table) {
  for (const TextTable::Row& row : table.preamble()) {
    std::array<std::size_t, 3> columns{};
    unsigned found = 0;
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const auto name = static_cast<std::size_t>(
          std::find(kNames.begin(), kNames.end(), parse_column_title(row.cells[column]).name) - kNames.begin());
      if (name == kNames.size()) continue;
      columns.at(name) = column;
      found |= 1U << name;
    }
    if (found == 7) return columns;
  }
  throw InputError(table.name(), "its header does not name pixel_error, action and value", kRemedy);
}

}  // namespace

std::string to_value_csv(const Image& table) {
  std::string text = "pixel_error,action,value\n";
  for (int state = 0; state < kCount; ++state) {
    for (int action = 0; action < kCount; ++action)
      text += fmt::format("{},{:.2f},{}\n", 8 * state - 200, (4 * action - 100) / 100.0, table.at(state, action));
  }
  return text;
}

Image read_value_table(const TextTable& table) {
  const auto columns = columns_of(table);
  Image values(kCount, kCount, NAN);
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    table.check_width(row, table.row(0).cells.size());
    const auto index = [&](std::size_t field, double low, double step) {
      const double place = (table.number(row, columns.at(field), kNames.at(field)) - low) / step;
      if (place < -0.01 || place > kCount - 0.99 || std::abs(place - std::round(place)) > 0.01)
        throw table.error(
            row.line, fmt::format("{} is not one of {:g} to {:g} in steps of {:g}", kNames.at(field), low, -low, step),
            kRemedy);
      return static_cast<int>(std::lround(place));
    };
    float& value = values.at(index(0, -200, 8), index(1, -1, 0.04));
    const double read = table.number(row, columns[2], kNames[2]);
    if (!std::isnan(value)) throw table.error(row.line, "this state and action come twice", "Delete one of the rows");
    if (std::abs(read) > 1e9) throw table.error(row.line, "the value is over a thousand million", kRemedy);
    value = static_cast<float>(read);
  }
  if (table.size() < values.pixels.size())
    throw InputError(table.name(), fmt::format("it has {} of the {} rows", table.size(), values.pixels.size()),
                     kRemedy);
  return values;
}

}  // namespace driftlab
