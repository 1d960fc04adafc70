find_package(benchmark CONFIG REQUIRED)

# Plain -O2, as users compile: the vector path has to be found at run time.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(benchmark_${name} "${source}")
  ruin_own_target(benchmark_${name} -O2)
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(benchmark_${name} PRIVATE benchmark::benchmark_main)
endforeach()
