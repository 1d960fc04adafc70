# For tests that only configure, against made-up packages. The machine's own are out of sight.

file(REMOVE_RECURSE "${WORK}")
foreach(variable Boost_ROOT BOOST_ROOT Boost_DIR Eigen3_ROOT Eigen3_DIR CMAKE_PREFIX_PATH)
  unset(ENV{${variable}})
endforeach()

# Every search is rooted in WORK, so that ${WORK}/usr stands for /usr.
set(isolation "-DCMAKE_FIND_ROOT_PATH=${WORK}" -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY
              -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY
              -DCMAKE_FIND_USE_PACKAGE_REGISTRY=OFF)

# A package in `prefix` whose target has the include folder <prefix>/configured.
# Like Eigen's and Catch2's, it serves only those who ask for its own major version.
function(make_package prefix name version target)
  set(folder "${WORK}/${prefix}/share/cmake/${name}")
  file(MAKE_DIRECTORY "${WORK}/${prefix}/configured")
  file(WRITE "${folder}/${name}Config.cmake"
       "if(NOT TARGET ${target})
          add_library(${target} INTERFACE IMPORTED)
          target_include_directories(${target} INTERFACE \"${WORK}/${prefix}/configured\")
        endif()")
  include(CMakePackageConfigHelpers)
  write_basic_package_version_file("${folder}/${name}ConfigVersion.cmake" VERSION ${version}
                                   COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
endfunction()

# configure(<case> <source> [FAILS] [WITH <option>...] [SAYS <text>...] [NEVER <text>...])
# The cases share one build folder, since detecting the compiler takes longer than all the rest.
function(configure case source)
  cmake_parse_arguments(PARSE_ARGV 2 "" FAILS "" "WITH;SAYS;NEVER")
  execute_process(COMMAND "${CMAKE_COMMAND}" -S "${source}" -B "${WORK}/build" -G "${GENERATOR}"
                          "-DCMAKE_CXX_COMPILER=${COMPILER}" "-DCMAKE_CXX_FLAGS=${FLAGS}" ${isolation} ${_WITH}
                  RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
  if(_FAILS AND status EQUAL 0)
    message(FATAL_ERROR "${case}: configured, but must not\n${output}")
  elseif(NOT _FAILS AND NOT status EQUAL 0)
    message(FATAL_ERROR "${case}: did not configure\n${output}")
  endif()

  # CMake wraps the lines of an error.
  string(REGEX REPLACE "[ \n]+" " " flat "${output}")
  foreach(text IN LISTS _SAYS)
    string(FIND "${flat}" "${text}" position)
    if(position EQUAL -1)
      message(FATAL_ERROR "${case}: did not say: ${text}\n${output}")
    endif()
  endforeach()
  foreach(text IN LISTS _NEVER ITEMS "CMake Warning (dev)")
    string(FIND "${flat}" "${text}" position)
    if(NOT position EQUAL -1)
      message(FATAL_ERROR "${case}: said: ${text}\n${output}")
    endif()
  endforeach()
endfunction()
