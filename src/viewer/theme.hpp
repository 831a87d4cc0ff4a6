#pragma once

#include <imgui.h>

#include <array>
#include <string>

#include "lab/scene.hpp"

namespace driftlab::viewer {

/// The colours. Those of the roles follow Okabe and Ito's palette, which colour-blind readers can tell apart; the
/// page's style sheet uses the same neutrals.
struct Palette {
  ImU32 page, card, border, grid, text, muted, accent, on_accent;
  std::array<ImU32, 9> roles;

  [[nodiscard]] ImU32 of(scene::Role role) const { return roles.at(static_cast<std::size_t>(role)); }

  static Palette light();
  static Palette dark();
};

ImU32 faded(ImU32 colour, float opacity);

struct Fonts {
  ImFont* small = nullptr;
  ImFont* body = nullptr;
  ImFont* strong = nullptr;
  ImFont* headline = nullptr;
  /// Where the atlas holds a disc. With it a particle is two triangles and not twenty, which matters without a GPU.
  ImVec2 dot_min;
  ImVec2 dot_max;
};

/// Rebuilds ImGui's font atlas, with glyphs drawn at the display's own resolution. The font files have to outlive it.
Fonts load_fonts(std::string& regular, std::string& bold, float pixel_ratio);

void apply_style(const Palette& palette);

}  // namespace driftlab::viewer
