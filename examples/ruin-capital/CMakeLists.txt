# Includes run one way: a folder includes only those that are added before it here, and main.cpp any.

function(ruin_capital_settings target optimisation)
  ruin_own_target(${target} ruin::compiled ${optimisation})
  target_include_directories(${target} PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

# One translation unit a folder: the files are small, and most of their compile time would go on the same headers.
function(ruin_capital_folder folder optimisation)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${folder}/*.cpp)
  if(NOT RUIN_BUILD_WORKBOOKS)
    list(FILTER sources EXCLUDE REGEX "^input/workbook/")
  endif()
  add_library(ruin_capital_${folder} STATIC ${sources})
  ruin_capital_settings(ruin_capital_${folder} ${optimisation})
  target_link_libraries(ruin_capital_${folder} PRIVATE ${ARGN})
  set_target_properties(ruin_capital_${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Only the input and the model run long enough to repay the time that optimising takes.
ruin_capital_folder(support -O0)
ruin_capital_folder(input -O2)
ruin_capital_folder(command_line -O0 ruin_capital_input ruin_capital_support CLI11::CLI11)
ruin_capital_folder(model -O2 ruin_capital_command_line ruin_capital_input ruin_capital_support)
ruin_capital_folder(output -O0 ruin_capital_support nlohmann_json::nlohmann_json)

if(RUIN_BUILD_WORKBOOKS)
  target_link_libraries(ruin_capital_input PRIVATE ruin_libzip pugixml::pugixml)
  target_compile_definitions(ruin_capital_input PRIVATE RUIN_CAPITAL_WORKBOOKS)
endif()

# It takes the longest, so it is compiled beside the rest, and not again when they change.
set_source_files_properties(model/methods.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The linker keeps the first copy of an inline function, so main.cpp is optimised and the model comes next.
add_executable(ruin-capital main.cpp)
ruin_capital_settings(ruin-capital -O2)
target_link_libraries(ruin-capital PRIVATE ruin_capital_model ruin_capital_output ruin_capital_command_line)
set_target_properties(ruin-capital PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(RUIN_INSTALL)
  install(TARGETS ruin-capital)
endif()
