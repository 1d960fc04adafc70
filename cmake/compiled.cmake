# The target ruin::compiled, for the source tree and for an installed copy alike. An installed copy holds no binary:
# each project compiles the engines with its own compiler and flags, and only if something links them.

# A function keeps the policies of the place where it is defined, whatever the project that calls it has set.
cmake_policy(VERSION 3.20...3.25)

# `headers` is the folder that holds ruin/.
function(ruin_add_compiled headers)
  if(TARGET ruin::compiled OR NOT CMAKE_CXX_COMPILER_LOADED)
    return()
  endif()

  file(GLOB units CONFIGURE_DEPENDS RELATIVE "${headers}" "${headers}/ruin/engines/detail/*.hpp")
  set(sources "")
  foreach(unit IN LISTS units)
    get_filename_component(name "${unit}" NAME_WE)
    set(source "${CMAKE_CURRENT_BINARY_DIR}/ruin_detail_engines/${name}.cpp")
    file(CONFIGURE OUTPUT "${source}" CONTENT "#include <${unit}>\n")
    list(APPEND sources "${source}")
  endforeach()

  add_library(ruin_detail_engines STATIC EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(ruin_detail_engines PUBLIC ruin::ruin)
  target_compile_definitions(ruin_detail_engines PUBLIC RUIN_DETAIL_COMPILED)
  # A shared library may link it. A project's unity build would join the units that are meant to compile side by side.
  set_target_properties(ruin_detail_engines PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  # Most of a program's time is spent here, so a debug build is optimised too. MSVC refuses that beside its /RTC.
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    target_compile_options(ruin_detail_engines PRIVATE -O2)
  endif()

  # Imported, and not an alias, so that a project can export a library of its own that links it.
  add_library(ruin::compiled INTERFACE IMPORTED GLOBAL)
  target_link_libraries(ruin::compiled INTERFACE ruin_detail_engines)
endfunction()
