# A user's project on ruin::compiled, for the compile times. Its one file is the README's example.
cmake_minimum_required(VERSION 3.20)
project(quick_start LANGUAGES CXX)

add_subdirectory(../.. ruin)
add_executable(quick_start ../../examples/quick_start.cpp)
target_link_libraries(quick_start PRIVATE ruin::compiled)
target_compile_options(quick_start PRIVATE -O2)
