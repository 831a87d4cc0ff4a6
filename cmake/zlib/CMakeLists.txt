# zlib from its C files alone: Debian's source lacks a folder that zlib's own CMakeLists needs.
cmake_minimum_required(VERSION 3.21)
project(zlib LANGUAGES C)
file(GLOB sources ${ZLIB_SOURCE}/*.c)
add_library(z STATIC ${sources})
target_compile_definitions(z PRIVATE HAVE_UNISTD_H)
install(TARGETS z)
install(FILES ${ZLIB_SOURCE}/zlib.h ${ZLIB_SOURCE}/zconf.h TYPE INCLUDE)
