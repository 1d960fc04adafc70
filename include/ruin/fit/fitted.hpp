#pragma once

#include <cstddef>
#include <limits>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/fit/detail/likelihood.hpp>
#include <ruin/fit/goodness_of_fit.hpp>
#include <ruin/fit/sample.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace ruin {
namespace detail {

template <class Law>
concept parametric_law = law<Law> && requires(const Law& x) {
  x.parameters();
};

}  // namespace detail

/// A maximum-likelihood fit. The estimates are `law.parameters()`.
template <detail::parametric_law Law>
struct fitted {
  Law law;
  /// Named as the law's parameters, from the observed information. 0 for a parameter that was held fixed.
  decltype(std::declval<const Law&>().parameters()) standard_errors;
  typename Law::value_type log_likelihood;
  /// How many losses entered the likelihood, and how many of those were at their limits.
  std::size_t observations;
  std::size_t censored;
  /// Akaike's criterion. Of fits to the same losses, the lowest is the best.
  typename Law::value_type aic;
  /// The distance between the law and the losses, with most weight on the largest. Above about 0.5 the fit is poor.
  typename Law::value_type tail_anderson_darling;
};

namespace detail {

template <real Real>
struct parameter_estimate {
  Real value;
  Real error;
};

/// A family's maximum, from which the law's parameters are read as functions of the coordinates.
template <likelihood_family Family>
class family_fit {
 public:
  using value_type = typename Family::value_type;
  using number = typename Family::number;

  /// `limit` says what the family turns into at its edge, and what to do then.
  family_fit(std::string_view who, const observed_sample<value_type>& sample, const summit<Family>& top,
             const value_type& log_jacobian, std::string_view limit)
      : who_(who), limit_(limit), sample_(sample), top_(top), log_likelihood_(top.height + log_jacobian) {
    if (!top.covariance) refuse();
  }

  [[nodiscard]] Family family() const { return Family(number::variables(top_.at)); }
  [[nodiscard]] const value_type& log_likelihood() const { return log_likelihood_; }

  [[nodiscard]] parameter_estimate<value_type> parameter(const number& f) const {
    return {f.value, standard_error_of(f, *top_.covariance)};
  }

  /// The parameter unit * exp(f).
  [[nodiscard]] parameter_estimate<value_type> positive(const number& f, const value_type& unit = 1) const {
    const value_type value = scaled_exp(f.value, unit);
    if (!(value >= std::numeric_limits<value_type>::min() && is_finite(value))) refuse();
    return {value, value * parameter(f).error};
  }

  template <parametric_law Law>
  [[nodiscard]] fitted<Law> result(const Law& claims, const decltype(fitted<Law>::standard_errors)& errors) const {
    return {.law = claims,
            .standard_errors = errors,
            .log_likelihood = log_likelihood_,
            .observations = sample_.losses.size(),
            .censored = sample_.censored,
            .aic = 2 * (static_cast<value_type>(Family::size) - log_likelihood_),
            .tail_anderson_darling = tail_distance(claims, sample_)};
  }

  [[noreturn]] void refuse() const {
    throw std::domain_error(std::string(who_) + ": the likelihood of the " + sample_.in_words() +
                            " has no maximum in this family: " + std::string(limit_));
  }

 private:
  std::string_view who_;
  std::string_view limit_;
  const observed_sample<value_type>& sample_;
  summit<Family> top_;
  value_type log_likelihood_;
};

}  // namespace detail
}  // namespace ruin
