# cmake -DSOURCE=file.cpp -DBUILD=folder -DTARGET=name -DCONFIG=type -P expect_compile_error.cmake
# Succeeds only if TARGET, which is made of SOURCE, fails to compile with the text of each of its `// error: <text>` lines.
cmake_minimum_required(VERSION 3.20)

file(STRINGS "${SOURCE}" expectations REGEX "^ *// error: .")
if(NOT expectations)
  message(FATAL_ERROR "${SOURCE} has no line `// error: <text>`")
endif()

set(ENV{LC_ALL} C)
execute_process(COMMAND "${CMAKE_COMMAND}" --build "${BUILD}" --target ${TARGET} --config "${CONFIG}"
                RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
if(status EQUAL 0)
  message(FATAL_ERROR "${SOURCE} compiled, but must not")
endif()

foreach(line IN LISTS expectations)
  string(REGEX REPLACE "^ *// error: " "" text "${line}")
  string(FIND "${output}" "${text}" position)
  if(position EQUAL -1)
    message("${output}")
    message(FATAL_ERROR "${SOURCE} failed to compile, but without the text: ${text}")
  endif()
endforeach()
