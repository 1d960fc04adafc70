find_package(CLI11 2 CONFIG REQUIRED)
find_package(nlohmann_json 3 CONFIG REQUIRED)

add_executable(ruin-capital assessment.cpp command_line.cpp csv.cpp example_book.cpp json_report.cpp main.cpp
                            text_report.cpp)
ruin_own_target(ruin-capital -O2)
target_link_libraries(ruin-capital PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(ruin-capital PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# Only the assessment runs long enough to repay the time that optimising takes.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(command_line.cpp json_report.cpp PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:>:-O0>")
endif()

if(RUIN_INSTALL)
  install(TARGETS ruin-capital)
endif()
