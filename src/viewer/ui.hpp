#pragma once

// What the panels share while one picture is drawn: theme, text, small widgets, and the way back to the engine.

#include <imgui.h>
#include <imgui_internal.h>

#include <map>
#include <string>
#include <vector>

#include "viewer/textures.hpp"
#include "viewer/theme.hpp"

namespace driftlab::viewer {

/// A request to the engine: play, pause, restart, step, seek, speed, tab, select or act.
struct Command {
  std::string name;
  std::string text;
  double x = 0;
  double y = 0;
  Vec2 from;  ///< as in Action
};

struct TooltipLine {
  std::string text;
  ImU32 swatch = 0;  ///< 0: none
};

struct Ui {
  Palette palette = Palette::light();
  Fonts fonts;
  Textures* textures = nullptr;
  std::vector<Command> commands;
  /// Where each control was last drawn, by name, so that tests can click as a user would.
  std::map<std::string, ImRect> regions;
  std::vector<TooltipLine> tooltip;

  [[nodiscard]] static ImDrawList& draw() { return *ImGui::GetWindowDrawList(); }
  [[nodiscard]] static ImVec2 measure(const ImFont* font, const std::string& text, float wrap_width = 0);

  /// `align` says which point of the text lies at `at`: (0, 0) is its top left, and (1, 1) its bottom right.
  static void text(const ImFont* font, ImVec2 at, ImU32 colour, const std::string& text, ImVec2 align = {0, 0},
                   float wrap_width = 0);

  void card(const ImRect& area, float opacity = 1) const;

  /// An invisible button. Of several that overlap, the first one made takes the pointer. True when clicked.
  bool area(const std::string& name, const ImRect& rect);
  /// A button with a label, or with none if the caller draws an icon on it.
  bool button(const std::string& name, const ImRect& rect, const std::string& label, bool selected = false,
              const std::string& hint = "");

  /// Draws `tooltip` beside the pointer, and clears it.
  void finish_tooltip();
};

/// Cuts a strip off one side of `area`, and returns it. `gap` is dropped between the two.
ImRect take_top(ImRect& area, float height, float gap = 0);
ImRect take_bottom(ImRect& area, float height, float gap = 0);
ImRect take_left(ImRect& area, float width, float gap = 0);
ImRect take_right(ImRect& area, float width, float gap = 0);
ImRect inset(ImRect area, float x, float y);

/// A line through points on the screen. It skips what is outside `clip` or less than a pixel long; NaN leaves a gap.
void stroke_line(const std::vector<ImVec2>& points, const ImRect& clip, ImU32 colour, const scene::Stroke& stroke);

}  // namespace driftlab::viewer
