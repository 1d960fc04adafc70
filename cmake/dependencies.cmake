# Finds what the headers need, for the source tree and, installed beside ruin-config.cmake, for find_package(ruin).
cmake_policy(VERSION 3.20...3.25)

# Sets `problem` if Boost::headers is that of Boost's own CMake build, which carries the headers of no library.
function(ruin_check_boost_headers)
  get_target_property(imported Boost::headers IMPORTED)
  get_target_property(links Boost::headers INTERFACE_LINK_LIBRARIES)
  get_target_property(folders Boost::headers INTERFACE_INCLUDE_DIRECTORIES)
  if(imported OR links OR NOT folders)
    return()
  endif()
  string(REGEX REPLACE "\\$<BUILD_INTERFACE:([^$>]*)>" "\\1" folders "${folders}")
  list(FILTER folders EXCLUDE REGEX "^\\$<INSTALL_INTERFACE:")
  foreach(folder IN LISTS folders)
    if(folder MATCHES "\\$<" OR EXISTS "${folder}/boost/math")
      return()
    endif()
  endforeach()
  set(problem "Boost::headers does not hold Boost.Math, and there is no Boost::math. Add math to BOOST_INCLUDE_LIBRARIES."
      PARENT_SCOPE)
endfunction()

# Makes Boost::headers from a folder that holds boost/version.hpp, or else sets `problem`.
function(ruin_import_boost_headers folder)
  set(number 0)
  if(EXISTS "${folder}/boost/version.hpp")
    file(STRINGS "${folder}/boost/version.hpp" line REGEX "^#define BOOST_VERSION [0-9]+")
    string(REGEX MATCH "[0-9]+" number "${line}")
  endif()
  if(NOT number)
    set(problem "${folder} holds no Boost. Correct or remove RUIN_BOOST_INCLUDE_DIR." PARENT_SCOPE)
  elseif(number LESS 107400)
    math(EXPR minor "${number} / 100 % 1000")
    set(problem "Boost in ${folder} is version 1.${minor}, but must be 1.74 or later. Set Boost_ROOT to a later one."
        PARENT_SCOPE)
  else()
    set(RUIN_BOOST_INCLUDE_DIR "${folder}" CACHE PATH "The folder that holds boost/, if Boost has no BoostConfig.cmake")
    add_library(Boost::headers INTERFACE IMPORTED)
    set_target_properties(Boost::headers PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folder}")
  endif()
endfunction()

# Looks for BoostConfig.cmake and then for bare headers, with the search options given. CMake 3.30 drops FindBoost.
macro(ruin_search_boost)
  find_package(Boost 1.74 CONFIG QUIET ${ARGN})
  if(NOT TARGET Boost::headers)
    find_path(ruin_boost_folder boost/version.hpp ${ARGN} PATH_SUFFIXES include)
    if(ruin_boost_folder)
      ruin_import_boost_headers("${ruin_boost_folder}")
    endif()
    unset(ruin_boost_folder CACHE)
  endif()
endmacro()

# Makes Boost::headers, or else sets `problem`.
function(ruin_find_boost)
  if(RUIN_BOOST_INCLUDE_DIR)
    ruin_import_boost_headers("${RUIN_BOOST_INCLUDE_DIR}")
    set(problem "${problem}" PARENT_SCOPE)
    return()
  endif()

  # One place at a time, so that bare headers that the user named come before the system's BoostConfig.cmake.
  set(roots ${Boost_ROOT} ${BOOST_ROOT} $ENV{Boost_ROOT} $ENV{BOOST_ROOT})
  file(TO_CMAKE_PATH "$ENV{CMAKE_PREFIX_PATH}" prefixes)
  foreach(place IN LISTS roots CMAKE_PREFIX_PATH prefixes)
    file(TO_CMAKE_PATH "${place}" path)
    ruin_search_boost(PATHS ${path} NO_DEFAULT_PATH)
    if(TARGET Boost::headers)
      return()
    elseif(problem AND place IN_LIST roots) # A prefix may hold an old Boost by chance, but a root is a choice.
      set(problem "${problem}" PARENT_SCOPE)
      return()
    endif()
  endforeach()

  set(problem "Boost 1.74 or later was not found. Install its headers (Debian: libboost-dev), or set Boost_ROOT.")
  # The prefixes are done with, and an old Boost in one would hide the system's.
  ruin_search_boost(NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH)
  if(NOT TARGET Boost::headers)
    set(problem "${problem}" PARENT_SCOPE)
  endif()
endfunction()

# Makes Eigen3::Eigen, or else sets `problem`.
function(ruin_find_eigen)
  # No version: Eigen's version file would then refuse every later major release.
  find_package(Eigen3 CONFIG QUIET)
  if(NOT TARGET Eigen3::Eigen)
    set(problem "Eigen 3.4 or later was not found. Install it (Debian: libeigen3-dev), or set Eigen3_DIR." PARENT_SCOPE)
  elseif(Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4)
    set(problem "Eigen in ${Eigen3_DIR} is version ${Eigen3_VERSION}, but must be 3.4 or later. Set Eigen3_DIR to a later one."
        PARENT_SCOPE)
  endif()
endfunction()

# Sets the first variable to the targets to link, and the second to why they cannot be had, or to nothing.
# A target that the project already has is taken as it is, so that a program never mixes two copies of a library.
function(ruin_find_dependencies targets_variable problem_variable)
  set(problem "")
  if(NOT TARGET Boost::math AND NOT TARGET Boost::headers)
    ruin_find_boost()
  endif()
  # Asked again, since FetchContent can answer find_package with Boost's own build.
  set(boost Boost::headers)
  if(TARGET Boost::math)
    set(boost Boost::math)
  elseif(TARGET Boost::headers)
    ruin_check_boost_headers()
  endif()

  if(NOT problem AND NOT TARGET Eigen3::Eigen)
    ruin_find_eigen()
  endif()

  if(NOT problem AND NOT TARGET Threads::Threads)
    find_package(Threads QUIET)
    if(NOT TARGET Threads::Threads)
      set(problem "The compiler's thread library was not found.")
    endif()
  endif()

  set(${targets_variable} ${boost} Eigen3::Eigen Threads::Threads PARENT_SCOPE)
  set(${problem_variable} "${problem}" PARENT_SCOPE)
endfunction()
