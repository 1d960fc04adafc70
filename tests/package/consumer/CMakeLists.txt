cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES CXX)

# A consumer has none of these: asking for one is an error.
foreach(package Catch2 CLI11 nlohmann_json benchmark)
  set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
endforeach()
set(BUILD_TESTING ON) # For its own tests, not for ours.
set(settings_before "${CMAKE_CXX_FLAGS}|${CMAKE_BUILD_TYPE}")

if(WAY STREQUAL "installed")
  # An earlier minor version: a later release must serve those who ask for it.
  find_package(ruin 0.1 REQUIRED PATHS "${LOCATION}" NO_DEFAULT_PATH)
elseif(WAY STREQUAL "subdirectory")
  add_subdirectory("${LOCATION}" ruin)
else()
  include(FetchContent)
  FetchContent_Declare(ruin GIT_REPOSITORY "${LOCATION}" GIT_TAG main)
  FetchContent_MakeAvailable(ruin)
endif()

if(NOT settings_before STREQUAL "${CMAKE_CXX_FLAGS}|${CMAKE_BUILD_TYPE}")
  message(FATAL_ERROR "ruin changed the consumer's flags or build type")
endif()
foreach(property INTERFACE_COMPILE_OPTIONS INTERFACE_COMPILE_DEFINITIONS INTERFACE_LINK_OPTIONS)
  get_target_property(value ruin::ruin ${property})
  if(value)
    message(FATAL_ERROR "ruin::ruin has ${property}: ${value}")
  endif()
endforeach()
if(NOT WAY STREQUAL "installed")
  get_directory_property(extras DIRECTORY "${ruin_SOURCE_DIR}" SUBDIRECTORIES)
  if(extras)
    message(FATAL_ERROR "ruin builds more than the library: ${extras}")
  endif()
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE ruin::ruin)
add_custom_target(run_consumer COMMAND consumer)

# Only installing can lose a header, so only that way pays for compiling all of them.
if(WAY STREQUAL "installed")
  add_library(whole OBJECT whole.cpp)
  target_link_libraries(whole PRIVATE ruin::ruin)
  # A copy serves as the second translation unit.
  set(copy "${CMAKE_CURRENT_BINARY_DIR}/copy${CMAKE_CXX_OUTPUT_EXTENSION}")
  add_custom_command(OUTPUT "${copy}" COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_OBJECTS:whole> "${copy}"
                     DEPENDS whole $<TARGET_OBJECTS:whole>)
  target_sources(consumer PRIVATE $<TARGET_OBJECTS:whole> "${copy}")
endif()

include(compiled.cmake)
