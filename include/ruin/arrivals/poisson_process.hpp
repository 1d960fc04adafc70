#pragma once

#include <concepts>
#include <ruin/arrivals/renewal_process.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/exponential.hpp>

namespace ruin {

template <real Real = double>
struct poisson_process_parameters {
  Real rate = detail::missing<Real>();
};

template <real Real = double>
class poisson_process {
 public:
  explicit poisson_process(const poisson_process_parameters<Real>& p) : waits_({.rate = checked(p.rate)}) {}

  [[nodiscard]] Real rate() const { return waits_.parameters().rate; }
  [[nodiscard]] const exponential<Real>& waits() const { return waits_; }

 private:
  static const Real& checked(const Real& rate) {
    detail::check_positive("poisson_process", "rate", rate);
    return rate;
  }

  exponential<Real> waits_;
};

namespace detail {

template <renewal_arrivals Process>
using waits_of = std::remove_cvref_t<decltype(std::declval<const Process&>().waits())>;

/// A renewal process with exponential waits is Poisson too.
template <class Process>
concept poisson_arrivals = renewal_arrivals<Process> && !retimed_arrivals<Process> &&
                           std::same_as<waits_of<Process>, exponential<real_of<waits_of<Process>>>>;

}  // namespace detail
}  // namespace ruin
