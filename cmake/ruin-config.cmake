if(TARGET ruin::ruin)
  return()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake")
ruin_find_dependencies(ruin_dependencies ruin_NOT_FOUND_MESSAGE)
if(ruin_NOT_FOUND_MESSAGE)
  set(ruin_FOUND FALSE)
  return()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/ruin-targets.cmake")
set_property(TARGET ruin::ruin APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${ruin_dependencies})

include("${CMAKE_CURRENT_LIST_DIR}/compiled.cmake")
get_target_property(ruin_headers ruin::ruin INTERFACE_INCLUDE_DIRECTORIES)
ruin_add_compiled("${ruin_headers}")
