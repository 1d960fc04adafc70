# Catch2 is found in cmake/parts.cmake.

if(Catch2_VERSION VERSION_LESS 3)
  add_library(ruin_test_main STATIC support/main.cpp)
  target_link_libraries(ruin_test_main PUBLIC Catch2::Catch2)
  target_compile_features(ruin_test_main PRIVATE cxx_std_20)
  set(fail_if_empty --warn NoTests)
else()
  add_library(ruin_test_main INTERFACE)
  target_link_libraries(ruin_test_main INTERFACE Catch2::Catch2WithMain)
  set(fail_if_empty "") # The default from version 3 on.
endif()

# An executable with one CTest entry for each of the test files that follow. The caller gives it its sources.
function(ruin_add_tests group)
  add_executable(test_${group})
  target_include_directories(test_${group} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(test_${group} PRIVATE ruin_test_main)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM stem)
    string(REGEX REPLACE "_test$" "" name "${stem}")
    add_test(NAME ${group}/${name} COMMAND test_${group} --filenames-as-tags "[#${stem}]" ${fail_if_empty})
  endforeach()
endfunction()

# Gives a folder's executable the files that follow, as one translation unit.
function(ruin_join_tests folder)
  set(script "${PROJECT_SOURCE_DIR}/cmake/join_tests.cmake")
  set(unit "${CMAKE_CURRENT_BINARY_DIR}/${folder}_tests.cpp")
  list(TRANSFORM ARGN PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/" OUTPUT_VARIABLE files)
  add_custom_command(OUTPUT "${unit}" COMMAND "${CMAKE_COMMAND}" "-DSOURCES=${files}" "-DOUTPUT=${unit}" -P "${script}"
                     DEPENDS "${script}" ${files} VERBATIM)
  target_sources(test_${folder} PRIVATE "${unit}")
endfunction()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "^compile_fail/")
if(NOT RUIN_BUILD_WORKBOOKS)
  list(FILTER sources EXCLUDE REGEX "^program/workbook")
endif()
# Only -O2 vectorises the kernels of laws and copulas. These files go first, so that the linker takes their copies.
set(optimised laws/battery_test.cpp dependence/copulas_test.cpp)
# Optimising the 50-digit float takes far longer than running it.
set(unoptimised laws/precision_test.cpp)
list(PREPEND sources ${optimised})
list(REMOVE_DUPLICATES sources)
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
if(NOT RUIN_BUILD_PROGRAM)
  list(REMOVE_ITEM folders program)
endif()

foreach(folder IN LISTS folders)
  set(own_sources ${sources})
  list(FILTER own_sources INCLUDE REGEX "^${folder}/")
  ruin_add_tests(${folder} ${own_sources})
  ruin_own_quick_target(test_${folder})
  set(joined "")
  foreach(source IN LISTS own_sources)
    if(source IN_LIST optimised OR source IN_LIST unoptimised)
      target_sources(test_${folder} PRIVATE ${source})
    else()
      list(APPEND joined ${source})
    endif()
  endforeach()
  if(joined)
    ruin_join_tests(${folder} ${joined})
  endif()
endforeach()

target_sources(test_laws PRIVATE support/battery.cpp)

if(TARGET test_program)
  find_package(nlohmann_json 3 CONFIG REQUIRED)
  target_link_libraries(test_program PRIVATE ruin_capital nlohmann_json::nlohmann_json)
  target_compile_definitions(test_program PRIVATE "RUIN_CAPITAL_PATH=\"$<TARGET_FILE:ruin-capital>\""
                                                  "RUIN_RECORDS_PATH=\"${CMAKE_CURRENT_SOURCE_DIR}/program/records\"")
  add_dependencies(test_program ruin-capital)
  if(RUIN_BUILD_WORKBOOKS)
    target_link_libraries(test_program PRIVATE ruin_libzip)
  endif()
endif()

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Vector code can be right where it is inlined and wrong where it is not. Each is linked alone, since the linker would
  # otherwise choose between its copies and the engines'.
  foreach(way O0 O2 standard)
    ruin_add_tests(detail_${way} detail/vector_math_test.cpp)
    ruin_own_target(test_detail_${way} ruin::ruin -Og)
    target_sources(test_detail_${way} PRIVATE detail/vector_math_test.cpp)
  endforeach()
  target_compile_options(test_detail_O0 PRIVATE -O0)
  target_compile_options(test_detail_O2 PRIVATE -O2)
  target_compile_options(test_detail_standard PRIVATE "SHELL:-include support/catch.hpp"
                                                      "SHELL:-include portability/standard_only.hpp")

  set_source_files_properties(${optimised} PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
  set_source_files_properties(${unoptimised} PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

  include("${PROJECT_SOURCE_DIR}/cmake/compile_fail.cmake")
  add_subdirectory(portability)
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_test(NAME scripts/lint_cache COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/scripts/lint_cache.sh")
endif()

add_subdirectory(docs)
add_subdirectory(package)
