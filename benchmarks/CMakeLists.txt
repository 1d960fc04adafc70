find_package(benchmark CONFIG REQUIRED)

# Plain -O2, as users compile: the vector path has to be found at run time.
function(ruin_add_benchmark name library source)
  add_executable(benchmark_${name} ${source})
  ruin_own_target(benchmark_${name} ${library} -O2)
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(benchmark_${name} PRIVATE benchmark::benchmark_main)
endfunction()

foreach(name coverage formula pieces scaling simulation solver ways)
  ruin_add_benchmark(${name} ruin::compiled ${name}.cpp)
endforeach()
ruin_add_benchmark(simulation_avx2 ruin::ruin simulation.cpp)
target_compile_definitions(benchmark_simulation_avx2 PRIVATE RUIN_DETAIL_MAX_VECTOR_BITS=256)
foreach(source hunt/hunt.cpp hunt/totals_hunt.cpp solver_hunt/solver_hunt.cpp solver_large.cpp solver_rough.cpp totals.cpp)
  cmake_path(GET source STEM name)
  ruin_add_benchmark(${name} ruin::compiled ${source})
endforeach()
