# The C++ blocks of the README and the docs, as one translation unit.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/docs/*.md")
list(PREPEND pages README.md)
list(TRANSFORM pages PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE page_files)

set(extractor "${PROJECT_SOURCE_DIR}/cmake/docs_to_tests.cmake")
set(source "${CMAKE_CURRENT_BINARY_DIR}/pages.cpp")
add_custom_command(OUTPUT "${source}"
                   COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DPAGES=${pages}" "-DOUTPUT=${source}"
                           -P "${extractor}"
                   DEPENDS "${extractor}" ${page_files}
                   VERBATIM)

add_executable(test_docs "${source}")
ruin_own_quick_target(test_docs)
target_include_directories(test_docs PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(test_docs PRIVATE ruin_test_main)
add_test(NAME docs/pages COMMAND test_docs ${fail_if_empty})
