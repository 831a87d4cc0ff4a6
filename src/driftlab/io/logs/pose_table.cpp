#include "driftlab/io/logs/pose_table.hpp"

#include <algorithm>

namespace driftlab::io {
namespace {

/// Its own, or else the plain one if it has four columns and no titles for them.
std::optional<Header> pose_header(const TextTable& table) {
  if (auto header = Header::find(table, pose_columns(), &Header::has_all)) return header;
  const bool titled = Header::find(table, {}, [](const Header& header) { return header.width() == 4; }).has_value();
  if (titled || table.size() == 0 || table.row(0).cells.size() != 4) return std::nullopt;
  return Header(table, {table.row(0).line - 1, {"t", "x", "y", "theta"}}, pose_columns());
}

}  // namespace

const std::vector<Quantity>& pose_columns() {
  static const std::vector<Quantity> kColumns{
      {"t", {"t", "time", "timestamp"}, Dimension::kTime, {"s"}},
      {"x", {"x"}, Dimension::kLength, {"m"}},
      {"y", {"y"}, Dimension::kLength, {"m"}},
      {"theta", {"theta", "yaw", "heading"}, Dimension::kAngle, {"rad", "deg"}}};
  return kColumns;
}

bool is_pose_table(const TextTable& table) {
  return pose_header(table).has_value();
}

Trajectory read_pose_table(const TextTable& table) {
  const auto header = pose_header(table);
  if (!header) throw InputError(table.name(), "it is no table of poses", "Give it the columns t, x, y and theta");
  header->check_units();
  Trajectory poses;
  for (std::size_t i = 0; i < table.lines(); ++i) {
    const TextTable::Row row = table.line(i);
    if (row.line <= header->row().line) continue;
    table.check_width(row, header->width());
    const TimedPose& read = poses.emplace_back(
        TimedPose{header->number(row, "t"),
                  {{header->number(row, "x"), header->number(row, "y")}, Angle(header->number(row, "theta"))}});
    if (std::max(std::abs(read.pose.position.x), std::abs(read.pose.position.y)) > 1e8)
      throw table.error(row.line, "the position is over 100,000 km away", "Give it in metres");
  }
  return poses;
}

}  // namespace driftlab::io
