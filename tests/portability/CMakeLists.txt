# One program from files whose vector flags differ. The linker keeps the first copy of each inline function, so both
# orders are linked.
include(CheckCXXSourceRuns)
check_cxx_source_runs([[int main() { return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")); }]]
                      RUIN_RUNS_AVX2)
if(NOT RUIN_RUNS_AVX2)
  message(STATUS "ruin: leaving out the test of mixed flags, for want of AVX2")
  return()
endif()

foreach(half narrow wide)
  add_library(mixed_flags_${half} OBJECT mixed_flags.cpp)
  ruin_own_target(mixed_flags_${half} ruin::ruin -O2)
endforeach()
target_compile_options(mixed_flags_wide PRIVATE -mavx2 -mfma)
target_compile_definitions(mixed_flags_wide PRIVATE WIDE_HALF)

function(ruin_link_mixed_flags first second)
  add_executable(mixed_flags_${first}_first $<TARGET_OBJECTS:mixed_flags_${first}> $<TARGET_OBJECTS:mixed_flags_${second}>)
  target_link_libraries(mixed_flags_${first}_first PRIVATE ruin::ruin)
  add_test(NAME portability/mixed_flags_${first}_first COMMAND mixed_flags_${first}_first)
endfunction()
ruin_link_mixed_flags(narrow wide)
ruin_link_mixed_flags(wide narrow)
