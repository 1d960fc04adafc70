# Settings for what this project itself compiles; none of them reaches a consumer.
# The optimisation flag is a default, which a build type overrides.
function(ruin_own_target target optimisation)
  target_link_libraries(${target} PRIVATE ruin::ruin)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic "$<$<CONFIG:>:${optimisation}>")
  endif()
endfunction()
