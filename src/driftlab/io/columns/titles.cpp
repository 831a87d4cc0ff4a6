#include "driftlab/io/columns/titles.hpp"

#include <algorithm>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

/// With symbols for the units that are written out: metres/second is m/s.
std::string with_symbols(const std::string& unit) {
  std::vector<std::string> parts;
  for (const std::string_view part : split(unit, '/')) {
    parts.emplace_back(part);
    for (const Dimension dimension : {Dimension::kLength, Dimension::kTime, Dimension::kAngle}) {
      if (const Unit* known = find_unit(dimension, part)) parts.back() = known->spellings[0];
    }
  }
  return joined(parts, "/");
}

}  // namespace

ColumnTitle parse_column_title(std::string_view cell) {
  const std::size_t open = cell.find_first_of("([");
  ColumnTitle title{lower_case(trim(cell.substr(0, open))), {}};
  if (open != std::string_view::npos) {
    const std::string_view rest = cell.substr(open + 1);
    title.unit = with_symbols(lower_case(rest.substr(0, rest.find_first_of(")]"))));
  }
  std::replace_if(
      title.name.begin(), title.name.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  return title;
}

bool matches(std::string_view name, std::span<const std::string_view> patterns) {
  return std::any_of(patterns.begin(), patterns.end(), [&](std::string_view pattern) {
    const bool open_start = pattern.starts_with('*');
    if (open_start) pattern.remove_prefix(1);
    const bool open_end = pattern.ends_with('*');
    if (open_end) pattern.remove_suffix(1);
    if (open_start) return open_end ? name.find(pattern) != std::string_view::npos : name.ends_with(pattern);
    return open_end ? name.starts_with(pattern) : name == pattern;
  });
}

ColumnTitle with_suffix_as_unit(const ColumnTitle& title, std::initializer_list<Dimension> dimensions) {
  // From the left, so that deg_s is found before s.
  for (std::size_t cut = title.name.find('_'); cut != std::string::npos; cut = title.name.find('_', cut + 1)) {
    for (const Dimension dimension : dimensions) {
      if (find_unit(dimension, title.name.substr(cut + 1)) != nullptr)
        return {title.name.substr(0, cut), title.name.substr(cut + 1)};
    }
  }
  return title;
}

std::optional<AxisTitle> axis_in(std::string_view name) {
  std::string plain(name);
  std::erase_if(plain, [](char c) { return c == '_' || c == '.'; });
  const auto is_axis = [](char c) { return c >= 'x' && c <= 'z'; };
  if (plain.size() < 2) return std::nullopt;
  // The y of x_gy is the gyro's.
  if (is_axis(plain.back()) && !(is_axis(plain.front()) && plain.ends_with("gy")))
    return AxisTitle{plain.substr(0, plain.size() - 1), plain.back()};
  return is_axis(plain.front()) ? std::optional(AxisTitle{plain.substr(1), plain.front()}) : std::nullopt;
}

std::vector<std::string> words_above(const TextTable& table, std::size_t first_row) {
  constexpr std::size_t kMostLines = 20;
  std::string text = table.comments();
  for (std::size_t i = 0; i < std::min(first_row, kMostLines); ++i)
    text += ' ' + lower_case(joined(table.line(i).cells, " "));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return std::string_view("#,;|\t\n").find(c) != std::string_view::npos; },
      ' ');
  const std::vector<std::string_view> words = split(text, ' ');
  return {words.begin(), words.end()};
}

}  // namespace driftlab::io
