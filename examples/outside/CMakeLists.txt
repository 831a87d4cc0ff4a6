# A project of your own that uses Driftlab's estimation core, in either of two ways:
#   cmake -B build -DCMAKE_PREFIX_PATH=<the unpacked native archive>
#   cmake -B build -DDRIFTLAB_GIT=<the repository's URL> [-DDRIFTLAB_TAG=<a tag or commit>]
cmake_minimum_required(VERSION 3.21)
project(outside LANGUAGES CXX)

if(DRIFTLAB_GIT)
  set(DRIFTLAB_TAG main CACHE STRING "")
  include(FetchContent)
  FetchContent_Declare(driftlab GIT_REPOSITORY ${DRIFTLAB_GIT} GIT_TAG ${DRIFTLAB_TAG})
  FetchContent_MakeAvailable(driftlab)
else()
  find_package(driftlab REQUIRED)
endif()

add_executable(outside main.cpp)
target_link_libraries(outside PRIVATE driftlab::filters)
