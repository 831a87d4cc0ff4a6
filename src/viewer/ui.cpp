#include "viewer/ui.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace driftlab::viewer {
namespace {

float size_of(const ImFont* font) {
  return font->FontSize * ImGui::GetIO().FontGlobalScale;
}

/// Shortens the segment to its part within `clip` (Liang and Barsky). False if there is none.
bool clip_segment(ImVec2& from, ImVec2& to, const ImRect& clip) {
  if (clip.Contains(from) && clip.Contains(to)) return true;
  const ImVec2 along = to - from;
  if (!std::isfinite(along.x + along.y)) return false;
  float enter = 0;
  float leave = 1;
  for (const std::size_t axis : {0, 1}) {
    if (along[axis] == 0) {
      if (from[axis] < clip.Min[axis] || from[axis] > clip.Max[axis]) return false;
      continue;
    }
    const float low = (clip.Min[axis] - from[axis]) / along[axis];
    const float high = (clip.Max[axis] - from[axis]) / along[axis];
    enter = std::max(enter, std::min(low, high));
    leave = std::min(leave, std::max(low, high));
  }
  if (enter > leave) return false;
  if (leave < 1) to = from + along * leave;
  from = from + along * enter;
  return true;
}

void draw_dashed(const std::vector<ImVec2>& run, ImU32 colour, float width) {
  constexpr float kDash = 6;
  constexpr float kPeriod = 10;
  float phase = 0;
  for (std::size_t i = 1; i < run.size(); ++i) {
    const ImVec2 along = run[i] - run[i - 1];
    const float length = std::sqrt(ImLengthSqr(along));
    for (int dash = 0; static_cast<float>(dash) * kPeriod - phase < length; ++dash) {
      const float start = static_cast<float>(dash) * kPeriod - phase;
      const float from = std::max(start, 0.0F);
      const float to = std::min(start + kDash, length);
      if (to > from)
        Ui::draw().AddLine(run[i - 1] + along * (from / length), run[i - 1] + along * (to / length), colour, width);
    }
    phase = std::fmod(phase + length, kPeriod);
  }
}

}  // namespace

ImVec2 Ui::measure(const ImFont* font, const std::string& text, float wrap_width) {
  return font->CalcTextSizeA(size_of(font), FLT_MAX, wrap_width, text.c_str());
}

void Ui::text(const ImFont* font, ImVec2 at, ImU32 colour, const std::string& text, ImVec2 align, float wrap_width) {
  const ImVec2 corner = ImFloor(at - measure(font, text, wrap_width) * align + ImVec2(0.5F, 0.5F));
  draw().AddText(font, size_of(font), corner, colour, text.c_str(), nullptr, wrap_width);
}

void Ui::card(const ImRect& area, float opacity) const {
  draw().AddRectFilled(area.Min, area.Max, faded(palette.card, opacity), 8);
  draw().AddRect(area.Min, area.Max, palette.border, 8);
}

bool Ui::area(const std::string& name, const ImRect& rect) {
  regions[name] = rect;
  ImGui::SetCursorScreenPos(rect.Min);
  return ImGui::InvisibleButton(name.c_str(), ImMax(rect.GetSize(), ImVec2(1, 1)));
}

bool Ui::button(const std::string& name, const ImRect& rect, const std::string& label, bool selected,
                const std::string& hint) {
  const bool clicked = area(name, rect);
  const bool hovered = ImGui::IsItemHovered();
  if (hovered) ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
  if (hovered && !hint.empty()) tooltip = {{hint}};
  if (selected || hovered) {
    draw().AddRectFilled(rect.Min, rect.Max, selected ? faded(palette.accent, 0.14F) : faded(palette.muted, 0.12F), 6);
  }
  text(selected ? fonts.strong : fonts.body, rect.GetCenter(), selected ? palette.accent : palette.muted, label,
       {0.5F, 0.5F});
  return clicked;
}

void Ui::finish_tooltip() {
  if (tooltip.empty()) return;
  constexpr float kLine = 19;
  constexpr float kSwatch = 15;
  ImVec2 size{0, kLine * static_cast<float>(tooltip.size()) + 10};
  for (const auto& [words, swatch] : tooltip) {
    size.x = std::max(size.x, measure(fonts.small, words).x + (swatch != 0 ? kSwatch : 0) + 18);
  }
  const ImGuiIO& io = ImGui::GetIO();
  ImVec2 corner = io.MousePos + ImVec2(14, 14);
  for (const std::size_t axis : {0, 1}) {
    if (corner[axis] + size[axis] > io.DisplaySize[axis] - 4) corner[axis] = io.MousePos[axis] - size[axis] - 12;
  }
  corner = ImFloor(ImMax(corner, ImVec2(2, 2)));
  ImDrawList& front = *ImGui::GetForegroundDrawList();
  front.AddRectFilled(corner, corner + size, faded(palette.card, 0.97F), 6);
  front.AddRect(corner, corner + size, palette.border, 6);
  ImVec2 at = corner + ImVec2(9, 7);
  for (const auto& [words, swatch] : tooltip) {
    if (swatch != 0) front.AddCircleFilled(at + ImVec2(4, 8), 4, swatch);
    front.AddText(fonts.small, size_of(fonts.small), at + ImVec2(swatch != 0 ? kSwatch : 0, 0), palette.text,
                  words.c_str());
    at.y += kLine;
  }
  tooltip.clear();
}

ImRect take_top(ImRect& area, float height, float gap) {
  const ImRect strip{area.Min, {area.Max.x, area.Min.y + std::floor(height)}};
  area.Min.y = strip.Max.y + gap;
  return strip;
}

ImRect take_bottom(ImRect& area, float height, float gap) {
  const ImRect strip{{area.Min.x, area.Max.y - std::floor(height)}, area.Max};
  area.Max.y = strip.Min.y - gap;
  return strip;
}

ImRect take_left(ImRect& area, float width, float gap) {
  const ImRect strip{area.Min, {area.Min.x + std::floor(width), area.Max.y}};
  area.Min.x = strip.Max.x + gap;
  return strip;
}

ImRect take_right(ImRect& area, float width, float gap) {
  const ImRect strip{{area.Max.x - std::floor(width), area.Min.y}, area.Max};
  area.Max.x = strip.Min.x - gap;
  return strip;
}

ImRect inset(ImRect area, float x, float y) {
  area.Expand(ImVec2(-x, -y));
  return area;
}

void stroke_line(const std::vector<ImVec2>& points, const ImRect& clip, ImU32 colour, const scene::Stroke& stroke) {
  colour = faded(stroke.heat == 0 ? colour : colour_of(stroke.heat, scene::Picture::Colours::kHeat), stroke.opacity);
  const ImRect reach = inset(clip, -4, -4);
  std::vector<ImVec2> run;
  const auto flush = [&] {
    if (stroke.dashed) {
      draw_dashed(run, colour, stroke.width);
    } else {
      Ui::draw().AddPolyline(run.data(), static_cast<int>(run.size()), colour, ImDrawFlags_None, stroke.width);
    }
    run.clear();
  };
  for (std::size_t i = 1; i < points.size(); ++i) {
    ImVec2 from = points[i - 1];
    ImVec2 to = points[i];
    if (!clip_segment(from, to, reach)) {
      flush();
      continue;
    }
    if (run.empty()) run.push_back(from);
    const ImVec2 step = to - run.back();
    if (ImLengthSqr(step) >= 1) {
      // ImGui mitres its corners, and a sharp one would come out thin and spiked.
      if (run.size() >= 2 && ImDot(step, run.back() - run[run.size() - 2]) < 0) {
        const ImVec2 corner = run.back();
        flush();
        run.push_back(corner);
      }
      run.push_back(to);
    }
    if (!reach.Contains(points[i])) flush();
  }
  flush();
}

}  // namespace driftlab::viewer
