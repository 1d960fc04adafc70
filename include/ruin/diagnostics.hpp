// Messages for common mistakes, where the compiler would give only a list of candidates. Nothing here is chosen by a
// correct program: the deduction guides are never viable, and the overloads rank below all others. Their
// parameters have no constraints, since they are there to take what the constraints reject.
#pragma once

#include <concepts>
#include <ruin/analysis/questions.hpp>
#include <ruin/arrivals/arrivals.hpp>
#include <ruin/laws/laws.hpp>
#include <ruin/models/models.hpp>
#include <type_traits>
#include <vector>

namespace ruin {
namespace detail {

// Each explain_ function stops the build with one message if its argument is wrong, and otherwise returns false.

template <class T>
concept declares_tail_class = std::derived_from<typename T::tail_class, tail::unclassified>;

template <class T>
concept has_const_survival = requires(const T& x) {
  x.survival(1.0);
};

template <class T>
constexpr bool explain_law() {
  if constexpr (law<T>) {
    return false;
  } else if constexpr (boost_distribution<T>) {
    static_assert(law<T>, "ruin: wrap a Boost.Math distribution, as in ruin::from_boost(distribution)");
  } else if constexpr (renewal_arrivals<T>) {
    static_assert(law<T>, "ruin: this is an arrival process, where a law belongs; a model takes the claims first");
  } else if constexpr (!has_const_survival<T>) {
    static_assert(law<T>, "ruin: a law needs the public member `double survival(double x) const`, const included");
  } else if constexpr (!declares_tail_class<T>) {
    static_assert(law<T>,
                  "ruin: a law declares its class, as in `using tail_class = ruin::tail::regularly_varying;`, or "
                  "ruin::tail::unclassified if it is light or unknown");
  } else if constexpr (!std::copy_constructible<T>) {
    static_assert(law<T>, "ruin: a law must be copyable; hold its data by value or in a std::shared_ptr");
  } else {
    static_assert(law<T>, "ruin: a law's survival must return double or a more precise type, not float");
  }
  return false;
}

template <class T, bool TakesMixed = false>
constexpr bool explain_arrivals() {
  if constexpr (law<T>) {
    static_assert(renewal_arrivals<T>,
                  "ruin: this is a law, where an arrival process belongs; pass ruin::renewal_process(wait_law) or "
                  "ruin::poisson_process({.rate = ...})");
  } else if constexpr (mixed_arrivals<T>) {
    static_assert(TakesMixed, "ruin: a mixed_poisson_process goes in ruin::renewal_model");
  } else {
    static_assert(renewal_arrivals<T>,
                  "ruin: the arrivals must be ruin::poisson_process({.rate = ...}), ruin::renewal_process(wait_law) or "
                  "a type whose `waits() const` gives a law; a markov_modulated_process goes in ruin::cox_model");
  }
  return false;
}

template <class T>
constexpr bool explain_claim_dependence() {
  static_assert(claim_dependence<T>, "ruin: a renewal model takes a copula as ruin::negatively_dependent(copula)");
  return false;
}

template <class T>
constexpr bool explain_time_dependence() {
  static_assert(time_dependence<T>,
                "ruin: main and delayed claims take a copula with an edge_density, which ruin::gaussian lacks; use "
                "ruin::fgm, ruin::ali_mikhail_haq, ruin::frank or a ruin::time_weight");
  return false;
}

template <class Count, class Claims>
constexpr bool explain_compound() {
  if constexpr (!count_law<Count>) {
    static_assert(count_law<Count>, "ruin: compound takes a count first, such as ruin::poisson_count({.mean = 40})");
  } else if constexpr (law<Claims>) {
    static_assert(law_in_double<Claims>, "ruin: compound works in double; build it from a double law");
  }
  return explain_law<std::conditional_t<count_law<Count>, Claims, exponential<>>>();
}

template <class T>
constexpr bool explain_parameters() {
  static_assert(!number<T>, "ruin: parameters go by name, in braces, as in ruin::lomax({.shape = 1.5, .scale = 0.5})");
  return false;
}

/// Takes a guide out of the running, once its arguments have been explained.
template <bool False, class StandIn = exponential<>>
using never = std::enable_if_t<False, StandIn>;

/// Takes anything, by the worst conversion there is.
struct any_argument {
  template <class... T>
  any_argument(const T&... /*ignored*/) {}
};

template <bool InOrder>
auto explain_question() {
  static_assert(InOrder,
                "ruin: the arguments are (model, capital or target, horizon, method), as in "
                "ruin::probability(model, 300.0, ruin::within(10.0), ruin::simulation{}); a bare number is no horizon, "
                "and ruin::curve takes a range of capitals");
  return refused{};
}

}  // namespace detail

// clang-format off
template <bool InOrder = false>
auto probability(detail::any_argument, detail::any_argument, detail::any_argument = {}, detail::any_argument = {}) {
  return detail::explain_question<InOrder>();
}

template <bool InOrder = false>
auto curve(detail::any_argument, detail::any_argument, detail::any_argument = {}, detail::any_argument = {}) {
  return std::vector{detail::explain_question<InOrder>()};
}

template <bool InOrder = false>
auto required_capital(detail::any_argument, detail::any_argument, detail::any_argument = {},
                      detail::any_argument = {}) {
  return detail::explain_question<InOrder>();
}

template <bool InOrder = false>
auto expected_shortfall(detail::any_argument, detail::any_argument, detail::any_argument = {},
                        detail::any_argument = {}) {
  return detail::explain_question<InOrder>();
}

template <class Count, class Claims>
compound(Count, Claims) -> compound<detail::never<detail::explain_compound<Count, Claims>()>>;

template <class Claims, class Arrivals, class... Dependence>
renewal_model(Claims, Arrivals, book_terms<>, Dependence...)
    -> renewal_model<detail::never<detail::explain_law<Claims>() || detail::explain_arrivals<Arrivals, true>() ||
                                   (detail::explain_claim_dependence<Dependence>() || ...)>, poisson_process<>>;

template <class Claims, class Arrivals>
cox_model(Claims, Arrivals, cox_terms<>) -> cox_model<detail::never<detail::explain_law<Claims>()>>;

template <class Claims, class... Link>
line(Claims, line_terms<>, Link...) -> line<detail::never<detail::explain_law<Claims>()>>;

template <class Main, class Delayed, class Arrivals>
delayed_claim_model(Main, Delayed, Arrivals, book_terms<>)
    -> delayed_claim_model<Main, Delayed, detail::never<detail::explain_arrivals<Arrivals>(), Arrivals>>;

template <class Claims, class Count, class Delay, class... Dependence>
delayed_claims(Claims, Count, Delay, Dependence...)
    -> delayed_claims<detail::never<detail::explain_law<Claims>() || detail::explain_law<Delay>() ||
                                    (detail::explain_time_dependence<Dependence>() || ...)>, Count, exponential<>>;

// These two can be called with one argument, and a copy is no mistake.
template <class Claims, class... Dependence>
main_claims(Claims, Dependence...)
    -> main_claims<detail::never<
           detail::explain_law<std::conditional_t<detail::main_claims_type<Claims>, exponential<>, Claims>>() ||
           (detail::explain_time_dependence<Dependence>() || ...)>>;

template <class Wait>
renewal_process(Wait)
    -> renewal_process<detail::never<
           detail::explain_law<std::conditional_t<renewal_arrivals<Wait>, exponential<>, Wait>>()>>;

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a template.
#define RUIN_DETAIL_TAKES_NAMES(type)   \
  template <class First, class... Rest> \
  type(First, Rest...) -> type<detail::never<detail::explain_parameters<First>(), double>>
// NOLINTEND(bugprone-macro-parentheses)
RUIN_DETAIL_TAKES_NAMES(benktander1);
RUIN_DETAIL_TAKES_NAMES(benktander2);
RUIN_DETAIL_TAKES_NAMES(burr);
RUIN_DETAIL_TAKES_NAMES(deterministic);
RUIN_DETAIL_TAKES_NAMES(erlang);
RUIN_DETAIL_TAKES_NAMES(exponential);
RUIN_DETAIL_TAKES_NAMES(frechet);
RUIN_DETAIL_TAKES_NAMES(gamma);
RUIN_DETAIL_TAKES_NAMES(generalized_pareto);
RUIN_DETAIL_TAKES_NAMES(heavy_weibull);
RUIN_DETAIL_TAKES_NAMES(inverse_gamma);
RUIN_DETAIL_TAKES_NAMES(log_gamma);
RUIN_DETAIL_TAKES_NAMES(log_logistic);
RUIN_DETAIL_TAKES_NAMES(log_periodic_pareto);
RUIN_DETAIL_TAKES_NAMES(lognormal);
RUIN_DETAIL_TAKES_NAMES(lomax);
RUIN_DETAIL_TAKES_NAMES(pareto);
RUIN_DETAIL_TAKES_NAMES(staircase_pareto);
RUIN_DETAIL_TAKES_NAMES(student_t);
RUIN_DETAIL_TAKES_NAMES(uniform);
RUIN_DETAIL_TAKES_NAMES(weibull);
RUIN_DETAIL_TAKES_NAMES(poisson_count);
RUIN_DETAIL_TAKES_NAMES(geometric_count);
RUIN_DETAIL_TAKES_NAMES(binomial_count);
RUIN_DETAIL_TAKES_NAMES(negative_binomial_count);
RUIN_DETAIL_TAKES_NAMES(poisson_process);
#undef RUIN_DETAIL_TAKES_NAMES
// clang-format on

}  // namespace ruin
