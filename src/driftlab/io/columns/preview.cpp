#include "driftlab/io/columns/preview.hpp"

#include <algorithm>

#include "driftlab/io/text/text.hpp"

namespace driftlab::io {
namespace {

constexpr std::size_t kMostPreviews = 4;

std::string_view file_of_order(std::string_view order) {
  return trim(order.substr(0, order.find(':')));
}

/// The text with one header of its own, whose titles are the quantities' usual names. Stated units stay.
std::string with_titles(const InputFile& file, std::string_view list, std::span<const Quantity> quantities) {
  const TextTable table(file.name(), read_text(file).value_or(""));
  const std::vector<TextTable::Row> preamble = table.preamble();
  std::vector<std::string> titles;
  for (const std::string_view role : split(list, ',')) {
    const auto quantity =
        std::find_if(quantities.begin(), quantities.end(), [&](const Quantity& q) { return q.key == trim(role); });
    if (quantity == quantities.end()) {
      if (!matches(trim(role), {"", "-"}))
        throw InputError("parameter columns", in_quotes(role) + " is not a column's name",
                         "Choose the columns in the page's preview, or leave it empty");
      titles.push_back("unused" + std::to_string(titles.size()));
      continue;
    }
    const ColumnTitle written = parse_column_title(preamble.empty() ? "" : preamble.back().cell(titles.size()));
    const std::string unit = with_suffix_as_unit(written, {quantity->dimension}).unit;
    titles.push_back(std::string(quantity->names[0]) +
                     (find_unit(quantity->dimension, unit) != nullptr ? " (" + unit + ")" : ""));
  }
  // Rows keep their lines, so that messages still point to them. Semicolons leave a decimal comma alone.
  const std::size_t first = table.size() > 0 ? table.row(0).line : 1;
  std::string text = std::string(std::max<std::size_t>(first, 2) - 2, '\n') + joined(titles, ";") + '\n';
  for (std::size_t i = 0, line = first; i < table.size(); ++i) {
    TextTable::Row row = table.row(i);
    row.cells.resize(std::min(row.cells.size(), titles.size()));
    text += std::string(row.line - std::exchange(line, row.line + 1), '\n') + joined(row.cells, ";") + '\n';
  }
  return text;
}

}  // namespace

std::string TablePreview::with_role(std::size_t column, const std::string& role) const {
  std::vector<std::string> changed = roles;
  if (column >= changed.size()) return setting(changed);
  // The column that had this role gets the other's old one, so that two are swapped in one go.
  if (!role.empty()) std::replace(changed.begin(), changed.end(), role, roles[column]);
  changed[column] = role;
  return setting(changed);
}

TablePreview preview_rows(const TextTable& table) {
  TablePreview preview{table.name().substr(table.name().find_last_of("/\\") + 1)};
  std::size_t width = 0;
  for (std::size_t i = 0; i < std::min(table.size(), TablePreview::kRows); ++i) {
    const TextTable::Row row = table.row(i);
    preview.rows.emplace_back(row.cells.begin(), row.cells.end());
    width = std::max(width, row.cells.size());
  }
  preview.titles.resize(width);
  preview.roles.resize(width);
  return preview;
}

std::string with_order(const std::string& orders, const std::string& file, const std::string& order) {
  std::vector<std::string_view> kept = split(orders, ';');
  std::erase_if(kept, [&](std::string_view each) { return trim(each).empty() || file_of_order(each) == file; });
  std::transform(kept.begin(), kept.end(), kept.begin(), trim);
  kept.emplace_back(order);
  return joined(kept, "; ");
}

InputFiles retitled(InputFiles files, const std::string& orders, std::span<const Quantity> quantities) {
  for (const std::string_view order : split(orders, ';')) {
    if (trim(order).empty() || files.empty()) continue;
    const auto named = std::find_if(files.begin(), files.end(),
                                    [&](const auto& file) { return file->base_name() == file_of_order(order); });
    if (named == files.end() || order.find(':') == std::string_view::npos)
      throw InputError("parameter columns", in_quotes(order) + " names no file that is loaded",
                       "Start with the file's name and a colon, or leave it empty");
    *named = std::make_shared<MemoryFile>((*named)->name(),
                                          with_titles(**named, order.substr(order.find(':') + 1), quantities));
  }
  return files;
}

std::vector<TablePreview> preview_tables(const InputFiles& files, const std::string& orders,
                                         std::span<const Quantity> quantities) {
  std::vector<TablePreview> previews;
  for (const auto& file : files) {
    if (previews.size() == kMostPreviews || !matches(lower_case(file->name()), {"*.csv", "*.tsv", "*.txt", "*.dat"}))
      continue;
    const TextTable table(file->name(), read_text(MemoryFile(file->name(), file->read(0, 20000))).value_or(""));
    TablePreview preview = preview_rows(table);
    if (preview.titles.size() < 2 || preview.titles.size() > 100) continue;
    if (const std::vector<TextTable::Row> above = table.preamble(); !above.empty()) {
      for (std::size_t i = 0; i < preview.titles.size(); ++i) preview.titles[i] = above.back().cell(i);
      const Header header(table, above.back(), quantities);
      for (const auto& [key, column] : header.columns()) {
        if (column.index < preview.roles.size()) preview.roles[column.index] = key;
      }
    }
    for (const Quantity& quantity : quantities) preview.choices.emplace_back(quantity.key, quantity.key);
    preview.setting = [orders, name = preview.file](std::vector<std::string> roles) {
      std::replace(roles.begin(), roles.end(), std::string(), std::string("-"));
      return with_order(orders, name, name + ": " + joined(roles, ","));
    };
    previews.push_back(std::move(preview));
  }
  return previews;
}

}  // namespace driftlab::io
