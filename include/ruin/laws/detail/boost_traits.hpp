// What the type of a Boost.Math distribution tells. Only declarations are included: the user brings the definition.
#pragma once

#include <boost/math/distributions/complement.hpp>
#include <boost/math/distributions/fwd.hpp>
#include <concepts>
#include <ruin/core/tail.hpp>
#include <type_traits>
#include <utility>

namespace ruin::detail {

// Outside any class, where a member of the same name would hide Boost's functions.
namespace boost_calls {

template <class D>
concept distribution = real<typename D::value_type> && std::copy_constructible<D> &&
    requires(const D& d, const typename D::value_type& x) {
  support(d);
  pdf(d, x);
  cdf(d, x);
  cdf(boost::math::complement(d, x));
};

template <distribution D>
using value_of = typename D::value_type;

template <distribution D>
bounds<value_of<D>> support_of(const D& d) {
  return {static_cast<value_of<D>>(support(d).first), static_cast<value_of<D>>(support(d).second)};
}

template <distribution D>
value_of<D> survival_of(const D& d, const value_of<D>& x) {
  return cdf(boost::math::complement(d, x));
}

template <distribution D>
value_of<D> cdf_of(const D& d, const value_of<D>& x) {
  return cdf(d, x);
}

template <distribution D>
value_of<D> pdf_of(const D& d, const value_of<D>& x) {
  return pdf(d, x);
}

}  // namespace boost_calls

template <class D>
concept boost_distribution = boost_calls::distribution<D>;

template <class D, template <class, class> class Family>
inline constexpr bool is_of_family = false;

template <class Real, class Policy, template <class, class> class Family>
inline constexpr bool is_of_family<Family<Real, Policy>, Family> = true;

template <class D, template <class, class> class... Families>
concept of_family = (is_of_family<D, Families> || ...);

template <class D>
concept boost_lattice = of_family<D, boost::math::bernoulli_distribution, boost::math::binomial_distribution,
                                  boost::math::geometric_distribution, boost::math::hypergeometric_distribution,
                                  boost::math::negative_binomial_distribution, boost::math::poisson_distribution>;

/// The families with a mean that are symmetric about it.
template <class D>
concept boost_symmetric = of_family<D, boost::math::students_t_distribution, boost::math::normal_distribution,
                                    boost::math::logistic_distribution, boost::math::laplace_distribution>;

template <boost_symmetric D>
typename D::value_type boost_centre([[maybe_unused]] const D& d) {
  if constexpr (of_family<D, boost::math::students_t_distribution>) {
    return 0;
  } else {
    return d.location();
  }
}

/// The index of the families that are regularly varying, and nothing for the others.
template <boost_distribution D>
auto boost_tail_index([[maybe_unused]] const D& d) {
  namespace math = boost::math;
  using value = typename D::value_type;
  if constexpr (of_family<D, math::pareto_distribution, math::inverse_gamma_distribution>) {
    return value(d.shape());
  } else if constexpr (of_family<D, math::students_t_distribution, math::non_central_t_distribution>) {
    return value(d.degrees_of_freedom());
  } else if constexpr (of_family<D, math::inverse_chi_squared_distribution>) {
    return value(d.degrees_of_freedom() / 2);
  } else if constexpr (of_family<D, math::fisher_f_distribution, math::non_central_f_distribution>) {
    return value(d.degrees_of_freedom2() / 2);
  } else if constexpr (of_family<D, math::cauchy_distribution>) {
    return value(1);
  }
}

template <class D>
concept boost_power_tail = boost_distribution<D> && real<decltype(boost_tail_index(std::declval<const D&>()))>;

template <boost_distribution D>
using boost_tail_class = std::conditional_t<boost_power_tail<D>, tail::regularly_varying,
                                            std::conditional_t<of_family<D, boost::math::lognormal_distribution>,
                                                               tail::strongly_subexponential, tail::unclassified>>;

/// Whether a declared class can be true of the type: a known class can only be weakened, and no Weibull tail is in D.
template <class Class, class D>
concept plausible_class = boost_distribution<D> && std::derived_from<Class, tail::unclassified> &&
    (std::derived_from<boost_tail_class<D>, Class> ||
     (std::same_as<boost_tail_class<D>, tail::unclassified> && !boost_lattice<D> &&
      !(of_family<D, boost::math::weibull_distribution> && std::derived_from<Class, tail::dominatedly_varying>)));

}  // namespace ruin::detail
