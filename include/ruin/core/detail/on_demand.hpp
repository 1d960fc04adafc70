// A compiler instantiates all that an inline function uses, even if nothing calls that function. So the engines, which
// depend on no type, are templates all the same: a file pays only for those that it uses, and for none of them after
// <ruin/extern_engines.hpp>. Plain inline code must not call them, or every file pays again.
#pragma once

#include <type_traits>

namespace ruin::detail {

/// For `template <on_demand = void>`.
template <class T>
concept on_demand = std::is_void_v<T>;

}  // namespace ruin::detail
