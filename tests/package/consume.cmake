# Builds and runs consumer/ from nothing, with the library obtained in the given WAY.
cmake_minimum_required(VERSION 3.20)

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${WORK}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE "${WORK}")
file(MAKE_DIRECTORY "${WORK}")

set(location "${RUIN_SOURCE}")
if(WAY STREQUAL "installed")
  # Moved after installing, since a package must not remember its prefix.
  run("${CMAKE_COMMAND}" --install "${RUIN_BUILD}" --prefix "${WORK}/staging")
  set(location "${WORK}/prefix")
  file(RENAME "${WORK}/staging" "${location}")
  if(HAS_PROGRAM)
    run("${location}/bin/ruin-capital" --version)
  endif()
elseif(WAY STREQUAL "fetched")
  # A repository of its own, so that uncommitted work and source archives are tested too.
  foreach(part CMakeLists.txt LICENSE benchmarks cmake examples include tests)
    file(COPY "${RUIN_SOURCE}/${part}" DESTINATION "${WORK}/repository")
  endforeach()
  # Set inside git hooks, where they would point the commands below at the project's own repository.
  foreach(variable GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE)
    unset(ENV{${variable}})
  endforeach()
  set(git "${GIT}" -C repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false)
  run(${git} init --quiet)
  run(${git} symbolic-ref HEAD refs/heads/main)
  run(${git} add .)
  run(${git} commit --quiet --message snapshot)
  set(location "file://${WORK}/repository")
endif()

execute_process(COMMAND "${CMAKE_COMMAND}" -S "${CMAKE_CURRENT_LIST_DIR}/consumer" -B "${WORK}/build" -G "${GENERATOR}"
                        "-DCMAKE_CXX_COMPILER=${COMPILER}" "-DCMAKE_CXX_FLAGS=${FLAGS}"
                        "-DCMAKE_PREFIX_PATH=${PREFIX_PATH}" -DWAY=${WAY} "-DLOCATION=${location}"
                COMMAND_ERROR_IS_FATAL ANY)
# Once fetched, the library is a subdirectory like any other.
if(NOT WAY STREQUAL "fetched")
  run("${CMAKE_COMMAND}" --build build --target run_consumer)
endif()
