#include "driftlab/io/text/printed_lines.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "driftlab/io/text/clock_text.hpp"
#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kLongestCycle = 32;
constexpr std::size_t kCyclesToJudge = 6;
constexpr std::size_t kFewestLinesToJudge = 14;

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '^' || c == '.';
}

bool has_letters(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; });
}

bool is_sensor_unit(std::string_view word) {
  return find_unit(Dimension::kAcceleration, word) != nullptr || find_unit(Dimension::kTurnRate, word) != nullptr ||
         matches(word, {"ut", "gauss", "ms"});
}

/// A label's words, with the unit that follows the number before it and the one in its own brackets.
struct PrintedLabel {
  std::string unit_before;
  ColumnTitle title;
};

PrintedLabel parse_label(std::string label, bool follows_number) {
  PrintedLabel parsed;
  label = lower_case(label);
  for (const std::string_view brackets : {"()", "[]"}) {
    const std::size_t open = label.find(brackets[0]);
    const std::size_t close = label.find(brackets[1], open);
    if (close == std::string::npos) continue;
    parsed.title.unit = parse_column_title(label.substr(open)).unit;
    label.erase(open, close + 1 - open);
  }
  std::replace_if(
      label.begin(), label.end(),
      [](char c) { return std::string_view(":=,;|<>[](){}\"'\t\r").find(c) != std::string_view::npos; }, ' ');
  std::vector<std::string_view> words = split(label, ' ');
  std::erase(words, "");
  if (follows_number && !words.empty() && is_sensor_unit(words[0])) {
    parsed.unit_before = words[0];
    words.erase(words.begin());
  }
  parsed.title.name = joined(words, "_");
  return parsed;
}

/// Makes a title for each number of a cycle. In "Accel X: 1, Y: 2, Z: 3 g" each is the accelerometer's, and in g.
class Titler {
 public:
  void take(const PrintedLine& line) {
    for (std::size_t i = 0; i < line.labels.size(); ++i) {
      const auto [unit_before, title] = parse_label(line.labels[i], i > 0);
      for (std::size_t k = group_start_; k < titles_.size() && !unit_before.empty(); ++k) {
        if (titles_[k].unit.empty()) titles_[k].unit = unit_before;
      }
      if (i < line.numbers.size()) add(title);
      if (line.numbers.empty() && has_letters(title.name)) start_group(title);
    }
  }

  std::vector<ColumnTitle> finish() {
    start_group({});
    return std::move(titles_);
  }

 private:
  void add(const ColumnTitle& title) {
    const bool lone_axis = matches(title.name, {"x", "y", "z", "w"});
    if (!title.name.empty() && !lone_axis) {
      const bool ends_in_axis =
          matches(title.name, {"*x", "*y", "*z"}) && !matches(title.name, {"*gravity", "*velocity", "*gy"});
      start_group({title.name.substr(0, title.name.size() - (ends_in_axis ? 1 : 0)), title.unit});
    }
    titles_.push_back(
        {lone_axis ? group_.name + title.name : title.name, title.unit.empty() ? group_.unit : title.unit});
  }

  /// Three numbers under one label are its x, y and z.
  void start_group(const ColumnTitle& next) {
    const std::size_t count = titles_.size() - group_start_;
    if (count >= 3 && count <= 4 && !group_.name.empty() && titles_.back().name.empty()) {
      for (std::size_t i = 0; i < count; ++i)
        titles_[group_start_ + i].name = group_.name + '_' + "wxyz"[4 - count + i];
    }
    group_ = next;
    group_start_ = titles_.size();
  }

  std::vector<ColumnTitle> titles_;
  ColumnTitle group_;
  std::size_t group_start_ = 0;
};

/// How likely a sample is to start with this line: after a blank line or a rule, at a heading, or at an x.
int start_score(const PrintedLine& before, const PrintedLine& line) {
  const auto is_gap = [](const PrintedLine& each) { return each.numbers.empty() && !has_letters(each.shape); };
  if (is_gap(line) || (before.numbers.empty() && !is_gap(before))) return -1;
  const bool first_axis = matches(parse_label(line.labels[0], false).title.name, {"t", "time*", "ax", "acc*x"});
  return (is_gap(before) ? 4 : 0) + (line.numbers.empty() ? 2 : 0) + (first_axis ? 1 : 0);
}

/// From the line with which a sample starts to its last number; or the one line, if that is all there is to it.
std::vector<PrintedLine> trimmed_cycle(std::vector<PrintedLine> cycle) {
  std::map<std::string, std::size_t> numbers_by_shape;
  for (const PrintedLine& line : cycle) {
    // Lines that are alike, with a message among them now and then, are each a sample.
    const std::size_t alike = numbers_by_shape[line.shape] += line.numbers.size();
    if (line.numbers.size() >= 3 && alike > std::max<std::size_t>(line.numbers.size(), 9)) return {line};
  }
  std::vector<int> scores(cycle.size());
  for (std::size_t i = 0; i < cycle.size(); ++i)
    scores[i] = start_score(cycle[(i + cycle.size() - 1) % cycle.size()], cycle[i]);
  std::rotate(cycle.begin(), cycle.begin() + (std::max_element(scores.begin(), scores.end()) - scores.begin()),
              cycle.end());
  std::erase_if(cycle, [](const PrintedLine& line) { return line.numbers.empty() && !has_letters(line.shape); });
  while (!cycle.empty() && cycle.back().numbers.empty()) cycle.pop_back();
  return cycle;
}

}  // namespace

PrintedLine parse_printed_line(std::string_view line, std::size_t number) {
  PrintedLine parsed{.number = number};
  if (const std::size_t arrow = line.find(" ->"); arrow != std::string_view::npos) {
    parsed.stamp = parse_clock(trim(line.substr(0, arrow)));
    if (parsed.stamp) line.remove_prefix(arrow + 3);
  }
  std::size_t label = 0;
  for (std::size_t at = 0; at < line.size();) {
    const bool starts =
        (at == 0 || !is_word_character(line[at - 1])) && std::isalpha(static_cast<unsigned char>(line[at])) == 0;
    double value = 0;
    const auto [end, error] = fast_float::from_chars(line.data() + at, line.data() + line.size(), value);
    if (!starts || error != std::errc() || !std::isfinite(value)) {
      ++at;
      continue;
    }
    parsed.numbers.push_back(value);
    parsed.labels.emplace_back(line.substr(label, at - label));
    label = at = static_cast<std::size_t>(end - line.data());
  }
  parsed.labels.emplace_back(line.substr(label));
  parsed.shape = joined(parsed.labels, "#");
  std::erase_if(parsed.shape, [](char c) { return std::isspace(static_cast<unsigned char>(c)) != 0 || c == '+'; });
  return parsed;
}

PrintedLayout::PrintedLayout(std::vector<PrintedLine> cycle, const std::vector<PrintedLine>& lines)
    : cycle_(std::move(cycle)) {
  for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 30) && lines[i].shape != cycle_.back().shape; ++i) {
    for (std::size_t k = 0; k < lines[i].labels.size(); ++k)
      greeting_ += lower_case(lines[i].labels[k]) +
                   (k < lines[i].numbers.size() ? joined_numbers({lines[i].numbers[k]}, "") : "\n");
  }
}

std::optional<PrintedLayout> PrintedLayout::of_cycle(const std::vector<PrintedLine>& lines) {
  std::array<std::size_t, kLongestCycle + 1> runs{};  // of lines that are like the one so many before
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t period = 1; period <= std::min(i, kLongestCycle); ++period) {
      std::size_t& run = runs.at(period);
      run = lines[i].shape == lines[i - period].shape ? run + 1 : 0;
      if (run + period < std::max(kCyclesToJudge * period, kFewestLinesToJudge)) continue;
      const auto first = lines.begin() + static_cast<std::ptrdiff_t>(i + 1 - run - period);
      PrintedLayout layout(trimmed_cycle({first, first + static_cast<std::ptrdiff_t>(period)}), {});
      if (is_row_width(layout.no_rows("").width)) return PrintedLayout(std::move(layout.cycle_), lines);
      runs.fill(0);  // Its multiples would be no better.
    }
  }
  return std::nullopt;
}

std::optional<PrintedLayout> PrintedLayout::of_width(const std::vector<PrintedLine>& lines) {
  std::vector<std::size_t> widths(lines.size());
  std::transform(lines.begin(), lines.end(), widths.begin(),
                 [](const PrintedLine& line) { return line.numbers.size(); });
  const std::size_t width = commonest_width(widths);
  if (width == 0) return std::nullopt;
  // The first line may have lost its start.
  return PrintedLayout({lines[widths.rend() - std::find(widths.rbegin(), widths.rend(), width) - 1]}, lines);
}

NumberRows PrintedLayout::no_rows(std::string name) const {
  Titler titler;
  for (const PrintedLine& line : cycle_) titler.take(line);
  NumberRows rows{.name = std::move(name), .titles = titler.finish(), .notes = greeting_};
  rows.width = rows.titles.size();
  return rows;
}

bool PrintedLayout::take(const PrintedLine& line, NumberRows& rows) {
  const auto is = [&](const PrintedLine& model) {
    return has_several_lines() ? line.shape == model.shape : line.numbers.size() == model.numbers.size();
  };
  if (!is(cycle_[next_])) {
    // Before the data comes a greeting, and among them a message now and then. Neither is a damaged row.
    const bool damaged = line.numbers.size() > 1 || std::any_of(cycle_.begin(), cycle_.end(), is);
    if (damaged && rows.size() > 0 && (next_ > 0 || !has_several_lines())) rows.odd_lines.push_back(line.number);
    // Where lines have no labels, only the blank one shows where a sample starts.
    if (damaged || (line.shape.empty() && cycle_[0].shape == cycle_.back().shape)) next_ = 0;
    if (!is(cycle_[next_])) return false;
  }
  if (next_ == 0) held_.clear();
  held_.insert(held_.end(), line.numbers.begin(), line.numbers.end());
  if (++next_ < cycle_.size()) return false;
  next_ = 0;
  if (held_.size() != rows.width) return false;
  rows.values.insert(rows.values.end(), held_.begin(), held_.end());
  rows.lines.push_back(line.number);
  if (line.stamp) rows.stamps.resize(rows.size(), *line.stamp);
  return true;
}

}  // namespace driftlab::io
