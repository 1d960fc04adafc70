// The method `asymptotic`, and what makes each named theorem a method too.
#pragma once

#include <cmath>
#include <ruin/asymptotics/detail/shared_curve.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/conditions.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/models/book.hpp>
#include <span>

namespace ruin {

/// The first-order formula for large capital, by the theorem that covers the model.
struct asymptotic {};

namespace detail {

/// Specialised for each name in ruin::formula, with covers() and `prepare(model, horizon)`. That does the work which
/// capitals share, and returns the formula as a function of the capital; it may refer to the model.
template <class Name>
struct theorem;

/// Specialised for each model, with the name of its theorem as `type`.
template <class Model>
struct default_theorem;

template <>
struct theorem<asymptotic> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return theorem<typename default_theorem<Model>::type>::template covers<Model, Horizon, Explain>();
  }

  template <surplus_model Model, horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    check_horizon(model, until);  // formula_threshold starts here
    return theorem<typename default_theorem<Model>::type>::prepare(model, until);
  }
};

template <class Name>
concept theorem_name = requires {
  sizeof(theorem<Name>);
};

template <theorem_name Name>
struct engine<Name> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    return theorem<Name>::template covers<Model, Horizon, Explain>();
  }

  template <surplus_model Model, horizon Horizon>
  static auto probability(const Model& model, const typename Model::value_type& capital, const Horizon& until,
                          const Name& /*name*/) {
    return theorem<Name>::prepare(model, until)(capital);
  }

  template <surplus_model Model, horizon Horizon>
  static auto curve(const Model& model, std::span<const typename Model::value_type> capitals, const Horizon& until,
                    const Name& /*name*/) {
    return formula_curve(theorem<Name>::prepare(model, until), capitals);
  }

  template <surplus_model Model, horizon Horizon>
  static auto capital(const Model& model, const typename Model::value_type& target, const Horizon& until,
                      const Name& /*name*/) {
    return capital_by(theorem<Name>::prepare(model, until), target);
  }

  template <surplus_model Model, horizon Horizon>
  static auto shortfall(const Model& model, const typename Model::value_type& target, const Horizon& until,
                        const Name& /*name*/, bool infinite) {
    using value = typename Model::value_type;
    const auto formula = theorem<Name>::prepare(model, until);
    const auto start = formula(value(0));
    if (infinite && start.theorem != certain_ruin)
      return asymptotic_capital<value>{infinity<value>(), 0, start.theorem};
    asymptotic_capital<value> found = capital_by(formula, target);
    // Where the formula has so many digits, its error is that part of the integral; below, it is a small part of one.
    const value least = target * epsilon<value>();
    value relative = 0;
    const auto falling = [&](const value& u) -> value {
      const auto there = formula(u);
      relative = std::max<value>(relative, there.quadrature_error / std::max<value>(there.value, least));
      return there.value;
    };
    const estimate<value> area = integrate_falling<value>(falling, found.value, infinity<value>(), {});
    if (!(converged(area) || area.error <= 100 * relative * area.value)) {
      fail_to_converge("expected_shortfall", "the integral of the formula", value(found.value + area.value / target),
                       value(area.error / target));
    }
    found.value += area.value / target;
    found.quadrature_error += is_finite(area.value) ? value((area.error + relative * area.value) / target) : value(0);
    return found;
  }

 private:
  template <real Real, std::invocable<Real> Formula>
  static asymptotic_capital<Real> capital_by(const Formula& formula, const Real& target) {
    using std::log;
    using value = Real;
    const auto start = formula(value(0));
    if (start.theorem == certain_ruin) reject_certain_ruin();
    if (start.value <= target) return asymptotic_capital<value>{0, 0, start.theorem};

    const auto surplus = [&](const value& u) -> value { return log(target / formula(u).value); };
    const value capital = positive_crossing(surplus, value(1), value(16 * epsilon<value>()));
    check(is_finite(capital), "required_capital", "target", target, "be met by a capital below 1e307");
    const auto there = formula(capital);
    const value elasticity = (surplus(capital * value(1.001)) - surplus(capital)) * 1000;
    const value relative =
        there.value > 0 && elasticity > 0 ? value(there.quadrature_error / there.value / elasticity) : 0;
    return asymptotic_capital<value>{capital, capital * (relative + 16 * epsilon<value>()), there.theorem};
  }
};

}  // namespace detail
}  // namespace ruin
