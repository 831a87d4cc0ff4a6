# Programs that use the library from outside, as tests/cli/packages.spec.ts builds them. They have no flags but their own.
cmake_minimum_required(VERSION 3.21)
project(package_tests LANGUAGES CXX)

if(DRIFTLAB_GIT)
  include(FetchContent)
  FetchContent_Declare(driftlab GIT_REPOSITORY ${DRIFTLAB_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(driftlab)
else()
  find_package(driftlab 1.0 REQUIRED COMPONENTS vision)
endif()

add_executable(released_program released_program.cpp)
target_link_libraries(released_program PRIVATE driftlab::core driftlab::models driftlab::filters)

add_executable(vectorised_program vectorised_program.cpp)
target_compile_options(vectorised_program PRIVATE -O1 -fno-inline -march=native)
target_link_libraries(vectorised_program PRIVATE driftlab::monoslam_ekf driftlab::inertial)

if(DRIFTLAB_GIT)
  return()
endif()

add_executable(vision_program vision_program.cpp)
target_link_libraries(vision_program PRIVATE driftlab::sonar driftlab::monoslam)

# A header needs no other before it, and none clashes with another.
file(GLOB_RECURSE headers RELATIVE ${CMAKE_PREFIX_PATH}/include ${CMAKE_PREFIX_PATH}/include/driftlab/*.hpp)
list(TRANSFORM headers REPLACE ".+" "#include <\\0>" OUTPUT_VARIABLE lines)
list(JOIN lines "\n" all)
file(CONFIGURE OUTPUT all_headers.cpp CONTENT "${all}\n")
add_library(all_headers OBJECT ${CMAKE_BINARY_DIR}/all_headers.cpp)
target_link_libraries(all_headers PRIVATE driftlab::core)

list(FILTER headers EXCLUDE REGEX "^driftlab/(filters|models)/[a-z_]*.hpp")
add_library(each_header OBJECT)
foreach(header ${headers})
  file(CONFIGURE OUTPUT each/${header}.cpp CONTENT "#include <${header}>\n")
  target_sources(each_header PRIVATE ${CMAKE_BINARY_DIR}/each/${header}.cpp)
endforeach()
target_link_libraries(each_header PRIVATE driftlab::core)
