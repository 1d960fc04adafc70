include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(ruin_package_dir "${CMAKE_INSTALL_DATADIR}/cmake/ruin")

install(DIRECTORY include/ruin DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/ruin")
install(TARGETS ruin EXPORT ruin-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT ruin-targets NAMESPACE ruin:: DESTINATION "${ruin_package_dir}")

write_basic_package_version_file("${PROJECT_BINARY_DIR}/ruin-config-version.cmake"
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/ruin-config.cmake cmake/compiled.cmake cmake/dependencies.cmake
              "${PROJECT_BINARY_DIR}/ruin-config-version.cmake"
        DESTINATION "${ruin_package_dir}")
