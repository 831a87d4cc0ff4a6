# Renames the private symbols of a static library, so that it can be linked into any program.
# Usage: cmake -DNM=nm -DOBJCOPY=objcopy -DARCHIVE=libdriftlab_x.a -P Isolate.cmake
#
# A linker keeps one copy of each inline function and template. If that were the program's, compiled for AVX or with
# another Eigen, the library would run code that assumes another alignment and another allocator. And the libraries
# that are compiled in must not take the place of the program's own OpenCV, SQLite, fmt or codecs.
cmake_minimum_required(VERSION 3.21)
set(inline "^[^ ]*(Eigen|driftlab|3hwy)[^ ]* [Wn]( |$)")
set(bundled "^(_Z[^ ]*(2cv|3fmt)[^ ]*|(i?cv[A-Z]|_*TIFF|stbi|z_|unz|call_z|fill_[^ ]*filefunc|BZ2_|LZ4|ZSTD_|FSE_|HUF_|ERR_getErrorString|sqlite3)[^ ]*) [A-Za-z]( |$)")

execute_process(COMMAND ${NM} -P ${ARCHIVE} OUTPUT_VARIABLE symbols ERROR_QUIET COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "[][]" "" symbols "${symbols}")
string(REPLACE "\n" ";" symbols "${symbols}")
list(FILTER symbols INCLUDE REGEX "${inline}|${bundled}")
list(TRANSFORM symbols REPLACE " .*" "")
list(FILTER symbols EXCLUDE REGEX "\\.driftlab$")
list(REMOVE_DUPLICATES symbols)
if(symbols)
  list(TRANSFORM symbols REPLACE ".+" "\\0 \\0.driftlab")
  list(JOIN symbols "\n" renames)
  file(WRITE ${ARCHIVE}.renames "${renames}\n")
  execute_process(COMMAND ${OBJCOPY} --redefine-syms=${ARCHIVE}.renames ${ARCHIVE} COMMAND_ERROR_IS_FATAL ANY)
  file(REMOVE ${ARCHIVE}.renames)
endif()
