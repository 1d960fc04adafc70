# Settings for what this project itself compiles; none of them reaches a consumer.
# The optimisation flag is a default, which a build type overrides.
function(ruin_own_target target optimisation)
  target_link_libraries(${target} PRIVATE ruin::ruin)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic "$<$<CONFIG:>:${optimisation}>")
  endif()
endfunction()

# The recipe of docs/building.md. The linker keeps the first copy of an inline function, so these optimised ones go first.
function(ruin_link_engines target)
  if(NOT TARGET ruin_engines)
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/engines.cpp" CONTENT "#include <ruin/engines.hpp>\n")
    add_library(ruin_engines OBJECT "${PROJECT_BINARY_DIR}/engines.cpp")
    ruin_own_target(ruin_engines -O2)
  endif()
  get_target_property(sources ${target} SOURCES)
  set_target_properties(${target} PROPERTIES SOURCES "$<TARGET_OBJECTS:ruin_engines>;${sources}")
endfunction()
