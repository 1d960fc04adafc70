# cmake -DROOT=<repository> -DPAGES=<paths from there> -DOUTPUT=<file.cpp> -P docs_to_tests.cmake
# Writes one test case for each page with C++ blocks. A page's blocks run in order in one scope, and each must print
# the text block that directly follows it, or nothing if there is none.
cmake_minimum_required(VERSION 3.20...3.25)

# Moves the text before `mark` from `rest` to `taken`, drops the mark and advances `line`.
function(take_until mark)
  string(FIND "${rest}" "${mark}" position)
  if(position EQUAL -1)
    message(FATAL_ERROR "${page}:${line}: the block is not closed")
  endif()
  string(SUBSTRING "${rest}" 0 ${position} taken)
  string(LENGTH "${taken}${mark}" length)
  string(SUBSTRING "${rest}" ${length} -1 rest)
  string(REGEX MATCHALL "\n" breaks "${taken}${mark}")
  list(LENGTH breaks count)
  math(EXPR line "${line} + ${count}")
  set(taken "${taken}" PARENT_SCOPE)
  set(rest "${rest}" PARENT_SCOPE)
  set(line ${line} PARENT_SCOPE)
endfunction()

set(source [[
#include <cstdio>
#include <random>
#include <ruin/ruin.hpp>

#include "docs/printed.hpp"
]])

foreach(page IN LISTS PAGES)
  file(READ "${ROOT}/${page}" rest)
  set(line 1)
  set(body "")
  while(rest MATCHES "```cpp\n")
    take_until("```cpp\n")
    set(start ${line})
    take_until("```")
    # A whole program becomes a block. Its lines keep their numbers, so that errors point into the page.
    string(REGEX REPLACE "#include <[^>]*>|int main\\(\\)" "" code "${taken}")
    set(expected "")
    if(rest MATCHES "^\n+```text\n")
      take_until("```text\n")
      take_until("```")
      set(expected "${taken}")
    endif()
    string(APPEND body "printed output_${start};\n#line ${start} \"${ROOT}/${page}\"\n${code}"
                       "output_${start}.check(\"${page}:${start}\", R\"page(${expected})page\");\n")
  endwhile()
  if(NOT body STREQUAL "")
    string(APPEND source "\nTEST_CASE(\"${page}\") {\n${body}}\n")
  endif()
endforeach()

file(WRITE "${OUTPUT}" "${source}")
