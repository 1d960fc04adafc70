# One test for each tests/compile_fail/*.cpp, which builds a target that nothing else builds. They share the tests'
# precompiled header, which also shows that it is not the library itself that fails to compile.

# Quoted source lines are turned off: the expected text must come from a diagnostic.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(no_quotes -fno-diagnostics-show-caret)
else()
  set(no_quotes -fno-caret-diagnostics)
endif()

file(GLOB cases CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/compile_fail/*.cpp")
foreach(case IN LISTS cases)
  cmake_path(GET case STEM name)
  set(target compile_fail_${name})
  add_library(${target} OBJECT EXCLUDE_FROM_ALL "${case}")
  ruin_own_quick_target(${target})
  target_compile_options(${target} PRIVATE ${no_quotes})
  add_test(NAME compile_fail/${name}
           COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${case}" "-DBUILD=${CMAKE_BINARY_DIR}" -DTARGET=${target} -DCONFIG=$<CONFIG>
                   -P "${CMAKE_CURRENT_LIST_DIR}/expect_compile_error.cmake")
  # Two builds cannot run in one folder at once, so these start first, and other tests run beside them.
  set_tests_properties(compile_fail/${name} PROPERTIES RESOURCE_LOCK build_folder COST 100)
endforeach()
