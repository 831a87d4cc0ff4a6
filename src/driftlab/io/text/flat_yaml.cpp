#include "driftlab/io/text/flat_yaml.hpp"

#include <fmt/core.h>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

std::string_view without_comment(std::string_view line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool starts_word = i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t';
    if (quote != 0) {
      if (line[i] == quote) quote = 0;
    } else if (starts_word && (line[i] == '"' || line[i] == '\'')) {
      quote = line[i];
    } else if (starts_word && line[i] == '#') {
      return line.substr(0, i);
    }
  }
  return line;
}

std::string_view unquoted(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

FlatYaml::FlatYaml(std::string name, std::string_view text) : name_(std::move(name)) {
  std::vector<std::pair<std::size_t, std::string>> parents;  // with their indentation
  Entry* last = nullptr;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    const std::string_view whole = without_comment(text.substr(0, end));
    text.remove_prefix(std::min(end + (text.substr(end, 2) == "\r\n" ? 2 : 1), text.size()));
    const std::string_view line = trim(whole);
    const std::size_t colon = line.find(':');
    if (last != nullptr && last->value.starts_with('[') && !last->value.ends_with(']') &&
        colon == std::string_view::npos) {
      last->value += line;
    } else if (last != nullptr && line.starts_with("- ")) {
      last->value += last->value.empty() ? "" : ",";
      // The rows of a matrix join into one list.
      const std::string_view item = trim(line.substr(2));
      last->value += item.starts_with('[') && item.ends_with(']') ? item.substr(1, item.size() - 2) : item;
    } else if (colon != std::string_view::npos && !line.starts_with('%')) {
      const std::size_t indent = whole.find_first_not_of(" \t");
      while (!parents.empty() && parents.back().first >= indent) parents.pop_back();
      std::string key = parents.empty() ? "" : parents.back().second + ".";
      key += lower_case(unquoted(trim(line.substr(0, colon))));
      const std::string_view value = trim(line.substr(colon + 1));
      if ((value.empty() || value.starts_with("!!")) && parents.size() < 8)
        parents.emplace_back(indent, key.substr(0, 200));
      const bool repeated = entries_.contains(key);
      last = &(entries_[key] = {number, std::string(value), repeated});
    }
  }
}

bool FlatYaml::has(const std::string& key) const {
  return entries_.contains(lower_case(key));
}

InputError FlatYaml::error(const std::string& key, const std::string& cause, const std::string& remedy) const {
  return {has(key) ? fmt::format("{}, line {}", name_, entries_.at(lower_case(key)).line) : name_, cause, remedy};
}

const FlatYaml::Entry& FlatYaml::entry(const std::string& key) const {
  if (!has(key))
    throw error(key, fmt::format("it has no {}", key), fmt::format("Add a line that starts with \"{}:\"", key));
  const Entry& found = entries_.at(lower_case(key));
  if (found.repeated) throw error(key, fmt::format("{} comes twice", key), "Delete one of them");
  return found;
}

std::string FlatYaml::text(const std::string& key) const {
  return std::string(unquoted(entry(key).value));
}

double FlatYaml::number(const std::string& key) const {
  if (const auto value = parse_number(text(key))) return *value;
  throw error(key, fmt::format("{} is {}, which is not a number", key, in_quotes(text(key))),
              "Write it like 0.05, with a point and no unit");
}

std::vector<double> FlatYaml::numbers(const std::string& key, std::size_t count) const {
  std::string_view list = entry(key).value;
  if (list.starts_with('[') && list.ends_with(']')) list = trim(list.substr(1, list.size() - 2));
  if (list.ends_with(',')) list.remove_suffix(1);
  std::vector<double> values;
  const auto parts = split(list, ',');
  for (const std::string_view part : parts) {
    if (const auto value = parse_number(unquoted(part))) values.push_back(*value);
  }
  if (values.size() == parts.size() && (count == 0 || values.size() == count)) return values;
  throw error(key,
              fmt::format("{} is {}, which is not a list of {}", key, in_quotes(entry(key).value),
                          count == 0 ? "numbers" : counted(count, "number")),
              "Write it like [1.5, -2, 0], with points for decimals");
}

}  // namespace driftlab::io
