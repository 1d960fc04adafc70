set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_FOUND)
  message(STATUS "ruin: leaving out the example of MPI, for want of MPI (Debian: libopenmpi-dev)")
  return()
endif()

add_executable(example_ranks ranks.cpp)
ruin_own_quick_target(example_ranks)
set_target_properties(example_ranks PROPERTIES OUTPUT_NAME ranks)
target_link_libraries(example_ranks PRIVATE MPI::MPI_CXX)

if(RUIN_BUILD_TESTS)
  # Open MPI: more ranks than cores, shared memory and loopback only, and root allowed, as in a container.
  set(settings OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
               OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
               OMPI_MCA_oob_tcp_if_include=lo OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
  function(ruin_add_mpi_test name ranks target)
    add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}> ${ARGN})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${settings}" TIMEOUT 120)
  endfunction()
  foreach(ranks 1 2 3)
    ruin_add_mpi_test(examples/mpi_${ranks} ${ranks} example_ranks)
  endforeach()

  add_executable(test_mpi_threads "${PROJECT_SOURCE_DIR}/tests/portability/mpi_threads.cpp")
  ruin_own_quick_target(test_mpi_threads)
  target_link_libraries(test_mpi_threads PRIVATE MPI::MPI_CXX)
  foreach(level single funneled)
    ruin_add_mpi_test(portability/mpi_${level} 1 test_mpi_threads ${level})
  endforeach()
endif()
