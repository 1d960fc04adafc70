// Liu and Fu, Theorem 2.1 and Corollary 2.1. Main claims S_1 and M delayed claims S_2 an accident, both
// subexponential; waits G with renewal function m, delays H, K = G * H; weights h and phi bounded away from 0.
// Substituting z = s + u makes the paper's double integral (5) a single one:
//
//   psi(u, T) ~ int_0^T S_1(u e^{rz}) [(1 + dm) * (h G)](dz)  +  E M int_0^T S_2(u e^{rz}) [(1 + dm) * (phi K)](dz)
//
// That is case (i), for tails of the same order. Case (ii), for lighter delayed claims, keeps only the first term.
//
// With r > 0 and extended regular variation T may be infinite (Li 2023, for claims that are independent of their
// times).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/delayed_claims.hpp>
#include <ruin/asymptotics/detail/single_jump_formula.hpp>
#include <ruin/asymptotics/detail/tail_order.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <stdexcept>
#include <string_view>

namespace ruin {
namespace formula {
struct liu_fu {};
/// Case (ii). At working capitals the term that it drops can be the larger one.
struct liu_fu_main_only {};
/// Corollary 2.1: the theorem for a fixed number of delayed claims.
struct liu_fu_fixed_count {};
}  // namespace formula

namespace detail {

template <time_dependence Dependence>
void check_weight_bounded(const Dependence& dependence) {
  if constexpr (copula<Dependence>) {
    check(std::min(dependence.edge_density(0), dependence.edge_density(1)) > 0, "asymptotic", "the copula's parameter",
          dependence.parameter(), "keep the weight away from 0, as the theorem needs: use ruin::simulation");
  }
}

template <delayed_model_type Model, continuous_horizon Horizon>
void check_delayed_terms(const Model& model, const Horizon& /*until*/) {
  check_weight_bounded(model.main().dependence());
  check_weight_bounded(model.delayed().dependence());
  check(timed_horizon<Horizon> || model.interest() > 0, "asymptotic", "interest", model.interest(),
        "be positive on the horizon ever when claims are delayed: use ruin::within(T)");
}

template <delayed_model_type Model, timed_horizon Horizon>
Horizon measured_span(const Model& /*model*/, const Horizon& until) {
  return until;
}

/// Where `ever` ends. `relevant_time` would serve every capital, but these measures cost in proportion to their length,
/// and one for waits on a lattice may then have too many kinks. So they serve capitals down to e^-20 of a claim in
/// full. For a smaller one the value is too low, and its error says by how much.
template <delayed_model_type Model>
auto measured_span(const Model& model, ever_t /*until*/) {
  using value = typename Model::value_type;
  constexpr double headroom = 20, depth = 32;
  const value index = std::min(deep_index(model.main().claims()), deep_index(model.delayed().claims()));
  return within<value>(fading_time<value>(model.interest(), index, headroom, depth));
}

template <delayed_model_type Model>
tail_order delayed_tail_order(const Model& model) {
  return model.delayed().count().mean() == 0 ? tail_order::lighter
                                             : compare_tails(model.main().claims(), model.delayed().claims());
}

/// One stream's term of the formula.
template <class Term>
concept stream_term = requires(const Term& term, const typename Term::value_type& capital) {
  { term.integral(capital) } -> std::same_as<estimate<typename Term::value_type>>;
};

template <stream_term Main, stream_term Delayed>
struct main_and_delayed {
  using value = typename Main::value_type;

  Main main;
  Delayed delayed;  ///< For one of an accident's delayed claims.
  value count;      ///< E M.
  std::string_view name;

  asymptotic_result<value, std::array<value, 2>> operator()(const value& capital) const {
    const estimate<value> first = main.integral(capital);
    const estimate<value> each = count > 0 ? delayed.integral(capital) : estimate<value>{};
    return {
        first.value + count * each.value, first.error + count * each.error, {first.value, count * each.value}, name};
  }
};

template <stream_term Main, stream_term Delayed>
main_and_delayed(Main, Delayed, typename Main::value_type, std::string_view) -> main_and_delayed<Main, Delayed>;

template <class Model>
concept fixed_delayed_count = std::same_as<typename Model::delayed_type::count_type,
                                           fixed_count<typename Model::delayed_type::count_type::value_type>>;

template <>
struct theorem<formula::liu_fu> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("the formulas of Liu and Fu are for delayed_claim_model; use ruin::asymptotic",
                         delayed_model_type<Model>)
    RUIN_DETAIL_REQUIRES("the delayed-claims formula takes ruin::within(T), ruin::at(T) or ruin::ever",
                         !first_claims_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES(
        "the delayed-claims formula needs subexponential main and delayed claims; use ruin::simulation",
        subexponential<typename Model::main_type::claim_law> && subexponential<typename Model::delayed_type::claim_law>)
    RUIN_DETAIL_REQUIRES(
        "on the horizon ever the delayed-claims formula needs extended regular variation of main and delayed claims; "
        "use ruin::within(T) or ruin::simulation",
        !ever_horizon<Horizon> || (extended_regularly_varying<typename Model::main_type::claim_law> &&
                                   extended_regularly_varying<typename Model::delayed_type::claim_law>))
    return true;
  }

  template <delayed_model_type Model, continuous_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    check_delayed_terms(model, until);
    const auto span = measured_span(model, until);
    return main_and_delayed{single_jumps<Horizon>(model.main().claims(), main_measure(model, span)),
                            single_jumps<Horizon>(model.delayed().claims(), delayed_measure(model, span)),
                            typename Model::value_type(model.delayed().count().mean()), name_for(model, until)};
  }

 private:
  template <delayed_model_type Model>
  static std::string_view name_for(const Model& /*model*/, ever_t /*until*/) {
    return untimed_sizes<Model> ? "Li, ultimate"
                                : "Li, ultimate, outside the theorem as proved: with Liu and Fu's weights";
  }

  template <delayed_model_type Model, timed_horizon Horizon>
  static std::string_view name_for(const Model& model, const Horizon& /*until*/) {
    constexpr bool fixed = fixed_delayed_count<Model>;
    switch (delayed_tail_order(model)) {
      case tail_order::same:
        return fixed ? "Liu-Fu, Corollary 2.1 (i)" : "Liu-Fu, Theorem 2.1 (i)";
      case tail_order::lighter:
        return fixed ? "Liu-Fu, Corollary 2.1 (ii), with the delayed term kept"
                     : "Liu-Fu, Theorem 2.1 (ii), with the delayed term kept";
      default:
        return "Liu-Fu's sum, outside the theorem as proved: the delayed claims are heavier than the main ones";
    }
  }
};

template <>
struct theorem<formula::liu_fu_main_only> : theorem<formula::liu_fu> {
  template <delayed_model_type Model, continuous_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    check_delayed_terms(model, until);
    if (delayed_tail_order(model) != tail_order::lighter) {
      throw std::domain_error(
          "liu_fu_main_only: the delayed claims' tail is as heavy as the main claims', but must be lighter: use "
          "ruin::asymptotic");
    }
    return single_jumps<Horizon>(model.main().claims(), main_measure(model, measured_span(model, until)),
                                 timed_horizon<Horizon> ? "Liu-Fu, Theorem 2.1 (ii)" : "Li, ultimate, the main term");
  }
};

template <>
struct theorem<formula::liu_fu_fixed_count> : theorem<formula::liu_fu> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("liu_fu_fixed_count needs delayed claims with a fixed_count; use ruin::asymptotic",
                         fixed_delayed_count<Model>)
    return theorem<formula::liu_fu>::covers<Model, Horizon, Explain>();
  }
};

template <delayed_model_type Model>
struct default_theorem<Model> {
  using type = formula::liu_fu;
};

}  // namespace detail
}  // namespace ruin
