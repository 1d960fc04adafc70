# Which Boost and Eigen a consumer gets, from the source tree and from an installed copy.
cmake_minimum_required(VERSION 3.20)
include("${CMAKE_CURRENT_LIST_DIR}/configuring.cmake")

# check(<case> [INCLUDES <folder in WORK>...] <arguments of configure>), in each of `ways`.
function(check case)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "" "INCLUDES;WITH;SAYS")
  foreach(way IN LISTS ways)
    configure("${case}, ${way}" "${CMAKE_CURRENT_LIST_DIR}/host" ${_UNPARSED_ARGUMENTS} SAYS ${_SAYS}
              WITH -UBoost_* -UBOOST_* -UEigen3_* -URUIN_* -Uruin_* -UCMAKE_PREFIX_PATH -UHAS -DWAY=${way}
                   "-DSOURCE=${RUIN_SOURCE}" "-DWORK=${WORK}" ${_WITH})
    if(_INCLUDES)
      file(READ "${WORK}/build/includes.txt" found)
      list(FILTER found EXCLUDE REGEX "/installed/include$")
      list(REMOVE_ITEM found "${RUIN_SOURCE}/include")
      list(TRANSFORM _INCLUDES PREPEND "${WORK}/" OUTPUT_VARIABLE expected)
      if(NOT found STREQUAL expected)
        message(FATAL_ERROR "${case}, ${way}: includes ${found}, but must include ${expected}")
      endif()
    endif()
  endforeach()
endfunction()

function(make_boost_headers folder number)
  file(WRITE "${WORK}/${folder}/boost/version.hpp" "#define BOOST_VERSION_HPP\n#define BOOST_VERSION ${number}\n")
  file(MAKE_DIRECTORY "${WORK}/${folder}/boost/math")
endfunction()

# The copy that the other cases find is installed from a build whose dependencies are not imported targets.
set(ways subdirectory)
check("installing" WITH -DHAS=headers,math,eigen -DRUIN_INSTALL=ON)
execute_process(COMMAND "${CMAKE_COMMAND}" --install "${WORK}/build" --prefix "${WORK}/installed"
                OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
set(ways subdirectory installed)

# The project's own targets, with no copy on the system.
make_boost_headers(own/whole 108300)
check("Boost's superproject" WITH -DHAS=headers,math,eigen INCLUDES own/math own/eigen)
check("standalone Boost.Math" WITH -DHAS=math,eigen INCLUDES own/math own/eigen)
check("a target for all of Boost" WITH -DHAS=whole,eigen INCLUDES own/whole own/eigen)
check("a superproject without Math" FAILS WITH -DHAS=headers,eigen SAYS "Add math to BOOST_INCLUDE_LIBRARIES")
check("no Boost" FAILS WITH -DHAS=eigen SAYS "Boost 1.74 or later was not found")
check("no Eigen" FAILS WITH -DHAS=math SAYS "Eigen 3.4 or later was not found")

make_package(usr Eigen3 3.3.9 Eigen3::Eigen)
check("an old Eigen" FAILS WITH -DHAS=math SAYS "is version 3.3.9, but must be 3.4 or later")
make_package(usr Eigen3 5.0.0 Eigen3::Eigen)
check("a later Eigen" WITH -DHAS=math INCLUDES own/math usr/configured)

make_boost_headers(usr/include 107300)
check("old bare headers" FAILS WITH -DHAS=eigen SAYS "is version 1.73, but must be 1.74 or later")
make_boost_headers(usr/include 107400)
check("bare headers" WITH -DHAS=eigen INCLUDES usr/include own/eigen)

# The order of the search is the same code in both ways.
set(ways installed)
make_boost_headers(old/include 106600)
make_boost_headers(named/include 107500)
make_boost_headers(unpacked 108600)
check("an old Boost in a prefix" WITH -DHAS=eigen "-DCMAKE_PREFIX_PATH=${WORK}/old" INCLUDES usr/include own/eigen)

make_package(usr Boost 1.74.0 Boost::headers)
check("BoostConfig.cmake" WITH -DHAS=eigen INCLUDES usr/configured own/eigen)
check("own targets before the system's" WITH -DHAS=math,eigen INCLUDES own/math own/eigen)
foreach(variable Boost_ROOT BOOST_ROOT CMAKE_PREFIX_PATH)
  check("${variable}" WITH -DHAS=eigen "-D${variable}=${WORK}/named" INCLUDES named/include own/eigen)
endforeach()
check("an old Boost as the root" FAILS WITH -DHAS=eigen "-DBoost_ROOT=${WORK}/old" SAYS "is version 1.66")
check("an optional ruin" WITH -DHAS=eigen,optional "-DBoost_ROOT=${WORK}/old" SAYS "going on without ruin")
set(ENV{BOOST_ROOT} "${WORK}/unpacked")
check("an unpacked archive in the environment" WITH -DHAS=eigen INCLUDES unpacked own/eigen)
