# Includes run one way: support, input, command_line, model, output. A folder includes only those before it, and main.cpp
# any.

# The files that the patterns match, less those that an earlier unit has, as one translation unit. The files are small,
# and most of their compile time would go on the same headers.
function(ruin_capital_unit name optimisation)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  list(REMOVE_ITEM sources "" ${taken})
  set(taken ${taken} ${sources} PARENT_SCOPE)
  add_library(ruin_capital_${name} OBJECT ${sources})
  ruin_own_target(ruin_capital_${name} ruin::compiled ${optimisation})
  target_include_directories(ruin_capital_${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  set_target_properties(ruin_capital_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

set(taken "")
set(input input/*.cpp)
if(RUIN_BUILD_WORKBOOKS)
  list(APPEND input input/workbook/*.cpp)
endif()

# Each is optimised as far as its share of a run repays. The engines call the laws, which need -O2 to be vectorised, and
# the fits and resamples are repeated hundreds of times. The rest of the model only calls these and the engines.
ruin_capital_unit(numerics -O2 model/claim_law.cpp model/loss_model.cpp model/resampling.cpp model/tail_fit.cpp)
ruin_capital_unit(reader -O1 ${input})
ruin_capital_unit(model -Og model/*.cpp model/checks/*.cpp)
ruin_capital_unit(text -O0 support/*.cpp command_line/*.cpp output/*.cpp)
ruin_capital_unit(main -O0 main.cpp)
target_link_libraries(ruin_capital_text PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

# All but main.cpp, for the program and its tests. The linker keeps the first copy of an inline function, so the objects
# go in the order of their optimisation, the engines' among them.
add_library(ruin_capital INTERFACE)
foreach(unit ruin_capital_numerics ruin_detail_engines ruin_capital_reader ruin_capital_model ruin_capital_text)
  target_sources(ruin_capital INTERFACE $<TARGET_OBJECTS:${unit}>)
endforeach()
target_include_directories(ruin_capital INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(ruin_capital INTERFACE ruin::compiled)

if(RUIN_BUILD_WORKBOOKS)
  target_compile_definitions(ruin_capital_reader PRIVATE RUIN_CAPITAL_WORKBOOKS)
  target_link_libraries(ruin_capital_reader PRIVATE ruin_libzip pugixml::pugixml)
  target_link_libraries(ruin_capital INTERFACE ruin_libzip pugixml::pugixml)
endif()

# An object library that is linked comes after the sources.
add_executable(ruin-capital)
target_link_libraries(ruin-capital PRIVATE ruin_capital ruin_capital_main)
set_target_properties(ruin-capital PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(RUIN_INSTALL)
  install(TARGETS ruin-capital)
endif()
