cmake_minimum_required(VERSION 3.21)
project(driftlab VERSION 1.1.0 LANGUAGES C CXX)

# A project that includes this one gets the estimators and control, which need only Eigen and Highway. It asks for the
# rest, whose libraries are fetched and compiled.
option(DRIFTLAB_WITH_IO "Build the file readers" ${PROJECT_IS_TOP_LEVEL})
option(DRIFTLAB_WITH_VISION "Build the topics that use OpenCV, and the file readers" ${PROJECT_IS_TOP_LEVEL})
option(DRIFTLAB_UNIFIED "Compile the files of a folder together" ON)
if(DRIFTLAB_WITH_VISION)
  set(DRIFTLAB_WITH_IO ON)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(DRIFTLAB_CCACHE ccache)
if(DRIFTLAB_CCACHE)
  set(CMAKE_C_COMPILER_LAUNCHER ${DRIFTLAB_CCACHE})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${DRIFTLAB_CCACHE})
endif()

# These flags hold in this project's folders alone. Both builds use 128-bit vectors, scalar Eigen and no fused
# multiply-add, so that they round alike. Scalar Eigen also assumes no alignment, which lets any program call it.
add_compile_options(-ffp-contract=off)
add_compile_definitions(EIGEN_DONT_VECTORIZE)
if(EMSCRIPTEN)
  # Clang 14's SLP vectoriser miscompiles the random generator's rotations for WebAssembly. The browser tests, which
  # compare the page's results with the command line's, show it.
  add_compile_options(-msimd128 -fno-slp-vectorize -mnontrapping-fptoint -fwasm-exceptions)
  add_link_options(-msimd128 -fwasm-exceptions)
else()
  # The libraries may end up in a shared one, such as a ROS component.
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  add_compile_options(-fno-semantic-interposition)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    add_compile_options(-march=x86-64-v2)
  endif()
endif()

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
if(PROJECT_IS_TOP_LEVEL)
  add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
endif()

add_subdirectory(src/driftlab)
include(compat/Released.cmake)
if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(src)
  include(cmake/Install.cmake)
  enable_testing()
  add_subdirectory(tests)
endif()
