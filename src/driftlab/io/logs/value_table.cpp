#include "driftlab/io/logs/value_table.hpp"

#include <fmt/core.h>

#include "driftlab/io/columns/header.hpp"

namespace driftlab::io {
namespace {

constexpr int kCount = 51;

constexpr const char* kRemedy = "Load a q_table.csv as the lab saves it";

std::optional<Header> value_header(const TextTable& table) {
  static const std::vector<Quantity> kColumns{
      {"pixel_error", {"pixel_error"}}, {"action", {"action"}}, {"value", {"value"}}};
  return Header::find(table, kColumns, &Header::has_all);
}

}  // namespace

std::string to_value_csv(const Image& table) {
  return to_value_csv(table, {});
}

std::string to_value_csv(const Image& table, const ValueScales& scales) {
  std::string text = "pixel_error,action,value,lead,full_action\n";
  for (int state = 0; state < kCount; ++state) {
    for (int action = 0; action < kCount; ++action)
      text += fmt::format("{},{:.2f},{},{},{}\n", 8 * state - 200, (4 * action - 100) / 100.0, table.at(state, action),
                          scales.lead, scales.full_action);
  }
  return text;
}

ValueScales read_value_scales(const TextTable& table) {
  static const std::vector<Quantity> kColumns{{"lead", {"lead"}}, {"full_action", {"full_action"}}};
  const auto header = Header::find(table, kColumns, &Header::has_all);
  if (!header || table.size() == 0) return {};
  const TextTable::Row row = table.row(0);
  const ValueScales scales{header->number(row, "lead"), header->number(row, "full_action")};
  if (scales.lead < 0 || scales.lead > 1 || scales.full_action <= 0 || scales.full_action > 8)
    throw table.error(row.line, "lead is not from 0 to 1, or full_action not from 0 to 8", kRemedy);
  return scales;
}

bool is_value_table(const TextTable& table) {
  return value_header(table).has_value();
}

Image read_value_table(const TextTable& table) {
  const auto header = value_header(table);
  if (!header) throw InputError(table.name(), "its header does not name pixel_error, action and value", kRemedy);
  Image values(kCount, kCount, NAN);
  for (std::size_t i = 0; i < table.size(); ++i) {
    const TextTable::Row row = table.row(i);
    table.check_width(row, table.row(0).cells.size());
    const auto index = [&](const char* key, double low, double step) {
      const double place = (header->number(row, key) - low) / step;
      if (place < -0.01 || place > kCount - 0.99 || std::abs(place - std::round(place)) > 0.01)
        throw table.error(row.line, fmt::format("{} is not one of {:g} to {:g} in steps of {:g}", key, low, -low, step),
                          kRemedy);
      return static_cast<int>(std::lround(place));
    };
    float& value = values.at(index("pixel_error", -200, 8), index("action", -1, 0.04));
    const double read = header->number(row, "value");
    if (!std::isnan(value)) throw table.error(row.line, "this state and action come twice", "Delete one of the rows");
    if (std::abs(read) > 1e9) throw table.error(row.line, "the value is over a thousand million", kRemedy);
    value = static_cast<float>(read);
  }
  if (table.size() < values.pixels.size())
    throw InputError(table.name(), fmt::format("it has {} of the {} rows", table.size(), values.pixels.size()),
                     kRemedy);
  return values;
}

}  // namespace driftlab::io
