#include "driftlab/io/logs/row_source.hpp"

#include <fmt/core.h>

namespace driftlab::io {

std::string RowSource::place() const {
  return fmt::format("{}, line {}", table->name(), line);
}

void RowSource::check_size(const char* what, double value, double limit, const char* unit) const {
  if (std::abs(value) <= limit) return;
  throw error(fmt::format("{} is {:g}, beyond the limit of {:g} {}", what, value, limit, unit),
              fmt::format("Give it in {}, or delete the line", unit));
}

void RowSource::check_position(Vec2 position) const {
  constexpr double kFarthest = 1e8;
  check_size("x", position.x, kFarthest, "m");
  check_size("y", position.y, kFarthest, "m");
}

int RowSource::whole_id(double id) const {
  if (id != std::round(id) || std::abs(id) > 2e9) {
    throw error(fmt::format("the id {:g} is not a whole number up to 2 billion", id), "Check the order of the columns");
  }
  return static_cast<int>(id);
}

}  // namespace driftlab::io
