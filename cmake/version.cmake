# Sets the variable to the version that core/version.hpp declares.
function(ruin_read_version variable)
  set(header "${CMAKE_CURRENT_SOURCE_DIR}/include/ruin/core/version.hpp")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
  file(STRINGS "${header}" parts REGEX "^#define RUIN_VERSION_(MAJOR|MINOR|PATCH) [0-9]+")
  list(TRANSFORM parts REPLACE "[^0-9]" "")
  list(JOIN parts . version)
  set(${variable} "${version}" PARENT_SCOPE)
endfunction()
