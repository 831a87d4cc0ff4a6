# A project of your own that uses Driftlab's library, in either of two ways:
#   cmake -B build -DCMAKE_PREFIX_PATH=<the unpacked native archive>
#   cmake -B build -DDRIFTLAB_GIT=<the repository's URL> [-DDRIFTLAB_TAG=<a tag or commit>]
cmake_minimum_required(VERSION 3.21)
project(examples LANGUAGES CXX)

if(DRIFTLAB_GIT)
  set(DRIFTLAB_TAG main CACHE STRING "")
  set(DRIFTLAB_WITH_IO ON)
  include(FetchContent)
  FetchContent_Declare(driftlab GIT_REPOSITORY ${DRIFTLAB_GIT} GIT_TAG ${DRIFTLAB_TAG})
  FetchContent_MakeAvailable(driftlab)
else()
  find_package(driftlab REQUIRED)
endif()

add_executable(learn_from_log learn_from_log.cpp)
target_link_libraries(learn_from_log PRIVATE driftlab::io driftlab::landmarks)

add_executable(localise_with_laser localise_with_laser.cpp)
target_link_libraries(localise_with_laser PRIVATE driftlab::io driftlab::laser)

add_executable(filter_imu filter_imu.cpp)
target_link_libraries(filter_imu PRIVATE driftlab::io driftlab::inertial)
