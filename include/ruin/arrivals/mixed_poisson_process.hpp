// Poisson arrivals at a rate that is drawn once, and then kept. A gamma rate gives negative binomial counts.
#pragma once

#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/checked_law.hpp>
#include <utility>

namespace ruin {

template <law Rate>
class mixed_poisson_process {
 public:
  using rate_law = detail::completed_t<Rate>;

  explicit mixed_poisson_process(Rate rates) : rates_(completed(std::move(rates))) {
    detail::check_non_negative_law("mixed_poisson_process", "the least rate", rates_);
    detail::check(rates_.survival(0) > 0, "mixed_poisson_process", "the chance of a positive rate", 0, "be positive");
  }

  [[nodiscard]] const rate_law& rates() const { return rates_; }

 private:
  rate_law rates_;
};

namespace detail {

template <class T>
inline constexpr bool is_mixed_process = false;

template <law Rate>
inline constexpr bool is_mixed_process<mixed_poisson_process<Rate>> = true;

template <class T>
concept mixed_arrivals = is_mixed_process<T>;

}  // namespace detail
}  // namespace ruin
