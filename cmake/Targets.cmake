# driftlab_sources(TARGET NAME FILE...) compiles the files as one, so that the headers which they share are parsed and
# their templates instantiated once. Their private names must therefore differ. clang's analyser looks into the files
# that a source includes only if that is called UnifiedSource.
function(driftlab_sources target name)
  if(NOT DRIFTLAB_UNIFIED)
    target_sources(${target} PRIVATE ${ARGN})
    return()
  endif()
  set(lines "")
  foreach(file ${ARGN})
    string(REGEX REPLACE "^.*/(src|tests)/" "" file ${file})
    string(APPEND lines "#include \"${file}\"  // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  string(REPLACE / - name ${name})
  file(CONFIGURE OUTPUT UnifiedSource-${name}.cpp CONTENT "${lines}")
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource-${name}.cpp)
endfunction()

# driftlab_folders(TARGET PATTERN...) gives the target one unified source for each pattern, such as io/text/* or sim/**.
function(driftlab_folders target)
  foreach(pattern ${ARGN})
    if(pattern MATCHES "^(.*)/\\*\\*$")
      file(GLOB_RECURSE files CONFIGURE_DEPENDS ${CMAKE_MATCH_1}/*.cpp)
    else()
      file(GLOB files CONFIGURE_DEPENDS ${pattern}.cpp)
    endif()
    string(REGEX REPLACE "/?\\*+" "" name ${pattern})
    driftlab_sources(${target} ${name} ${files})
  endforeach()
endfunction()

# In another project, the library's private symbols are renamed. cmake/Isolate.cmake says why.
function(driftlab_isolate target)
  if(NOT PROJECT_IS_TOP_LEVEL AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    add_custom_command(TARGET ${target} POST_BUILD
                       COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=$<TARGET_FILE:${target}>
                               -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Isolate.cmake)
  endif()
endfunction()
foreach(target driftlab_codecs driftlab_fmt driftlab_opencv)
  if(TARGET ${target})
    driftlab_isolate(${target})
  endif()
endforeach()
