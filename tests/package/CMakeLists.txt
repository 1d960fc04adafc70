set(ways subdirectory)
if(RUIN_INSTALL)
  list(APPEND ways installed)
endif()
find_package(Git QUIET)
if(Git_FOUND)
  list(APPEND ways fetched)
endif()

foreach(way IN LISTS ways)
  add_test(NAME package/${way}
           COMMAND "${CMAKE_COMMAND}" -DWAY=${way} "-DRUIN_SOURCE=${PROJECT_SOURCE_DIR}"
                   "-DRUIN_BUILD=${PROJECT_BINARY_DIR}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/${way}"
                   "-DGENERATOR=${CMAKE_GENERATOR}" "-DCOMPILER=${CMAKE_CXX_COMPILER}" "-DFLAGS=${CMAKE_CXX_FLAGS}"
                   "-DPREFIX_PATH=${CMAKE_PREFIX_PATH}" "-DGIT=${GIT_EXECUTABLE}"
                   "-DHAS_PROGRAM=${RUIN_BUILD_PROGRAM}" -P "${CMAKE_CURRENT_SOURCE_DIR}/consume.cmake")
endforeach()
