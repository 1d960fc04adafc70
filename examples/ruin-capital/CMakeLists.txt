add_subdirectory(input)

# Only these run long enough to repay the time that optimising takes.
set(hot_sources methods.cpp loss_model.cpp interval.cpp)
set(warm_sources book.cpp plot_data.cpp sample_paths.cpp)
set(cold_sources assess.cpp axis.cpp chart.cpp command_line.cpp csv_report.cpp figures.cpp html_report.cpp
                 json_report.cpp main.cpp output_file.cpp progress.cpp study.cpp tables.cpp text_report.cpp wording.cpp)

# The linker keeps the first copy of an inline function, so the optimised files come first.
add_executable(ruin-capital ${hot_sources} ${warm_sources} ${cold_sources})
ruin_own_target(ruin-capital -O2)
target_link_libraries(ruin-capital PRIVATE ruin_capital_input CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(ruin-capital PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(${warm_sources} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:>:-O1>")
  set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:>:-O0>")
endif()

if(RUIN_INSTALL)
  install(TARGETS ruin-capital)
endif()
