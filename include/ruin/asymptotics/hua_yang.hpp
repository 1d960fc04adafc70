// Hua and Yang, Theorem 2.1. For lines s with consistently varying claims, and D_i the discount of period i:
//
//   psi(u, n) ~ sum over s and i <= n of E S_s(u / D_i + premium_s)
//
// Under regular variation with index alpha_s, each term is also S_s(u + premium_s) (E factor^alpha_s)^(i - 1).
#pragma once

#include <cstddef>
#include <functional>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/detail/factor_moment.hpp>
#include <ruin/detail/measures/single_jump.hpp>
#include <ruin/detail/walk/random_walk.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <vector>

namespace ruin {
namespace formula {
struct hua_yang {};
struct hua_yang_regular {};
}  // namespace formula

/// `terms` are by line, `period_terms` by period. Each adds up to the value.
template <real Real = double>
struct multi_risk_result : asymptotic_result<Real, std::vector<Real>> {
  std::vector<Real> period_terms{};

  [[nodiscard]] Real line_share(std::size_t line) const { return share("line_share", "line", this->terms, line); }
  [[nodiscard]] Real period_share(std::size_t period) const {
    return share("period_share", "period", period_terms, period);
  }

 private:
  Real share(std::string_view who, std::string_view name, const std::vector<Real>& parts, std::size_t i) const {
    detail::check(i < parts.size(), who, name, i, "be below " + detail::text(parts.size()));
    return this->value > 0 ? Real(parts[i] / this->value) : Real(0);
  }
};

namespace detail {

/// Adds up `by_period(line, its number)`, the terms of one line.
template <multi_risk_type Model, std::move_constructible Terms>
auto sum_lines(const Model& model, const periods& until, std::string_view name, Terms by_period) {
  using value = typename Model::value_type;
  multi_risk_result<value> result{{.theorem = name}, std::vector<value>(static_cast<std::size_t>(until.count()))};
  model.for_each_line([&](const auto& each) {
    const std::vector<estimate<value>> terms = by_period(each, result.terms.size());
    value& total = result.terms.emplace_back(0);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      total += terms[i].value;
      result.period_terms[i] += terms[i].value;
      result.quadrature_error += terms[i].error + 16 * epsilon<value>() * terms[i].value;
    }
    result.value += total;
  });
  return result;
}

inline void check_periods(const periods& until) {
  check(until.count() <= 1'000'000, "asymptotic", "the number of periods", until.count(), "be at most 1e6");
}

template <>
struct theorem<formula::hua_yang> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("formula::hua_yang is for multi_risk_model; use ruin::asymptotic", multi_risk_type<Model>)
    RUIN_DETAIL_REQUIRES("the multi-risk formula needs consistently varying claims in every line; use ruin::simulation",
                         lines_have_tail<Model, tail::consistently_varying>)
    return true;
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, const periods& until) {
    using value = typename Model::value_type;
    check_periods(until);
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
    return true;
  }

  template <multi_risk_type Model>
  static auto prepare(const Model& model, const periods& until) {
    using value = typename Model::value_type;
    check_periods(until);
    std::vector<estimate<value>> moments;
    model.for_each_line(
        [&](const auto& each) { moments.push_back(factor_moment(model.discount(), each.claims().tail_index())); });
    return [&model, until, moments](const value& capital) {
      return sum_lines(model, until, "Hua-Yang, regular variation", [&](const auto& each, std::size_t number) {
        std::vector<estimate<value>> terms(static_cast<std::size_t>(until.count()));
        const estimate<value>& step = moments[number];
        estimate<value> term{each.claims().survival(capital + each.premium()), 0};
        for (estimate<value>& slot : terms) {
          slot = term;
          term = {term.value * step.value, term.error * step.value + term.value * step.error};
        }
        return terms;
      });
    };
  }
};

template <multi_risk_type Model>
struct default_theorem<Model> {
  using type = formula::hua_yang;
};

}  // namespace detail
}  // namespace ruin
