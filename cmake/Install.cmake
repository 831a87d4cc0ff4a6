# Installs the estimation core as a CMake package: find_package(driftlab) gives driftlab::models and driftlab::filters.
# Its headers need Eigen's and Highway's, and their layout depends on those, so the ones it was built with go along.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS driftlab_third_party driftlab_core driftlab_models driftlab_filters EXPORT driftlab)
install(EXPORT driftlab NAMESPACE driftlab:: FILE driftlabConfig.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/driftlab)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/driftlabConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/driftlabConfigVersion.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/driftlab)

install(DIRECTORY src/core src/models src/filters DESTINATION include/driftlab FILES_MATCHING PATTERN *.hpp)
foreach(library Eigen hwy)
  file(REAL_PATH ${DRIFTLAB_INCLUDE_LINKS}/${library} headers)
  install(DIRECTORY ${headers}/ DESTINATION include/driftlab/third_party/${library})
endforeach()
