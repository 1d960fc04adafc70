# Settings for what this project itself compiles; none of them reaches a consumer.
# The optimisation flag is a default, which a build type overrides. `library` is ruin::compiled or ruin::ruin.
function(ruin_own_target target library optimisation)
  target_link_libraries(${target} PRIVATE ${library})
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic "$<$<CONFIG:>:${optimisation}>")
  endif()
endfunction()
