// The viewer module: ImGui on a WebGL 2 canvas. web/src/canvas.ts feeds it input and frames.

#include <GLES3/gl3.h>
#include <emscripten/bind.h>
#include <emscripten/html5.h>
#include <imgui_impl_opengl3.h>

#include <memory>

#include "lab/scene_link.hpp"
#include "viewer/viewer.hpp"

namespace driftlab::viewer {
namespace {

using emscripten::val;

std::unique_ptr<Viewer> the_viewer;
scene::Link the_link;

ImTextureID make_texture(const Raster<ImU32>& image, bool crisp) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(GL_TEXTURE_2D, name);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, image.width, image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, crisp ? GL_NEAREST : GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): ImGui carries a texture's name in a pointer.
  return reinterpret_cast<ImTextureID>(static_cast<std::uintptr_t>(name));
}

void free_texture(ImTextureID texture) {
  const auto name = static_cast<GLuint>(reinterpret_cast<std::uintptr_t>(texture));
  glDeleteTextures(1, &name);
}

/// False if the browser has no WebGL 2.
bool start(const std::string& selector, std::string regular_font, std::string bold_font) {
  EmscriptenWebGLContextAttributes attributes;
  emscripten_webgl_init_context_attributes(&attributes);
  attributes.majorVersion = 2;
  attributes.alpha = attributes.depth = attributes.antialias = false;
  const auto context = emscripten_webgl_create_context(selector.c_str(), &attributes);
  if (context <= 0) return false;
  emscripten_webgl_make_context_current(context);
  the_viewer =
      std::make_unique<Viewer>(std::move(regular_font), std::move(bold_font), Textures(make_texture, free_texture));
  return ImGui_ImplOpenGL3_Init("#version 300 es");
}

/// Drops what is on the GPU. The next picture makes it again.
void release_graphics() {
  ImGui_ImplOpenGL3_DestroyDeviceObjects();
  the_viewer->release_textures();
}

void configure(float width, float height, float pixel_ratio, bool dark) {
  if (the_viewer->configure(width, height, pixel_ratio, dark)) release_graphics();
}

void show(const std::string& bytes) {
  the_viewer->show(the_link.decode(bytes));
}

/// For frames from another engine, whose keys stand for other images.
void forget_images() {
  the_link = {};
}

val draw(float elapsed) {
  ImGui_ImplOpenGL3_NewFrame();
  val commands = val::array();
  for (const Command& command : the_viewer->draw(elapsed)) {
    val entry = val::object();
    entry.set("name", command.name);
    entry.set("text", command.text);
    entry.set("x", command.x);
    entry.set("y", command.y);
    entry.set("fromX", command.from.x);
    entry.set("fromY", command.from.y);
    commands.call<void>("push", entry);
  }
  const ImVec4 background = the_viewer->background();
  glClearColor(background.x, background.y, background.z, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());

  const ImGuiMouseCursor cursor = ImGui::GetMouseCursor();
  val result = val::object();
  result.set("commands", commands);
  result.set("cursor", std::string(cursor == ImGuiMouseCursor_Hand        ? "pointer"
                                   : cursor == ImGuiMouseCursor_ResizeAll ? "move"
                                                                          : "default"));
  result.set("inputWaiting", !ImGui::GetCurrentContext()->InputEventsQueue.empty());
  return result;
}

val regions() {
  val all = val::object();
  for (const auto& [name, rect] : the_viewer->regions()) {
    val entry = val::object();
    entry.set("x", rect.Min.x);
    entry.set("y", rect.Min.y);
    entry.set("width", rect.GetWidth());
    entry.set("height", rect.GetHeight());
    all.set(name, entry);
  }
  return all;
}

void pointer_move(float x, float y) {
  ImGui::GetIO().AddMousePosEvent(x, y);
}

void pointer_leave() {
  pointer_move(-FLT_MAX, -FLT_MAX);
}

void pointer_button(bool down) {
  // ImGui holds a finger's button back for a picture after a move. Without that, a drag that is released before the
  // next picture would lose its last stretch, or all of it.
  ImGui::GetIO().AddMouseSourceEvent(down ? ImGuiMouseSource_Mouse : ImGuiMouseSource_TouchScreen);
  ImGui::GetIO().AddMouseButtonEvent(0, down);
}

void wheel(float notches, bool shift) {
  ImGui::GetIO().AddKeyEvent(ImGuiMod_Shift, shift);
  ImGui::GetIO().AddMouseWheelEvent(0, notches);
}

}  // namespace

EMSCRIPTEN_BINDINGS(viewer) {
  using emscripten::function;
  function("start", &start);
  function("releaseGraphics", &release_graphics);
  function("configure", &configure);
  function("show", &show);
  function("forgetImages", &forget_images);
  function("draw", &draw);
  function("regions", &regions);
  function("pointerMove", &pointer_move);
  function("pointerLeave", &pointer_leave);
  function("pointerButton", &pointer_button);
  function("wheel", &wheel);
}

}  // namespace driftlab::viewer
