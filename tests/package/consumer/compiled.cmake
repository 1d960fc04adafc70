# The consumer's use of ruin::compiled.

get_target_property(excluded ruin_detail_engines EXCLUDE_FROM_ALL)
if(NOT excluded)
  message(FATAL_ERROR "A project that links only ruin::ruin would compile the engines")
endif()

# A library of the consumer's that links the engines can be exported.
add_library(exported STATIC EXCLUDE_FROM_ALL compiled.cpp)
target_link_libraries(exported PRIVATE ruin::compiled)
export(TARGETS exported FILE exported.cmake)

# The other tests compile every unit. Here the one that compiled.cpp needs shows that the target is wired up.
get_target_property(units ruin_detail_engines SOURCES)
get_target_property(folders ruin::ruin INTERFACE_INCLUDE_DIRECTORIES)
string(REGEX REPLACE "^\\$<BUILD_INTERFACE:([^>]*)>.*" "\\1" folder "${folders}")
file(GLOB headers "${folder}/ruin/engines/detail/*.hpp")
list(LENGTH units unit_count)
list(LENGTH headers header_count)
if(unit_count LESS 2 OR NOT unit_count EQUAL header_count)
  message(FATAL_ERROR "ruin::compiled has ${unit_count} units for ${header_count} engines")
endif()
file(STRINGS "${folder}/ruin/engines.hpp" joined REGEX "^#include <ruin/engines/detail/")
list(LENGTH joined joined_count)
if(NOT joined_count EQUAL header_count)
  message(FATAL_ERROR "<ruin/engines.hpp> includes ${joined_count} of the ${header_count} engines")
endif()
list(FILTER units INCLUDE REGEX "/numerics.cpp$")
set_target_properties(ruin_detail_engines PROPERTIES SOURCES "${units}")

add_executable(on_compiled compiled.cpp)
target_link_libraries(on_compiled PRIVATE ruin::compiled)

# From a subdirectory the target is the one that this project's own tests link.
if(WAY STREQUAL "installed")
  # Without the target, <ruin/extern_engines.hpp> leaves the engines to another file.
  add_executable(on_extern_engines extern_engines.cpp)
  target_link_libraries(on_extern_engines PRIVATE ruin::ruin $<TARGET_FILE:ruin_detail_engines>)
  add_dependencies(on_extern_engines ruin_detail_engines)
  add_custom_target(run_on_compiled COMMAND on_compiled COMMAND on_extern_engines)
  add_dependencies(run_consumer run_on_compiled)
endif()
