# Third-party code. A header library is taken from the system where it is installed, and is otherwise fetched by its
# upstream tag. Either way only its own folder is exposed: the system's whole include folder would break Emscripten.
include(FetchContent)

# Sets <name>_SOURCE_DIR without configuring the project. FETCHCONTENT_SOURCE_DIR_<NAME> points it at a local copy.
macro(driftlab_fetch name repository tag)
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON SOURCE_SUBDIR not-configured)
  FetchContent_MakeAvailable(${name})
endmacro()

# Links the library's folder into `links`. `header` starts with that folder, and `upstream_include` is where it lies in
# the repository.
function(driftlab_header_library links name header repository tag upstream_include)
  find_path(DRIFTLAB_${name}_INCLUDE ${header} PATHS /usr/include /usr/local/include /opt/homebrew/include
            PATH_SUFFIXES eigen3 NO_CMAKE_FIND_ROOT_PATH)
  set(parent "${DRIFTLAB_${name}_INCLUDE}")
  if(NOT parent)
    driftlab_fetch(${name} ${repository} ${tag})
    set(parent "${${name}_SOURCE_DIR}/${upstream_include}")
  endif()
  string(REGEX MATCH "^[^/]+" folder ${header})
  file(MAKE_DIRECTORY "${links}")
  file(CREATE_LINK "${parent}/${folder}" "${links}/${folder}" SYMBOLIC)
endfunction()

# The library's headers include Eigen and Highway. A project that already has Eigen shares its own.
set(DRIFTLAB_PUBLIC_LINKS "${PROJECT_BINARY_DIR}/third_party/public")
add_library(driftlab_third_party INTERFACE)
target_include_directories(driftlab_third_party SYSTEM INTERFACE "$<BUILD_INTERFACE:${DRIFTLAB_PUBLIC_LINKS}>")
driftlab_header_library(${DRIFTLAB_PUBLIC_LINKS} highway hwy/highway.h https://github.com/google/highway 1.0.3 .)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE)
endif()
if(TARGET Eigen3::Eigen)
  target_link_libraries(driftlab_third_party INTERFACE Eigen3::Eigen)
else()
  driftlab_header_library(${DRIFTLAB_PUBLIC_LINKS} eigen Eigen/Core https://gitlab.com/libeigen/eigen 3.4.0 .)
endif()

# All others are private: no installed header includes them.
set(DRIFTLAB_PRIVATE_LINKS "${PROJECT_BINARY_DIR}/third_party/private")
include_directories(SYSTEM ${DRIFTLAB_PRIVATE_LINKS})

if(DRIFTLAB_WITH_IO)
  driftlab_header_library(${DRIFTLAB_PRIVATE_LINKS} fast_float fast_float/fast_float.h
                          https://github.com/fastfloat/fast_float v3.9.0 include)
  driftlab_header_library(${DRIFTLAB_PRIVATE_LINKS} fmt fmt/format.h https://github.com/fmtlib/fmt 9.1.0 include)
  add_library(driftlab_fmt STATIC ${CMAKE_CURRENT_LIST_DIR}/third_party/fmt.cpp)
  include(${CMAKE_CURRENT_LIST_DIR}/third_party/Codecs.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/third_party/BagCodecs.cmake)
endif()
if(DRIFTLAB_WITH_VISION)
  include(${CMAKE_CURRENT_LIST_DIR}/third_party/OpenCV.cmake)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

driftlab_header_library(${DRIFTLAB_PRIVATE_LINKS} cereal cereal/cereal.hpp https://github.com/USCiLab/cereal v1.3.2 include)
driftlab_header_library(${DRIFTLAB_PRIVATE_LINKS} cli11 CLI/CLI.hpp https://github.com/CLIUtils/CLI11 v2.1.2 include)
driftlab_header_library(${DRIFTLAB_PRIVATE_LINKS} json nlohmann/json.hpp https://github.com/nlohmann/json v3.11.2 include)

driftlab_fetch(imgui https://github.com/ocornut/imgui v1.90.1)
add_library(imgui STATIC ${imgui_SOURCE_DIR}/imgui.cpp ${imgui_SOURCE_DIR}/imgui_draw.cpp
                         ${imgui_SOURCE_DIR}/imgui_tables.cpp ${imgui_SOURCE_DIR}/imgui_widgets.cpp)
target_include_directories(imgui SYSTEM PUBLIC ${imgui_SOURCE_DIR} ${imgui_SOURCE_DIR}/backends)
target_compile_definitions(imgui PUBLIC "ImDrawIdx=unsigned" IMGUI_DEFINE_MATH_OPERATORS IMGUI_DISABLE_DEMO_WINDOWS
                                        IMGUI_DISABLE_DEBUG_TOOLS IMGUI_DISABLE_OBSOLETE_FUNCTIONS)
if(EMSCRIPTEN)
  target_sources(imgui PRIVATE ${imgui_SOURCE_DIR}/backends/imgui_impl_opengl3.cpp)
  target_compile_definitions(imgui PUBLIC IMGUI_IMPL_OPENGL_ES3)
else()
  # Debian's own package is split into a header and a shared library, on which the command line would then depend.
  driftlab_fetch(httplib https://github.com/yhirose/cpp-httplib v0.18.7)
endif()
