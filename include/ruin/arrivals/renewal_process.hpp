#pragma once

#include <concepts>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/checked_law.hpp>
#include <utility>

namespace ruin {

/// Arrivals after independent waits of one law, which `waits()` gives.
template <class Process>
concept renewal_arrivals =
    std::copy_constructible<Process> && law<std::remove_cvref_t<decltype(std::declval<const Process&>().waits())>>;

namespace detail {

/// With `operational_time(t)`, continuous and rising from 0, the waits are measured on that clock.
template <class Process>
concept retimed_arrivals = renewal_arrivals<Process> && requires(Process process) {
  process.operational_time(1.0);
};

}  // namespace detail

template <law Wait>
class renewal_process {
 public:
  using wait_law = detail::completed_t<Wait>;

  explicit renewal_process(Wait waits) : waits_(completed(std::move(waits))) {
    detail::check_non_negative_law("renewal_process", "the least wait", waits_);
    detail::check(waits_.survival(0) > 0, "renewal_process", "the chance of a positive wait", 0, "be positive");
  }

  [[nodiscard]] const wait_law& waits() const { return waits_; }

 private:
  wait_law waits_;
};

}  // namespace ruin
