#pragma once

#include <ruin/arrivals/detail/measures/operational_clock.hpp>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/arrivals/renewal_process.hpp>
#include <ruin/core/detail/checks.hpp>
#include <type_traits>

namespace ruin {

/// The mean number of arrivals in [0, t], to a relative error of 1e-9 or better.
template <renewal_arrivals Process, detail::number Time>
auto renewal_function(const Process& process, const Time& t) {
  using value = detail::real_of<std::remove_cvref_t<decltype(process.waits())>>;
  auto time = static_cast<value>(t);
  detail::check_non_negative("renewal_function", "time", time);
  if constexpr (detail::retimed_arrivals<Process>)
    time = detail::operational_clock(process, static_cast<double>(time)).total();
  const auto measure = detail::renewal_measure(completed(process.waits()), time);
  const value count = measure.mass();
  detail::check_finite("renewal_function", "the mean count", count);
  if (!(measure.mass_error() <= 1e-9)) {
    detail::fail_to_converge("renewal_function", "the mean count, which the digits of the waits' cdf limit,", count,
                             value(count * measure.mass_error()));
  }
  return count;
}

}  // namespace ruin
