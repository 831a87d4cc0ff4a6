#include "viewer/table_view.hpp"

namespace driftlab::viewer {
namespace {

void draw_cells(const Ui& ui, const std::vector<std::string>& cells, ImU32 colour) {
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if (!ImGui::TableSetColumnIndex(static_cast<int>(column))) continue;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float right = column == 0 ? 0 : 1;
    Ui::text(ui.fonts.small, corner + ImVec2(right * ImGui::GetContentRegionAvail().x, 0), colour, cells[column],
             {right, 0});
    ImGui::Dummy({0, Ui::measure(ui.fonts.small, "0").y});
  }
}

void draw_paragraph(const Ui& ui, const std::string& text) {
  if (!ImGui::TableSetColumnIndex(0)) return;
  const float width = ImGui::GetContentRegionAvail().x;
  Ui::text(ui.fonts.small, ImGui::GetCursorScreenPos(), ui.palette.text, text, {0, 0}, width);
  ImGui::Dummy({0, Ui::measure(ui.fonts.small, text, width).y});
}

/// No less than a usual number takes, so that a column keeps still while its numbers change.
float width_of(const Ui& ui, const scene::Grid& grid, std::size_t column) {
  float width = 58;
  for (const scene::Grid::Row& row : grid.rows) {
    if (column < row.cells.size()) width = std::max(width, Ui::measure(ui.fonts.small, row.cells[column]).x);
  }
  return width;
}

}  // namespace

void draw_table(Ui& ui, const ImRect& area, const scene::Grid& grid, int index) {
  ui.card(area);
  const ImRect inner = inset(area, 4, 6);
  if (inner.GetHeight() < 10 || grid.columns.empty()) return;
  ImGui::SetCursorScreenPos(inner.Min);
  ImGui::PushID(index);
  ImGui::PushFont(ui.fonts.small);
  constexpr ImGuiTableFlags kFlags =
      ImGuiTableFlags_ScrollY | ImGuiTableFlags_PadOuterX | ImGuiTableFlags_BordersInnerH;
  if (ImGui::BeginTable("table", static_cast<int>(grid.columns.size()), kFlags, inner.GetSize())) {
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch);
    for (std::size_t i = 1; i < grid.columns.size(); ++i)
      ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, width_of(ui, grid, i));
    ImGui::TableNextRow(ImGuiTableRowFlags_Headers);
    draw_cells(ui, grid.columns, ui.palette.muted);
    for (const scene::Grid::Row& row : grid.rows) {
      ImGui::TableNextRow();
      if (grid.prose) {
        draw_paragraph(ui, row.cells.front());
        continue;
      }
      if (!row.id.empty() && ImGui::TableSetColumnIndex(0)) {
        const ImVec2 corner = ImGui::GetCursorScreenPos();
        if (ImGui::Selectable(("##" + row.id).c_str(), row.id == grid.selected, ImGuiSelectableFlags_SpanAllColumns)) {
          ui.commands.push_back({"select", row.id});
        }
        ui.regions["row:" + row.id] = {ImGui::GetItemRectMin(), ImGui::GetItemRectMax()};
        ImGui::SetCursorScreenPos(corner);
      }
      draw_cells(ui, row.cells, row.cells.size() == 1 ? ui.palette.accent : ui.palette.text);
    }
    ImGui::EndTable();
  }
  ImGui::PopFont();
  ImGui::PopID();
}

}  // namespace driftlab::viewer
