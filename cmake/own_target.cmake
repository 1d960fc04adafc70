# Settings for what this project itself compiles; none of them reaches a consumer.
# The optimisation flag is a default, which a build type overrides. `library` is ruin::compiled or ruin::ruin.
function(ruin_own_target target library optimisation)
  target_link_libraries(${target} PRIVATE ${library})
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic "$<$<CONFIG:>:${optimisation}>")
  endif()
endfunction()

# For the tests and the examples, which share one precompiled <ruin/ruin.hpp>. Their time goes into the engines, which
# are optimised. For the rest, -Og compiles as fast as -O0 and runs far faster.
function(ruin_own_quick_target target)
  if(NOT TARGET ruin_precompiled)
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/precompiled.cpp" CONTENT "")
    add_library(ruin_precompiled OBJECT "${PROJECT_BINARY_DIR}/precompiled.cpp")
    ruin_own_target(ruin_precompiled ruin::compiled -Og)
    target_precompile_headers(ruin_precompiled PRIVATE <ruin/ruin.hpp>)
  endif()
  ruin_own_target(${target} ruin::compiled -Og)
  target_precompile_headers(${target} REUSE_FROM ruin_precompiled)
endfunction()
