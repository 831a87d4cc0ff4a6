cmake_minimum_required(VERSION 3.21)
project(driftlab VERSION 1.0.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(DRIFTLAB_CCACHE ccache)
if(DRIFTLAB_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DRIFTLAB_CCACHE})
endif()

# Both builds use 128-bit vectors and no fused multiply-add, so that they round alike.
add_compile_options(-ffp-contract=off)
if(EMSCRIPTEN)
  # Clang 14's SLP vectoriser miscompiles the random generator's rotations for WebAssembly. The browser tests, which
  # compare the page's results with the command line's, show it.
  add_compile_options(-msimd128 -fno-slp-vectorize -mnontrapping-fptoint -fwasm-exceptions)
  add_link_options(-msimd128 -fwasm-exceptions)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-march=x86-64-v2)
endif()

# Another project that includes this one gets the estimation core alone: core, models and filters.
include(cmake/Dependencies.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Imaging.cmake)
  add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
endif()

add_subdirectory(src)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
  enable_testing()
  add_subdirectory(tests)
endif()
