// Each model's `plan_paths(model, horizon)`. It erases the model's types and calls an entry point, and no more, since
// every file compiles it again for each model and horizon. The plan refers to the model.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/asymptotics/detail/cox_claims.hpp>
#include <ruin/asymptotics/detail/delayed_claims.hpp>
#include <ruin/asymptotics/detail/renewal_claims.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/scaled.hpp>
#include <ruin/models/cox_model.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <type_traits>
#include <utility>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/simulation/detail/plans/cox.hpp>
#include <ruin/simulation/detail/plans/delayed.hpp>
#include <ruin/simulation/detail/plans/ladder_heights.hpp>
#include <ruin/simulation/detail/plans/multi_risk.hpp>
#include <ruin/simulation/detail/plans/renewal.hpp>
#endif

namespace ruin::detail {

/// Compiled engines hold one version of each plan, which meets every need.
consteval plan_needs as_compiled([[maybe_unused]] plan_needs by_type) {
#if defined(RUIN_DETAIL_COMPILED)
  return every_need;
#else
  return by_type;
#endif
}

template <class Law>
concept surely_vectorised = has_vector_tail<Law> && has_vector_sampler<Law> && !known_at_run_time<Law>;

/// Of the types that a model's members return.
template <class... Laws>
inline constexpr bool may_need_tables = !(surely_vectorised<std::remove_cvref_t<Laws>> && ...);

template <continuous_horizon Horizon>
horizon_terms terms_of(const Horizon& until) {
  return {end_time<double>(until), most_claims(until), at_horizon<Horizon>};
}

/// The measure, which `make` builds, is not built until the control variate asks for it.
template <std::invocable Make>
discount_moments moments_of_measure(Make make) {
  using measure = const std::invoke_result_t<Make>;
  return [make, made = std::shared_ptr<measure>()](double power) mutable {
    if (!made) made = std::make_shared<measure>(make());
    return made->moment(power);
  };
}

template <renewal_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  constexpr plan_needs needs =
      as_compiled({.tables = may_need_tables<decltype(model.claims()), decltype(model.waits())>,
                   .counted = first_claims_horizon<Horizon>,
                   .copulas = !independent_claims<Model>,
                   .retimed = model_traits<Model>::retimed});
  if constexpr (ever_horizon<Horizon>) {
    if (model.interest() == 0) {
      if (model_traits<Model>::ruin_is_certain(model)) return {.known_probability = 1};
      if constexpr (compound_poisson<Model>) {
        return plan_ladder_heights<needs>(model.claims(), model.premium() * model.waits().mean());
      }
      reject_endless_paths();
    }
  }
  renewal_terms terms{model.claims(),   model.waits(),   model.premium(),
                      model.interest(), terms_of(until), any_copula_of(model.dependence())};
  if constexpr (model_traits<Model>::retimed) terms.clock.emplace(model.arrivals(), terms.until.end);
  return plan_renewals<needs>(std::move(terms),
                              moments_of_measure([&model, until] { return claim_measure(model, until); }));
}

/// Poisson arrivals at the mean rate, with a factor on it for each path.
template <mixed_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  const double rate = model.arrivals().rates().mean();
  if (end_time<double>(until) == 0) return {.known_probability = 0};
  check(is_finite(rate), "simulation", "the mean rate", rate, "be finite: use ruin::solver");
  const auto factors = scaled(model.arrivals().rates(), 1 / rate);
  constexpr plan_needs needs = as_compiled({.tables = may_need_tables<decltype(model.claims()), decltype(factors)>,
                                            .copulas = !independent_claims<Model>,
                                            .mixed = true});
  return plan_renewals<needs>({.claims = model.claims(),
                               .waits = exponential({.rate = rate}),
                               .premium = model.premium(),
                               .interest = model.interest(),
                               .until = terms_of(until),
                               .pairs = any_copula_of(model.dependence()),
                               .rate_factors = any_law<>(factors)},
                              moments_of_measure([&model, until] { return claim_measure(model, until); }));
}

template <cox_type Model, continuous_horizon Horizon>
path_plan plan_paths(const Model& model, const Horizon& until) {
  constexpr plan_needs needs =
      as_compiled({.tables = may_need_tables<decltype(model.claims())>, .counted = first_claims_horizon<Horizon>});
  modulated_terms terms{model.claims(), book_of(model), model.interest(), terms_of(until)};
  if constexpr (ever_horizon<Horizon>) {
    const modulated_book<double>& book = terms.book;
    if (model.interest() == 0 && largest_of(book.intensities) > 0) {
      if (model_traits<Model>::ruin_is_certain(model)) return {.known_probability = 1};
      for (std::size_t i = 1; i < book.states(); ++i) {
        if (book.intensities[i] != book.intensities[0] || book.premiums[i] != book.premiums[0]) reject_endless_paths();
      }
      return plan_ladder_heights<needs>(terms.claims, book.premiums[0] / book.intensities[0]);
    }
  }
  if constexpr (timed_horizon<Horizon>) {
    return plan_chain<needs>(std::move(terms),
                             moments_of_measure([&model, until] { return claim_measure(model, until); }));
  } else {
    return plan_chain<needs>(std::move(terms),
                             [&model, until](double power) { return discount_moment(model, until, power); });
  }
}

template <delayed_model_type Model, continuous_horizon Horizon>
requires(!first_claims_horizon<Horizon>) path_plan plan_paths(const Model& model, const Horizon& until) {
  const auto& main = model.main();
  const auto& delayed = model.delayed();
  constexpr plan_needs needs =
      as_compiled({.tables = may_need_tables<decltype(main.claims()), decltype(delayed.claims()),
                                             decltype(model.waits()), decltype(delayed.delay())>,
                   .copulas = copula<delayed_dependence<Model>>});
  return plan_delayed_claims<needs>(
      {.main = {main.claims(), any_copula_of(main.dependence())},
       .delayed = {delayed.claims(), any_copula_of(delayed.dependence())},
       .waits = model.waits(),
       .delays = delayed.delay(),
       .mean_count = delayed.count().mean(),
       .premium = model.premium(),
       .interest = model.interest(),
       .until = terms_of(until)},
      [&](std::int64_t k) { return delayed.count().survival(k); },
      moments_of_measure([&model, until] { return main_measure(model, until); }),
      moments_of_measure([&model, until] { return delayed_measure(model, until); }));
}

template <law Factor, line_group... Lines, discrete_horizon Horizon>
path_plan plan_paths(const multi_risk_model<Factor, Lines...>& model, [[maybe_unused]] const Horizon& until) {
  constexpr plan_needs needs =
      as_compiled({.tables = may_need_tables<completed_t<Factor>, typename line_group_traits<Lines>::claim_law...>});
  discrete_terms terms{model.discount(), infinity()};
  if constexpr (periods_horizon<Horizon>) terms.periods = static_cast<double>(until.count());
  model.for_each_line([&](const auto& each) { terms.lines.push_back({each.claims(), each.premium(), each.link()}); });
  return plan_periods<needs>(std::move(terms));
}

}  // namespace ruin::detail
