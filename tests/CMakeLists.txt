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

# The time goes into the engines, which are optimised. For the rest, -Og compiles as fast as -O0 and runs far faster.
function(ruin_test_settings target library)
  ruin_own_target(${target} ${library} -Og)
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

# One precompiled header serves every folder.
file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(ruin_test_precompiled OBJECT "${CMAKE_CURRENT_BINARY_DIR}/precompiled.cpp")
ruin_test_settings(ruin_test_precompiled ruin::compiled)
target_link_libraries(ruin_test_precompiled PRIVATE Catch2::Catch2)
target_precompile_headers(ruin_test_precompiled PRIVATE support/precompiled.hpp)

# One executable from the sources that follow, and one CTest entry for each of them.
function(ruin_add_tests group library)
  add_executable(test_${group} ${ARGN})
  ruin_test_settings(test_${group} ${library})
  target_link_libraries(test_${group} PRIVATE ruin_test_main)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM stem)
    string(REGEX REPLACE "_test$" "" name "${stem}")
    add_test(NAME ${group}/${name} COMMAND test_${group} --filenames-as-tags "[#${stem}]" ${fail_if_empty})
  endforeach()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "^compile_fail/")
if(NOT RUIN_BUILD_WORKBOOKS)
  list(FILTER sources EXCLUDE REGEX "^program/workbook")
endif()
# Only -O2 vectorises the kernels of laws and copulas. These files go first, so that the linker takes their copies.
set(optimised laws/battery_test.cpp dependence/copulas_test.cpp)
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
  ruin_add_tests(${folder} ruin::compiled ${own_sources})
  target_precompile_headers(test_${folder} REUSE_FROM ruin_test_precompiled)
endforeach()

target_sources(test_laws PRIVATE support/battery.cpp)

if(TARGET test_program)
  find_package(nlohmann_json 3 CONFIG REQUIRED)
  target_link_libraries(test_program PRIVATE ruin_capital nlohmann_json::nlohmann_json)
  set_target_properties(test_program PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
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
    ruin_add_tests(detail_${way} ruin::ruin detail/vector_math_test.cpp)
  endforeach()
  target_compile_options(test_detail_O0 PRIVATE -O0)
  target_compile_options(test_detail_O2 PRIVATE -O2)
  target_compile_options(test_detail_standard PRIVATE "SHELL:-include support/catch.hpp"
                                                      "SHELL:-include portability/standard_only.hpp")

  set_source_files_properties(${optimised} PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
  # Optimising the 50-digit float takes far longer than running it.
  set_source_files_properties(laws/precision_test.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

  include("${PROJECT_SOURCE_DIR}/cmake/compile_fail.cmake")
  add_subdirectory(portability)
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_test(NAME scripts/lint_cache COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/scripts/lint_cache.sh")
endif()

add_subdirectory(docs)
add_subdirectory(package)
