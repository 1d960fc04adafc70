#pragma once

#include <concepts>
#include <utility>

namespace ruin::detail {

/// The friend of public classes that only the library may construct.
struct access {
  template <std::destructible T, class... Arguments>
  static T make(Arguments&&... arguments) {
    return T(std::forward<Arguments>(arguments)...);
  }
};

}  // namespace ruin::detail
