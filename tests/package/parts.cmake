# Which parts a top-level build takes, by its options and by the packages that it finds.
cmake_minimum_required(VERSION 3.20)
include("${CMAKE_CURRENT_LIST_DIR}/configuring.cmake")

# Also checks which of the optional folders were added, by whether CMake made their build folders.
function(check case expected)
  set(folders examples/ruin-capital tests benchmarks)
  list(TRANSFORM folders PREPEND "${WORK}/build/" OUTPUT_VARIABLE stale)
  file(REMOVE_RECURSE ${stale})
  configure("${case}" "${RUIN_SOURCE}" ${ARGN})
  set(added "")
  foreach(folder IN LISTS folders)
    if(EXISTS "${WORK}/build/${folder}")
      list(APPEND added ${folder})
    endif()
  endforeach()
  if(NOT added STREQUAL expected)
    message(FATAL_ERROR "${case}: added '${added}', but must add '${expected}'")
  endif()
endfunction()

make_package(usr Boost 1.74.0 Boost::headers)
make_package(usr Eigen3 3.4.0 Eigen3::Eigen)
list(APPEND isolation -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON)
set(afresh -URUIN_BUILD_* -UBUILD_TESTING)

check("no optional package" ""
      SAYS "leaving out ruin-capital, for want of CLI11 2 (Debian: libcli11-dev) and nlohmann-json 3"
           "leaving out the tests, for want of Catch2" "MPI" "Google Benchmark")

check("tests asked for" "" FAILS WITH -DRUIN_BUILD_TESTS=ON SAYS "Cannot build the tests without Catch2")
check("tests asked for in CTest's way" "" FAILS WITH ${afresh} -DBUILD_TESTING=ON SAYS "without Catch2")
check("program asked for" "" FAILS WITH ${afresh} -DRUIN_BUILD_PROGRAM=ON SAYS "Cannot build ruin-capital without CLI11")
check("benchmarks asked for" "" FAILS WITH ${afresh} -DRUIN_BUILD_BENCHMARKS=ON SAYS "without Google Benchmark")
check("our option comes before BUILD_TESTING" "" FAILS WITH ${afresh} -DBUILD_TESTING=OFF -DRUIN_BUILD_TESTS=ON
      SAYS "without Catch2")

make_package(usr Catch2 2.12.0 Catch2::Catch2)
check("an old Catch2" "" WITH ${afresh} SAYS "leaving out the tests" "has 2.12.0")

make_package(usr/local Catch2 2.13.10 Catch2::Catch2)
make_package(usr CLI11 2.1.2 CLI11::CLI11)
make_package(usr nlohmann_json 3.11.2 nlohmann_json::nlohmann_json)
check("packages installed later" "examples/ruin-capital;tests" NEVER "for want of C"
      SAYS "leaving out the reader of workbooks, for want of libzip (Debian: libzip-dev) and pugixml")
check("workbooks asked for" "" FAILS WITH -DRUIN_BUILD_WORKBOOKS=ON SAYS "Cannot build the reader of workbooks without")

make_package(usr pugixml 1.13 pugixml::pugixml)
file(WRITE "${WORK}/usr/include/zip.h" "")
file(WRITE "${WORK}/usr/lib/libzip.a" "")
check("libzip with no package file" "examples/ruin-capital;tests" NEVER "workbooks")
check("BUILD_TESTING=OFF" "examples/ruin-capital" WITH -DBUILD_TESTING=OFF NEVER "Catch2")
