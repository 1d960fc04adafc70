find_package(Git QUIET)

function(ruin_add_package_test name script)
  add_test(NAME package/${name}
           COMMAND "${CMAKE_COMMAND}" "-DRUIN_SOURCE=${PROJECT_SOURCE_DIR}" "-DRUIN_BUILD=${PROJECT_BINARY_DIR}"
                   "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/${name}" "-DGENERATOR=${CMAKE_GENERATOR}"
                   "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DFLAGS=${CMAKE_CXX_FLAGS}" "-DPREFIX_PATH=${CMAKE_PREFIX_PATH}"
                   "-DGIT=${GIT_EXECUTABLE}" "-DHAS_PROGRAM=${RUIN_BUILD_PROGRAM}" ${ARGN}
                   -P "${CMAKE_CURRENT_SOURCE_DIR}/${script}.cmake")
endfunction()

ruin_add_package_test(subdirectory consume -DWAY=subdirectory)
if(RUIN_INSTALL)
  ruin_add_package_test(installed consume -DWAY=installed)
endif()
if(Git_FOUND)
  ruin_add_package_test(fetched consume -DWAY=fetched)
else()
  message(STATUS "ruin: leaving out the test of FetchContent, for want of git")
endif()

ruin_add_package_test(dependencies dependencies)
ruin_add_package_test(parts parts)
