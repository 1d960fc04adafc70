// The renewal model. With Poisson arrivals at the rate lambda, the other claims are those of an ordinary path, so on
// `at` the shift is
//
//   w = (lambda mu - c) a(T).
//
// A large claim makes a high rate likelier, so a mixed process has E rate^2 / E rate for lambda. For the other horizons
// see chain_integral.hpp and level_shift.hpp, and for other waits accident_shift.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/asymptotics/denisov_foss_korshunov.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/laws/detail/moments.hpp>
#include <ruin/second_order/detail/accidents.hpp>
#include <ruin/second_order/detail/chain_shift.hpp>
#include <ruin/second_order/detail/level_shift.hpp>
#include <stdexcept>

namespace ruin::detail {

template <surplus_model Model, bool Explain>
constexpr bool covers_one_stream() {
  RUIN_DETAIL_REQUIRES(
      "second_order needs independent claims, since a large one changes the mean of those that depend on it; use "
      "ruin::asymptotic or ruin::simulation",
      independent_claims<Model>)
  return covers_smooth<smooth_tailed<typename Model::claim_law>, Explain>();
}

template <real Real>
struct constant_shift {
  estimate<Real> shift;
  const estimate<Real>& operator()(const Real& /*capital*/) const { return shift; }
};

/// w for Poisson arrivals at this rate.
template <surplus_model Model, at_horizon Horizon>
auto poisson_shift(const Model& model, const Horizon& until, const estimate<typename Model::value_type>& rate) {
  using value = typename Model::value_type;
  const value mean = checked_mean(model.claims()), years = annuity(model.interest(), end_time<value>(until));
  const value doubt = rate.error + quadrature_tolerance<value>() * rate.value;
  return constant_shift<value>{{(rate.value * mean - model.premium()) * years, doubt * mean * years}};
}

template <renewal_type Model>
requires poisson_arrivals<typename Model::arrival_process>
struct correction<Model> {
  using value = typename Model::value_type;

  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    if constexpr (covers_chain < Horizon, !is_within<Horizon> || std::same_as<value, double>, Explain > ()) {
      return covers_one_stream<Model, Explain>();
    }
    return false;
  }

  template <at_horizon Horizon, std::invocable<value> First>
  static auto prepare(const Model& model, const Horizon& until, const First& first) {
    return shifted_formula{first, poisson_shift(model, until, {model.waits().parameters().rate, 0})};
  }

  template <real Real, std::invocable<value> First>
  static auto prepare(const Model& model, const within<Real>& until, const First& /*first*/) {
    return chain_formula(model, one_state(model), until);
  }

  template <std::invocable<value> First>
  static auto prepare(const Model& model, ever_t until, const First& /*first*/) {
    const auto twice = [](const estimate<value>& mean) { return estimate<value>{2 * mean.value, 2 * mean.error}; };
    return either_formula(
        model.interest() > 0, [&] { return chain_formula(model, one_state(model), until); },
        [&] { return level_formula(model, twice); });
  }

 private:
  static modulated_book<double> one_state(const Model& model) {
    return {{matrix<double>(1, 1), {static_cast<double>(model.waits().parameters().rate)}, {1.0}},
            {static_cast<double>(model.premium())}};
  }
};

template <renewal_type Model>
struct correction<Model> {
  using value = typename Model::value_type;

  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "second_order has no shift for arrivals with an operational_time, where a claim's neighbours are discounted by "
        "the season; use ruin::asymptotic or ruin::simulation",
        !model_traits<Model>::retimed)
    if constexpr (covers_accidents<Horizon, steady_tailed<typename Model::claim_law>, Explain>()) {
      return covers_one_stream<Model, Explain>();
    }
    return false;
  }

  template <at_horizon Horizon, std::invocable<value> First>
  static auto prepare(const Model& model, const Horizon& until, const First& first) {
    const auto mean = static_cast<double>(checked_mean(model.claims()));
    const accident_book terms{in_double(first.times.by_time()), end_time<double>(until),
                              static_cast<double>(model.interest()), static_cast<double>(model.premium()), mean};
    return shifted_formula{first, shift_by_capital(terms, large_claim::main, model.claims())};
  }
};

template <mixed_type Model>
struct correction<Model> {
  using value = typename Model::value_type;

  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "with a mixed_poisson_process second_order takes only ruin::at(T): elsewhere the shift needs a solve for each "
        "rate, which is the whole work of ruin::solver",
        at_horizon<Horizon>)
    return covers_one_stream<Model, Explain>();
  }

  template <at_horizon Horizon, std::invocable<value> First>
  static auto prepare(const Model& model, const Horizon& until, const First& first) {
    check_busy_years(model, until);
    const auto& rates = model.arrivals().rates();
    const estimate<value> square = law_moment(rates, value(2));
    return shifted_formula{first,
                           poisson_shift(model, until, {square.value / rates.mean(), square.error / rates.mean()})};
  }

 private:
  /// Ruin by a busy year must be rare beside the correction too, which is at least S(x) / x.
  template <at_horizon Horizon>
  static void check_busy_years(const Model& model, const Horizon& until) {
    using std::log;
    const auto& rates = model.arrivals().rates();
    const value total = checked_mean(model.claims()) * annuity(model.interest(), end_time<value>(until));
    const auto log_ratio = [&](double hazard, double most) -> value {
      const value x = std::min<value>(model.claims().inverse_hazard(hazard), most);
      return rates.log_survival(x / total) + log(x) - model.claims().log_survival(x);
    };
    if (is_finite(rates.support().upper) || far_tail_of(rates).pace == decay::light || total == 0) return;
    const value far = log_ratio(500, 1e290);
    if (far == -infinity<value>() || far < log_ratio(100, 1e50) - 0.05) return;
    throw std::domain_error(
        "second_order: the rate's tail is within a power of the claims', but must be lighter than that, or busy years "
        "outweigh the correction: use ruin::asymptotic or ruin::solver");
  }
};

}  // namespace ruin::detail
