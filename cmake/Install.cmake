# Installs the library as a CMake package. docs/packages.md describes its targets.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/driftlab)

function(driftlab_export name)
  list(TRANSFORM ARGN PREPEND driftlab_)
  install(TARGETS ${ARGN} EXPORT ${name})
  install(EXPORT ${name} NAMESPACE driftlab:: DESTINATION ${package_folder})
  foreach(target ${ARGN})
    get_target_property(type ${target} TYPE)
    if(type STREQUAL STATIC_LIBRARY AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
      install(CODE "
        set(NM ${CMAKE_NM})
        set(OBJCOPY ${CMAKE_OBJCOPY})
        set(ARCHIVE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_LIBDIR}/$<TARGET_FILE_NAME:${target}>\")
        include(\"${PROJECT_SOURCE_DIR}/cmake/Isolate.cmake\")")
    endif()
  endforeach()
endfunction()

driftlab_export(driftlabTargets third_party core models bayes landmarks laser inertial control monoslam_ekf sonar_fusion
                filters io codecs fmt)
driftlab_export(driftlabVisionTargets vision sonar monoslam opencv)

write_basic_package_version_file(${PROJECT_BINARY_DIR}/driftlabConfigVersion.cmake COMPATIBILITY SameMajorVersion)
configure_package_config_file(cmake/driftlabConfig.cmake.in ${PROJECT_BINARY_DIR}/driftlabConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/driftlabConfig.cmake ${PROJECT_BINARY_DIR}/driftlabConfigVersion.cmake
        DESTINATION ${package_folder})

install(DIRECTORY src/driftlab DESTINATION include FILES_MATCHING PATTERN *.hpp PATTERN opencv_bridge.hpp EXCLUDE)
install(FILES firmware/driftlab_imu/protocol.h DESTINATION include/driftlab_imu)

# For a machine that has no Eigen or no Highway. They are on no include path otherwise.
foreach(library Eigen hwy)
  file(REAL_PATH ${DRIFTLAB_PUBLIC_LINKS}/${library} headers)
  install(DIRECTORY ${headers}/ DESTINATION share/driftlab/if-missing/${library}/${library})
endforeach()
