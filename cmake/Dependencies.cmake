# Third-party code. A header library is taken from the system where it is installed, and is otherwise fetched by its
# upstream tag. Either way only its own folder is exposed: the system's whole include folder would break Emscripten.
include(FetchContent)

set(DRIFTLAB_INCLUDE_LINKS "${PROJECT_BINARY_DIR}/third_party")
file(MAKE_DIRECTORY "${DRIFTLAB_INCLUDE_LINKS}")

# Sets <name>_SOURCE_DIR without configuring the project. FETCHCONTENT_SOURCE_DIR_<NAME> points it at a local copy.
macro(driftlab_fetch name repository tag)
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON SOURCE_SUBDIR not-configured)
  FetchContent_MakeAvailable(${name})
endmacro()

# `header` starts with the library's folder; `upstream_include` is where that folder lies in its repository.
function(driftlab_header_library name header repository tag upstream_include)
  find_path(DRIFTLAB_${name}_INCLUDE ${header} PATHS /usr/include /usr/local/include /opt/homebrew/include
            PATH_SUFFIXES eigen3 NO_CMAKE_FIND_ROOT_PATH)
  set(parent "${DRIFTLAB_${name}_INCLUDE}")
  if(NOT parent)
    driftlab_fetch(${name} ${repository} ${tag})
    set(parent "${${name}_SOURCE_DIR}/${upstream_include}")
  endif()
  string(REGEX MATCH "^[^/]+" folder ${header})
  file(CREATE_LINK "${parent}/${folder}" "${DRIFTLAB_INCLUDE_LINKS}/${folder}" SYMBOLIC)
endfunction()

driftlab_header_library(eigen Eigen/Core https://gitlab.com/libeigen/eigen 3.4.0 .)
driftlab_header_library(highway hwy/highway.h https://github.com/google/highway 1.0.3 .)

add_library(driftlab_third_party INTERFACE)
target_include_directories(driftlab_third_party SYSTEM INTERFACE "$<BUILD_INTERFACE:${DRIFTLAB_INCLUDE_LINKS}>"
                                                                 $<INSTALL_INTERFACE:include/driftlab/third_party>)
target_compile_definitions(driftlab_third_party INTERFACE FMT_HEADER_ONLY EIGEN_DONT_VECTORIZE HWY_COMPILE_ONLY_STATIC
                                                          HWY_DISABLE_PCLMUL_AES)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

driftlab_header_library(cereal cereal/cereal.hpp https://github.com/USCiLab/cereal v1.3.2 include)
driftlab_header_library(cli11 CLI/CLI.hpp https://github.com/CLIUtils/CLI11 v2.1.2 include)
driftlab_header_library(fast_float fast_float/fast_float.h https://github.com/fastfloat/fast_float v3.9.0 include)
driftlab_header_library(fmt fmt/format.h https://github.com/fmtlib/fmt 9.1.0 include)
driftlab_header_library(json nlohmann/json.hpp https://github.com/nlohmann/json v3.11.2 include)

# stb's repository has no folder for its headers, and no tags.
find_path(DRIFTLAB_stb_FOLDER stb_image.h PATHS /usr/include/stb /usr/local/include/stb NO_CMAKE_FIND_ROOT_PATH)
if(NOT DRIFTLAB_stb_FOLDER)
  FetchContent_Declare(stb GIT_REPOSITORY https://github.com/nothings/stb GIT_TAG 8b5f1f3 SOURCE_SUBDIR not-configured)
  FetchContent_MakeAvailable(stb)
  set(DRIFTLAB_stb_FOLDER "${stb_SOURCE_DIR}")
endif()
file(CREATE_LINK "${DRIFTLAB_stb_FOLDER}" "${DRIFTLAB_INCLUDE_LINKS}/stb" SYMBOLIC)

driftlab_fetch(imgui https://github.com/ocornut/imgui v1.90.1)
add_library(imgui STATIC ${imgui_SOURCE_DIR}/imgui.cpp ${imgui_SOURCE_DIR}/imgui_draw.cpp
                         ${imgui_SOURCE_DIR}/imgui_tables.cpp ${imgui_SOURCE_DIR}/imgui_widgets.cpp)
target_include_directories(imgui SYSTEM PUBLIC ${imgui_SOURCE_DIR} ${imgui_SOURCE_DIR}/backends)
target_compile_definitions(imgui PUBLIC "ImDrawIdx=unsigned" IMGUI_DEFINE_MATH_OPERATORS IMGUI_DISABLE_DEMO_WINDOWS
                                        IMGUI_DISABLE_DEBUG_TOOLS IMGUI_DISABLE_OBSOLETE_FUNCTIONS)
target_link_libraries(imgui PRIVATE driftlab_third_party)
if(EMSCRIPTEN)
  target_sources(imgui PRIVATE ${imgui_SOURCE_DIR}/backends/imgui_impl_opengl3.cpp)
  target_compile_definitions(imgui PUBLIC IMGUI_IMPL_OPENGL_ES3)
endif()

if(NOT EMSCRIPTEN)
  # Debian's own package is split into a header and a shared library, on which the command line would then depend.
  driftlab_fetch(httplib https://github.com/yhirose/cpp-httplib v0.18.7)
endif()
