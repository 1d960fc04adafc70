# One test for each tests/compile_fail/*.cpp. The compiler is called directly, so these tests can run in parallel.

# Quoted source lines are turned off: the expected text must come from a diagnostic.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(flags -fno-diagnostics-show-caret)
  set(suffix gch)
else()
  set(flags -fno-caret-diagnostics)
  set(suffix pch)
endif()
separate_arguments(user_flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
list(APPEND flags ${user_flags} -std=c++20 "-I${PROJECT_SOURCE_DIR}/include" "-I${PROJECT_SOURCE_DIR}/tests")
foreach(dependency IN LISTS ruin_dependencies)
  get_target_property(directories ${dependency} INTERFACE_INCLUDE_DIRECTORIES)
  if(directories)
    list(REMOVE_ITEM directories ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
    list(TRANSFORM directories PREPEND -isystem)
    list(APPEND flags ${directories})
  endif()
endforeach()

# Precompiling the library also shows that it is not the library itself that fails to compile.
set(header "${CMAKE_CURRENT_BINARY_DIR}/compile_fail.hpp")
file(CONFIGURE OUTPUT "${header}" CONTENT "#include <ruin/extern_engines.hpp>\n")
file(GLOB_RECURSE library CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/include/*.hpp")
add_custom_command(OUTPUT "${header}.${suffix}"
                   COMMAND "${CMAKE_CXX_COMPILER}" ${flags} -x c++-header "${header}" -o "${header}.${suffix}"
                   DEPENDS "${header}" ${library}
                   VERBATIM)
add_custom_target(ruin_compile_fail_precompiled ALL DEPENDS "${header}.${suffix}")

file(GLOB cases CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/tests/compile_fail/*.cpp")
foreach(case IN LISTS cases)
  cmake_path(GET case STEM name)
  add_test(NAME compile_fail/${name}
           COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${case}" "-DCOMPILE=${CMAKE_CXX_COMPILER};${flags};-include;${header}"
                   -P "${CMAKE_CURRENT_LIST_DIR}/expect_compile_error.cmake")
endforeach()
