# cmake -DSOURCES=<files> -DOUTPUT=<file.cpp> -P join_tests.cmake
# Writes one translation unit of several test files, so that what they share is instantiated once. Each file gets a
# namespace of its own. Its headers are included before that, so that including them again inside it does nothing.
cmake_minimum_required(VERSION 3.20...3.25)

set(text "")
foreach(source IN LISTS SOURCES)
  cmake_path(GET source STEM name)
  file(STRINGS "${source}" directives REGEX "^#(include (<.*>|\".*\\.hpp\")$|if|el|endif)")
  list(JOIN directives "\n" includes)
  string(APPEND text "${includes}\nnamespace ${name} {\n#include \"${source}\"\n}\n\n")
endforeach()
file(WRITE "${OUTPUT}" "${text}")
