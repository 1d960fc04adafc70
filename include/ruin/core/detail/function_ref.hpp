#pragma once

#include <concepts>
#include <memory>
#include <type_traits>

namespace ruin::detail {

template <class Signature>
class function_ref;

/// Refers to a callable that outlives it. An algorithm that takes one is compiled once, not once for each lambda.
template <class Result, class... Arguments>
class function_ref<Result(Arguments...)> {
 public:
  template <std::invocable<Arguments...> Function>
  function_ref(const Function& f) : target_(std::addressof(f)), call_(&call<Function>) {}

  Result operator()(Arguments... arguments) const { return call_(target_, arguments...); }

 private:
  template <std::invocable<Arguments...> Function>
  static Result call(const void* target, Arguments... arguments) {
    return static_cast<Result>((*static_cast<const Function*>(target))(arguments...));
  }

  const void* target_;
  Result (*call_)(const void*, Arguments...);
};

/// As a parameter it takes no part in deducing `Real`, so it takes any lambda.
template <class Real>
using real_function = std::type_identity_t<function_ref<Real(const Real&)>>;

}  // namespace ruin::detail
