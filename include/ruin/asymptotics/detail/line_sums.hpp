// How the multi-risk formulas add their terms up, by line and by period.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <string_view>
#include <utility>
#include <vector>

namespace ruin::detail {

inline void check_periods(const periods& until) {
  check(until.count() <= 1'000'000, "asymptotic", "the number of periods", until.count(), "be at most 1e6");
}

/// Adds up `by_period(line, its number)`, the terms of one line. On `ever` they may be any parts of its sum.
template <multi_risk_type Model, discrete_horizon Horizon, std::move_constructible Terms>
auto sum_lines(const Model& model, [[maybe_unused]] const Horizon& until, std::string_view name, Terms by_period) {
  using value = typename Model::value_type;
  multi_risk_result<value> result{{.theorem = name}};
  if constexpr (periods_horizon<Horizon>) result.period_terms.resize(static_cast<std::size_t>(until.count()));
  model.for_each_line([&](const auto& each) {
    const std::vector<estimate<value>> terms = by_period(each, result.terms.size());
    value& total = result.terms.emplace_back(0);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      total += terms[i].value;
      if (periods_horizon<Horizon>) result.period_terms[i] += terms[i].value;
      if (is_finite(terms[i].value)) result.quadrature_error += terms[i].error + 16 * epsilon<value>() * terms[i].value;
    }
    result.value += total;
  });
  return result;
}

/// term, term * ratio, term * ratio^2, ...
template <real Real>
std::vector<estimate<Real>> geometric_terms(const Real& first, const estimate<Real>& ratio, const periods& until) {
  std::vector<estimate<Real>> terms(static_cast<std::size_t>(until.count()));
  estimate<Real> term{first, 0};
  for (estimate<Real>& slot : terms) {
    slot = term;
    term = {term.value * ratio.value, term.error * ratio.value + term.value * ratio.error};
  }
  return terms;
}

/// Their sum, as one term.
template <real Real>
std::vector<estimate<Real>> geometric_terms(const Real& first, const estimate<Real>& ratio, ever_t /*until*/) {
  const Real sum = first / (1 - ratio.value);
  return {{sum, sum * ratio.error / (1 - ratio.value)}};
}

/// The index of the heaviest line.
template <multi_risk_type Model>
auto least_tail_index(const Model& model) {
  using value = typename Model::value_type;
  value least = infinity<value>();
  model.for_each_line([&](const auto& each) { least = std::min(least, each.claims().tail_index()); });
  return least;
}

/// The sum of S_s(u + premium_s) (E factor^alpha_s)^(i - 1). A line whose series has no sum counts in the first period
/// alone: the caller has made sure that a heavier one outweighs it.
template <multi_risk_type Model, discrete_horizon Horizon>
auto powers_of_factor(const Model& model, const Horizon& until, std::string_view name) {
  using value = typename Model::value_type;
  if constexpr (periods_horizon<Horizon>) check_periods(until);
  std::vector<estimate<value>> moments;
  model.for_each_line([&](const auto& each) {
    const estimate<value> moment = law_moment(model.discount(), each.claims().tail_index());
    const bool summable = ever_horizon<Horizon> ? below_one(moment) : is_finite(moment.value);
    moments.push_back(summable ? moment : estimate<value>{});
  });
  return [&model, until, name, moments](const value& capital) {
    return sum_lines(model, until, name, [&](const auto& each, std::size_t number) {
      return geometric_terms(each.claims().survival(capital + each.premium()), moments[number], until);
    });
  };
}

}  // namespace ruin::detail
