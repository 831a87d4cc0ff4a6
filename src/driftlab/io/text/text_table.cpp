#include "driftlab/io/text/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kLongestPreamble = 50;

std::string_view unquote(std::string_view cell) {
  cell = trim(cell);
  if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = trim(cell.substr(1, cell.size() - 2));
  return cell;
}

/// A spreadsheet's error value starts with # too, but marks a damaged row that must not vanish.
bool is_comment(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (!line.starts_with('#')) return false;
  constexpr std::array kErrors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return std::none_of(kErrors.begin(), kErrors.end(), [&](const char* error) { return line.starts_with(error); });
}

}  // namespace

TextTable::TextTable(std::string name, std::string text) : name_(std::move(name)), text_(std::move(text)) {
  find_lines();
  choose_separator();
  // A row of data has at least two numbers, and few other cells. One that is damaged must not pass for a title.
  const auto is_data = [&](const Row& row) {
    const auto filled = std::count_if(row.cells.begin(), row.cells.end(), [](auto cell) { return !cell.empty(); });
    const std::size_t numbers = count_numbers(row);
    return numbers >= 2 && 2 * numbers >= static_cast<std::size_t>(filled);
  };
  while (first_row_ < lines_.size() && !is_data(cut(lines_[first_row_]))) {
    first_row_ = first_row_ < kLongestPreamble ? first_row_ + 1 : lines_.size();
  }
}

void TextTable::find_lines() {
  const std::string_view text = text_;
  std::size_t number = 0;
  for (std::size_t begin = 0; begin < text.size();) {
    std::size_t end = begin;
    while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
    const std::string_view line = trim(text.substr(begin, end - begin));
    ++number;
    if (is_comment(line)) {
      if (number <= kLongestPreamble) comments_ += lower_case(line.substr(0, 200)) + '\n';
    } else if (line.find_first_not_of(",;|\t \"") != std::string_view::npos) {
      lines_.push_back({number, begin, end - begin});
    }
    begin = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  }
}

void TextTable::choose_separator() {
  // The right separator gives the most cells that are numbers, and the fewest that are not. "1,5;2,5" gives two and
  // none with a semicolon, two and one with a comma.
  constexpr std::size_t kSampleLines = 200;
  char best = ',';
  std::ptrdiff_t best_score = 0;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    separator_ = separator;
    std::ptrdiff_t score = 0;
    for (std::size_t i = 0; i < std::min(lines_.size(), kSampleLines); ++i) {
      const Row row = cut(lines_[i]);
      const auto numbers = static_cast<std::ptrdiff_t>(count_numbers(row));
      const auto glued = std::count_if(row.cells.begin(), row.cells.end(), [&](std::string_view cell) {
        return cell.find_first_of(";|\t ") != std::string_view::npos;
      });
      if (numbers >= 2) score += std::max<std::ptrdiff_t>(2 * numbers - 3 * glued, 0);
      // A list of frames has a number and a file's name in each row.
      if (numbers == 1 && row.cells.size() == 2 && is_file_name(row.cells[1])) ++score;
    }
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  separator_ = best;
}

TextTable::Row TextTable::cut(const Line& line) const {
  const std::string_view text = std::string_view(text_).substr(line.begin, line.length);
  Row row{line.number, {}};
  row.cells.reserve(12);
  bool in_quotes = false;
  std::size_t begin = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at < text.size()) {
      if (text[at] == '"') in_quotes = !in_quotes;
      if (in_quotes || (text[at] != separator_ && (separator_ != ' ' || text[at] != '\t'))) continue;
    }
    const std::string_view cell = unquote(text.substr(begin, at - begin));
    if (separator_ != ' ' || !cell.empty()) row.cells.push_back(cell);
    begin = at + 1;
  }
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

std::vector<TextTable::Row> TextTable::preamble() const {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < std::min(first_row_, kLongestPreamble); ++i) rows.push_back(cut(lines_[i]));
  return rows;
}

std::size_t TextTable::count_numbers(const Row& row) const {
  return static_cast<std::size_t>(
      std::count_if(row.cells.begin(), row.cells.end(), [&](auto cell) { return try_number(cell).has_value(); }));
}

std::optional<double> TextTable::try_number(std::string_view cell) const {
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return parse_number(cell);
  // Between commas, a quoted "1,234" could be a thousand or one: it is refused, not guessed.
  if (separator_ == ',') return std::nullopt;
  std::string pointed(cell);
  pointed[comma] = '.';
  return parse_number(pointed);
}

double TextTable::number(const Row& row, std::size_t column, std::string_view what) const {
  const std::string_view cell = row.cell(column);
  if (const auto value = try_number(cell)) return *value;
  if (cell.empty()) {
    throw error(row.line, fmt::format("{} (column {}) is missing", what, column + 1), "Fill it in or delete the line");
  }
  throw error(row.line, fmt::format("{} (column {}) is {}, which is not a number", what, column + 1, in_quotes(cell)),
              "Write it like -1234.5, with no unit or thousands mark, or delete the line");
}

std::optional<double> TextTable::number_if_any(const Row& row, std::size_t column, std::string_view what) const {
  const std::string cell = lower_case(row.cell(column));
  for (const char* nothing : {"", "na", "n/a", "nan", "null"}) {
    if (cell == nothing) return std::nullopt;
  }
  return number(row, column, what);
}

void TextTable::check_width(const Row& row, std::size_t header_cells) const {
  if (row.cells.size() <= header_cells) return;
  throw error(row.line, fmt::format("the row has {} cells and the header {}", row.cells.size(), header_cells),
              "Use a point for decimals, and check for a stray separator");
}

InputError TextTable::error(std::size_t line, const std::string& cause, const std::string& remedy) const {
  return {fmt::format("{}, line {}", name_, line), cause, remedy};
}

std::string plain_file_name(const TextTable& table) {
  return lower_case(table.name().substr(table.name().find_last_of("/\\") + 1));
}

bool is_file_name(std::string_view cell) {
  const std::string extension = lower_case(cell.substr(std::min(cell.rfind('.'), cell.size())));
  return extension.size() > 3 && extension.size() < 6 && extension[1] >= 'a' && extension[1] <= 'z';
}

}  // namespace driftlab::io
