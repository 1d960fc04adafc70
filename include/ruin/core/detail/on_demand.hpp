// The engines are the code that depends on no type of the user's. A compiler instantiates all that an inline function
// uses, even if nothing calls that function. So the engines are templates all the same, and a file pays only for those
// that it uses. Plain inline code must not call them, or every file pays again.
//
// With RUIN_DETAIL_COMPILED a file pays for none: the units in engines/detail/ compile them once. A large engine is
// then only declared, and its definitions are not included. A small one is followed by RUIN_DETAIL_COMPILED_ELSEWHERE.
#pragma once

#include <type_traits>

namespace ruin::detail {

/// For `template <on_demand = void>`.
template <class T>
concept on_demand = std::is_void_v<T>;

}  // namespace ruin::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a specialisation of a function template.
#define RUIN_DETAIL_COMPILE(...) template decltype(__VA_ARGS__) __VA_ARGS__

#if defined(RUIN_DETAIL_COMPILED)
#define RUIN_DETAIL_COMPILED_ELSEWHERE(...) extern RUIN_DETAIL_COMPILE(__VA_ARGS__)
#else
#define RUIN_DETAIL_COMPILED_ELSEWHERE(...) static_assert(true)
#endif
// NOLINTEND(bugprone-macro-parentheses)
