#include "viewer/timeline_view.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace driftlab::viewer {
namespace {

/// A triangle pointing right, or left if `size` is negative.
void draw_arrow(ImVec2 at, float size, ImU32 colour) {
  Ui::draw().AddTriangleFilled(at + ImVec2(-0.7F, -1) * size, at + ImVec2(size, 0), at + ImVec2(-0.7F, 1) * size,
                               colour);
}

void draw_bar(ImVec2 at, ImVec2 half_size, ImU32 colour) {
  Ui::draw().AddRectFilled(at - half_size, at + half_size, colour);
}

void draw_restart(Ui& ui, const ImRect& rect) {
  if (ui.button("restart", rect, "", false, "Run again from the start (R)")) ui.commands.push_back({"restart"});
  const ImVec2 centre = rect.GetCenter();
  Ui::draw().PathArcTo(centre, 6.5F, -1.7F, 3.3F);
  Ui::draw().PathStroke(ui.palette.muted, ImDrawFlags_None, 2);
  draw_arrow(centre + ImVec2(-1.5F, -6.5F), -4, ui.palette.muted);
}

void draw_step(Ui& ui, const ImRect& rect, float direction) {
  const bool forward = direction > 0;
  if (ui.button(forward ? "step-forward" : "step-back", rect, "", false,
                forward ? "One step on (.)" : "One step back (,)")) {
    ui.commands.push_back({"step", "", direction});
  }
  draw_arrow(rect.GetCenter() - ImVec2(2 * direction, 0), 6 * direction, ui.palette.muted);
  draw_bar(rect.GetCenter() + ImVec2(5 * direction, 0), {1, 6}, ui.palette.muted);
}

void draw_play(Ui& ui, const ImRect& rect, bool playing) {
  if (ui.button("play", rect, "", false, playing ? "Pause (Space)" : "Play (Space)")) {
    ui.commands.push_back({playing ? "pause" : "play"});
  }
  const ImVec2 centre = rect.GetCenter();
  Ui::draw().AddCircleFilled(centre, 16, ui.palette.accent);
  if (playing) {
    for (const float side : {-3.5F, 3.5F}) draw_bar(centre + ImVec2(side, 0), {1.5F, 6}, ui.palette.on_accent);
  } else {
    draw_arrow(centre + ImVec2(0.5F, 0), 7, ui.palette.on_accent);
  }
}

void draw_speeds(Ui& ui, ImRect& area, double speed) {
  constexpr std::array<std::pair<const char*, double>, 4> kSpeeds{{{"Max", 0}, {"4×", 4}, {"1×", 1}, {"¼×", 0.25}}};
  // Where there is little room, only the present speed is shown, and a click takes the next one.
  const bool narrow = area.GetWidth() < 400;
  for (std::size_t i = 0; i < kSpeeds.size(); ++i) {
    const auto [label, value] = kSpeeds[i];
    if (narrow && value != speed) continue;
    const ImRect rect = inset(take_right(area, value == 0 ? 44 : 34), 0, 3);
    if (ui.button(fmt::format("speed:{}", value), rect, label, speed == value, "Playback speed")) {
      ui.commands.push_back({"speed", "", narrow ? kSpeeds[(i + kSpeeds.size() - 1) % kSpeeds.size()].second : value});
    }
  }
}

void draw_rail(const ImRect& track, double fraction, ImU32 colour) {
  const float middle = track.GetCenter().y;
  const float end = track.Min.x + track.GetWidth() * static_cast<float>(std::clamp(fraction, 0.0, 1.0));
  Ui::draw().AddRectFilled({track.Min.x, middle - 3}, {end, middle + 3}, colour, 3);
}

void draw_track(Ui& ui, const ImRect& track, const scene::Frame& frame) {
  const scene::Timeline& timeline = frame.timeline;
  const double duration = std::max(timeline.duration, 1e-9);
  const auto at = [&](double time) {
    return ImVec2(track.Min.x + track.GetWidth() * static_cast<float>(time / duration), track.GetCenter().y);
  };
  const ImGuiIO& io = ImGui::GetIO();
  const double pointed = std::clamp((io.MousePos.x - track.Min.x) / track.GetWidth(), 0.0F, 1.0F) * duration;
  ui.area("track", inset(track, -8, 0));
  const bool hovered = ImGui::IsItemHovered();
  if (ImGui::IsItemActivated() || (ImGui::IsItemActive() && io.MouseDelta.x != 0))
    ui.commands.push_back({"seek", "", pointed});
  if (hovered) {
    ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    ui.tooltip = {{fmt::format("{:.0f} {}", pointed, timeline.unit)}};
  }

  draw_rail(track, 1, ui.palette.grid);
  draw_rail(track, timeline.computed / duration, faded(ui.palette.accent, 0.25F));
  draw_rail(track, timeline.cursor / duration, ui.palette.accent);
  float labelled_to = track.Min.x - 10;
  for (const scene::Event& event : frame.scene.events) {
    const ImVec2 mark = ImFloor(at(event.time));
    draw_bar(mark, {1, 6}, ui.palette.muted);
    if (hovered && std::abs(io.MousePos.x - mark.x) < 6) ui.tooltip.push_back({event.label});
    const float half_width = Ui::measure(ui.fonts.small, event.label).x / 2;
    if (mark.x - half_width < labelled_to || mark.x + half_width > track.Max.x) continue;
    Ui::text(ui.fonts.small, mark - ImVec2(0, 8), ui.palette.muted, event.label, {0.5F, 1});
    labelled_to = mark.x + half_width + 8;
  }
  Ui::draw().AddCircleFilled(at(timeline.cursor), 8.5F, ui.palette.card);
  Ui::draw().AddCircleFilled(at(timeline.cursor), 7, ui.palette.accent);
}

void draw_clock(const Ui& ui, ImRect& area, const scene::Timeline& timeline) {
  const float widest =
      Ui::measure(ui.fonts.body, fmt::format("{0:.0f} / {0:.0f} {1}", timeline.duration, timeline.unit)).x;
  const ImRect clock = take_right(area, widest + 16);
  Ui::text(ui.fonts.body, {clock.Max.x - 12, clock.GetCenter().y}, ui.palette.text,
           fmt::format("{:.0f} / {:.0f} {}", timeline.cursor, timeline.duration, timeline.unit), {1, 0.5F});
}

void draw_task(Ui& ui, ImRect area, const scene::Timeline& timeline) {
  const ImRect stop = inset(take_right(area, 100, 16), 0, 3);
  if (ui.button("cancel", stop, "Stop here", true, "Go on with what there is so far")) {
    ui.commands.push_back({"act", "cancel"});
  }
  draw_rail(area, 1, ui.palette.grid);
  draw_rail(area, timeline.task_fraction, ui.palette.accent);
  Ui::text(ui.fonts.small, {area.Min.x, area.GetCenter().y - 7}, ui.palette.text, timeline.task, {0, 1});
}

}  // namespace

void draw_timeline(Ui& ui, ImRect area, const scene::Frame& frame) {
  const scene::Timeline& timeline = frame.timeline;
  ui.card(area);
  area = inset(area, 8, 8);
  draw_restart(ui, take_left(area, 32));
  draw_step(ui, take_left(area, 32), -1);
  draw_play(ui, take_left(area, 40), timeline.playing);
  draw_step(ui, take_left(area, 32, 16), 1);
  if (!timeline.task.empty()) {
    draw_task(ui, area, timeline);
    return;
  }
  draw_speeds(ui, area, timeline.speed);
  if (area.GetWidth() > 250) draw_clock(ui, area, timeline);
  area.Max.x -= 14;
  if (area.GetWidth() > 10) draw_track(ui, area, frame);
}

}  // namespace driftlab::viewer
