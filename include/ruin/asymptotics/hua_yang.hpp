// Hua and Yang, Theorem 2.1. For lines s with consistently varying claims, and D_i the discount of period i, whose
// factors are bounded away from 0 and infinity:
//
//   psi(u, n) ~ sum over s and i <= n of E S_s(u / D_i + premium_s)
//
// Under regular variation with index alpha_s, each term is also S_s(u + premium_s) (E factor^alpha_s)^(i - 1).
#pragma once

#include <cstddef>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/arrivals/detail/walk/discount_walk.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/asymptotics/detail/line_sums.hpp>
#include <ruin/asymptotics/tang_tsitsiashvili.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <string_view>
#include <type_traits>

namespace ruin {
namespace formula {
struct hua_yang {};
struct hua_yang_regular {};
}  // namespace formula

namespace detail {

template <multi_risk_type Model>
void check_hua_yang_factor(const Model& model) {
  check_bounded_factor("hua_yang", model.discount(), "be positive: use ruin::asymptotic",
                       "be finite: use ruin::asymptotic");
}

template <>
struct theorem<formula::hua_yang> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::hua_yang is for multi_risk_model; use ruin::asymptotic", multi_risk_type<Model>)
    RUIN_DETAIL_REQUIRES("formula::hua_yang is for the horizon periods(n); use ruin::asymptotic",
                         periods_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("the multi-risk formula needs consistently varying claims in every line; use ruin::simulation",
                         lines_have_tail<Model, tail::consistently_varying>)
    return true;
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, const periods& until) {
    using value = typename Model::value_type;
    check_periods(until);
    check_hua_yang_factor(model);
    return [&model, until, walk = discount_walk<value>(model.discount(), until.count())](const value& capital) {
      return sum_lines(model, until, "Hua-Yang", [&](const auto& each, std::size_t /*number*/) {
        const grown_tail tail(each.claims(), capital, each.premium());
        return walk.expectations(tail, tail.kinks(0));
      });
    };
  }
};

template <>
struct theorem<formula::hua_yang_regular> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "hua_yang_regular needs a multi_risk_model with regularly varying claims; use ruin::asymptotic",
        lines_have_tail<Model, tail::regularly_varying>)
    RUIN_DETAIL_REQUIRES("hua_yang_regular is for the horizon periods(n); use formula::tang_tsitsiashvili",
                         periods_horizon<Horizon>)
    return true;
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, const periods& until) {
    check_hua_yang_factor(model);
    return powers_of_factor(model, until, "Hua-Yang, regular variation");
  }
};

/// Hua and Yang where they hold, since they take more tails and are closer at working capitals.
struct by_discount_factor {};

template <>
struct theorem<by_discount_factor> {
  using bounded = theorem<formula::hua_yang>;
  using risky = theorem<formula::tang_tsitsiashvili>;

  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return std::conditional_t<ever_horizon<Horizon>, risky, bounded>::template covers<Model, Horizon, Explain>();
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, ever_t until) {
    return risky::prepare(model, until);
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, const periods& until) {
    if constexpr (lines_have_tail<Model, tail::regularly_varying>) {
      return either_formula(
          is_bounded_factor(model.discount()), [&] { return bounded::prepare(model, until); },
          [&] { return risky::prepare(model, until); });
    } else {
      constexpr std::string_view rule =
          "be positive and finite unless every line varies regularly: use ruin::solver or ruin::simulation";
      check_bounded_factor("asymptotic", model.discount(), rule, rule);
      return bounded::prepare(model, until);
    }
  }
};

template <multi_risk_type Model>
struct default_theorem<Model> {
  using type = by_discount_factor;
};

}  // namespace detail
}  // namespace ruin
