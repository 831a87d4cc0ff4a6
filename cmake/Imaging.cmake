# OpenCV, libtiff and zlib. Both builds compile the same versions from source, so that the page and the command line
# find the same keypoints. That takes minutes, so the result is kept in the user's cache, keyed by all that shapes it.
set(imaging_versions zlib=v1.3.1 tiff=v4.7.0 opencv=4.10.0)
get_directory_property(imaging_flags COMPILE_OPTIONS)
list(JOIN imaging_flags " " imaging_flags)

set(tiff_options -DCMAKE_DISABLE_FIND_PACKAGE_OpenGL=ON -DCMAKE_DISABLE_FIND_PACKAGE_GLUT=ON)
foreach(part tiff-tools tiff-tests tiff-contrib tiff-docs cxx jpeg old-jpeg jbig lerc lzma zstd webp libdeflate pixarlog
             logluv next thunder mdi)
  list(APPEND tiff_options -D${part}=OFF)
endforeach()

# No dispatch by processor: a seed must repeat its run wherever the build runs.
set(opencv_options -DBUILD_LIST=core,imgproc,features2d -DCPU_DISPATCH= -DCV_ENABLE_INTRINSICS=ON -DCV_TRACE=OFF
                   -DENABLE_PRECOMPILED_HEADERS=OFF -DENABLE_CCACHE=OFF -DOPENCV_PYTHON_SKIP_DETECTION=ON)
if(EMSCRIPTEN)
  list(APPEND opencv_options -DCPU_BASELINE= -DENABLE_PIC=OFF)
  # Emscripten 3.1 finds a type's size by running a program, which fails under Node.js 18 and later.
  list(APPEND tiff_options -DHAVE_SIZEOF_SIZE_T=ON -DSIZEOF_SIZE_T=4)
endif()
foreach(part ZLIB TESTS PERF_TESTS EXAMPLES JAVA opencv_apps opencv_js)
  list(APPEND opencv_options -DBUILD_${part}=OFF)
endforeach()
foreach(part ITT IPP OPENCL PROTOBUF FLATBUFFERS ADE JPEG PNG TIFF WEBP OPENJPEG JASPER OPENEXR QUIRC EIGEN LAPACK
             PTHREADS_PF FFMPEG GSTREAMER GTK V4L 1394 VA VA_INTEL VTK OBSENSOR CAROTENE)
  list(APPEND opencv_options -DWITH_${part}=OFF)
endforeach()

string(SHA256 imaging_key "${imaging_versions} ${imaging_flags} ${tiff_options} ${opencv_options} \
${CMAKE_SYSTEM_NAME} ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${EMSCRIPTEN_VERSION}")
string(SUBSTRING ${imaging_key} 0 16 imaging_key)
set(user_cache "$ENV{XDG_CACHE_HOME}")
if(NOT user_cache)
  set(user_cache "$ENV{HOME}/.cache")
endif()
set(imaging "${user_cache}/driftlab/imaging/${imaging_key}")

function(driftlab_build_into_cache name source)
  message(STATUS "Compiling ${name} into ${imaging}")
  set(build "${imaging}/build/${name}")
  set(cross "")
  if(CMAKE_TOOLCHAIN_FILE)
    set(cross "-DCMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE}")
  endif()
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  execute_process(
    COMMAND ${CMAKE_COMMAND} -S ${source} -B ${build} -G ${CMAKE_GENERATOR} ${cross} -DCMAKE_BUILD_TYPE=Release
            -DBUILD_SHARED_LIBS=OFF "-DCMAKE_C_FLAGS=${imaging_flags}" "-DCMAKE_CXX_FLAGS=${imaging_flags}"
            -DCMAKE_INSTALL_PREFIX=${imaging} -DCMAKE_INSTALL_LIBDIR=lib -DZLIB_INCLUDE_DIR=${imaging}/include
            -DZLIB_LIBRARY=${imaging}/lib/libz.a ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_COMMAND} --build ${build} --parallel ${cores} --target install COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(LOCK "${imaging}" DIRECTORY)
if(NOT EXISTS "${imaging}/complete")
  driftlab_fetch(zlib https://github.com/madler/zlib v1.3.1)
  driftlab_fetch(tiff https://gitlab.com/libtiff/libtiff v4.7.0)
  driftlab_fetch(opencv https://github.com/opencv/opencv 4.10.0)
  # A build that was interrupted may belong to another clone.
  file(REMOVE_RECURSE "${imaging}/build/zlib")
  driftlab_build_into_cache(zlib ${CMAKE_CURRENT_LIST_DIR}/zlib -DZLIB_SOURCE=${zlib_SOURCE_DIR})
  driftlab_build_into_cache(tiff ${tiff_SOURCE_DIR} ${tiff_options})
  driftlab_build_into_cache(opencv ${opencv_SOURCE_DIR} ${opencv_options})
  file(REMOVE_RECURSE "${imaging}/build")
  file(TOUCH "${imaging}/complete")
endif()
file(LOCK "${imaging}" DIRECTORY RELEASE)

add_library(driftlab_codecs INTERFACE)
target_include_directories(driftlab_codecs SYSTEM INTERFACE ${imaging}/include)
target_link_libraries(driftlab_codecs INTERFACE ${imaging}/lib/libtiff.a ${imaging}/lib/libz.a)

add_library(driftlab_opencv INTERFACE)
target_include_directories(driftlab_opencv SYSTEM INTERFACE ${imaging}/include/opencv4)
target_link_libraries(driftlab_opencv INTERFACE ${imaging}/lib/libopencv_features2d.a ${imaging}/lib/libopencv_imgproc.a
                                                ${imaging}/lib/libopencv_core.a ${imaging}/lib/libz.a ${CMAKE_DL_LIBS})

# For the fuzzers, which are a project of their own.
file(CREATE_LINK ${imaging} ${PROJECT_BINARY_DIR}/imaging SYMBOLIC)
