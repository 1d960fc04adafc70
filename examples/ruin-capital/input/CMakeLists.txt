add_library(ruin_capital_input STATIC amounts.cpp cells.cpp columns.cpp dates.cpp decoding.cpp delimiter.cpp exposure.cpp
                                      loss_file.cpp numbers.cpp rows.cpp table.cpp text.cpp)
target_compile_features(ruin_capital_input PUBLIC cxx_std_20)
target_include_directories(ruin_capital_input INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/..")
set_target_properties(ruin_capital_input PROPERTIES CXX_EXTENSIONS OFF)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(ruin_capital_input PRIVATE -Wall -Wextra -Wpedantic "$<$<CONFIG:>:-O2>")
endif()

# The files are small, and most of their compile time would go on the same standard headers.
set_target_properties(ruin_capital_input PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
