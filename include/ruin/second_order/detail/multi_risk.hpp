// The multi-risk model. Let l_s be a line's mean loss net of its premium, l their sum, M_k the worst loss of k periods,
// and m(p) = E factor^p. Beside a large claim of line s in period i stand the earlier periods, the other lines, and the
// worst of the periods that are left. If each earlier factor has the mean rho, then with d = rho^(i - 1) that is
//
//   w_i(rho) = l (1 + rho + ... + rho^(i - 2)) + d (l - l_s + m(1) E M_(n - i)).
//
// A large claim is likelier after poor returns, in proportion to D_i^alpha, so the right rho is m(alpha + 1) /
// m(alpha). But in late periods that mean comes from rare paths, and says nothing of the usual one. To second order
// only the average over the periods counts, with the weights m(alpha)^(i - 1). So each period takes w_i(m(1)), and all
// of them share the average of what that lacks. Hua and Yang's term E S_s(u / D_i + premium_s) is then multiplied by
//
//   S_s((u - w) / d + premium_s) / S_s(u / d + premium_s),   d = m(1)^(i - 1).
//
// With a constant factor, that is just the term at u - w. alpha is the least index: what it does to a lighter line's
// shift is of a higher order.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/asymptotics/hua_yang.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/trimmed_factor.hpp>
#include <ruin/solver/detail/steps/step_routes.hpp>
#include <string>
#include <vector>

namespace ruin::detail {

struct period_shift {
  double discount;  ///< d.
  estimate<double> shift;
};

/// What the shifts of all lines are made from.
struct period_means {
  double mean, moment, next_moment;     ///< m(1), m(alpha) and m(alpha + 1).
  double loss;                          ///< l.
  std::vector<estimate<double>> worst;  ///< For a large claim in each period: E M of those that are left.
  bool endless;

  /// For a line beside which the others lose so much.
  [[nodiscard]] std::vector<period_shift> shifts(double others) const {
    constexpr double least_discount = 1e-200;
    std::vector<period_shift> made;
    double discount = 1, earlier = 0;
    // E D_i^alpha, E D_i^(alpha + 1), and E D_i^alpha (D_1 + ... + D_(i - 1)).
    double weight = 1, next_weight = 1, weighted_earlier = 0;
    double weights = 0, plain = 0;
    estimate<double> tilted;
    for (const estimate<double>& left : worst) {
      const estimate<double> rest{others + mean * left.value, mean * left.error};
      made.push_back({discount, {loss * earlier + discount * rest.value, discount * rest.error}});
      weights += weight, plain += weight * made.back().shift.value;
      tilted.value += loss * weighted_earlier + next_weight * rest.value, tilted.error += next_weight * rest.error;
      earlier += discount, discount = std::max(discount * mean, least_discount);
      weighted_earlier = moment * (weighted_earlier + next_weight), weight *= moment, next_weight *= next_moment;
    }
    if (endless) {
      tilted = {(loss * moment / (1 - moment) + others + mean * worst[0].value) / (1 - next_moment),
                mean * worst[0].error / (1 - next_moment)};
    }
    for (period_shift& each : made) {
      each.shift = {each.shift.value + (tilted.value - plain) / weights, each.shift.error + tilted.error / weights};
      check(is_finite(each.shift.value), "second_order", "the number of periods", worst.size(),
            "be smaller for these returns, or the shift overflows");
    }
    return made;
  }
};

template <multi_risk_type Model>
struct correction<Model> {
  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "second_order needs regularly varying claims in every line, whose index says how poor the returns are before a "
        "large claim; use ruin::asymptotic, ruin::solver or ruin::simulation",
        lines_have_tail<Model, tail::regularly_varying>)
    RUIN_DETAIL_REQUIRES(
        "here second_order takes its shift from the solver, which works in double; use ruin::asymptotic",
        std::same_as<typename Model::value_type, double>)
    return covers_smooth<lines_are_smooth<Model>, Explain>();
  }

  template <discrete_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    double loss = 0;
    model.for_each_line([&](const auto& each) {
      check(each.link().parameter() == 0, "second_order", "a line's fgm link", each.link().parameter(),
            "be 0, since a large claim changes the mean of its neighbours: use ruin::asymptotic or ruin::simulation");
      loss += checked_mean(each.claims()) - each.premium();
    });
    const double index = least_tail_index(model);
    const std::int64_t count = periods_that_count(model, until, index);
    const auto moment = [&](double power) { return count < 2 ? 1 : law_moment(model.discount(), power).value; };
    const period_means means{
        moment(1), moment(index), moment(index + 1), loss, worst_losses(model, until, count), ever_horizon<Horizon>};
    std::vector<std::vector<period_shift>> shifts;
    model.for_each_line(
        [&](const auto& each) { shifts.push_back(means.shifts(loss - (each.claims().mean() - each.premium()))); });

    const discount_walk<double> walk = count < 2
                                           ? discount_walk<double>(deterministic({.value = 1.0}), count)
                                           : discount_walk<double>(trimmed_factor(model.discount(), index), count);
    const double blur = is_bounded_factor(model.discount()) ? 0 : 4 * trimmed_factor::lost;
    return [&model, until, walk, shifts, blur, ratio = means.moment](double capital) {
      return sum_lines(model, until, shifted_name, [&](const auto& each, std::size_t number) {
        // With no more capital than the book loses on average, endlessly many claims ruin.
        if (ever_horizon<Horizon> && capital <= shifts[number].back().shift.value)
          return std::vector<estimate<double>>{{infinity(), 0}};
        std::vector<estimate<double>> terms = line_terms_by_period(walk, each, capital);
        for (std::size_t i = 0; i < terms.size(); ++i) {
          terms[i].error += blur * static_cast<double>(i) * terms[i].value;
          apply(terms[i], shifts[number][i], each, capital);
        }
        if constexpr (ever_horizon<Horizon>) terms.push_back(rest_of_series(terms, ratio));
        return terms;
      });
    };
  }

 private:
  /// Also checks that the shift is finite.
  template <discrete_horizon Horizon>
  static std::int64_t periods_that_count(const Model& model, [[maybe_unused]] const Horizon& until, double index) {
    const estimate<double> moment = law_moment(model.discount(), index + 1);
    const auto require = [&](bool holds, const std::string& rule) {
      check(holds, "second_order", "E factor^" + text(index + 1), moment.value,
            rule + ", or the returns rather than the claims set the correction: use ruin::asymptotic or ruin::solver");
    };
    if constexpr (ever_horizon<Horizon>) {
      constexpr double negligible = 1e-11;
      require(below_one(moment), "be below 1 on the horizon ever");
      return 8 + static_cast<std::int64_t>(
                     std::min(std::log(negligible) / std::log(law_moment(model.discount(), index).value), 1e9));
    } else {
      require(is_finite(moment.value) || until.count() < 2, "be finite, and a higher moment too");
      return until.count();
    }
  }

  /// For a large claim in each period: E M of those that are left.
  static std::vector<estimate<double>> worst_losses(const Model& model, const periods& /*until*/, std::int64_t count) {
    if (count == 0) return {};
    std::vector<estimate<double>> means = steps::solve_period_means(period_terms_of(model, periods(count - 1)));
    std::ranges::reverse(means);
    means.emplace_back();
    return means;
  }

  static std::vector<estimate<double>> worst_losses(const Model& model, ever_t until, std::int64_t count) {
    return std::vector(static_cast<std::size_t>(count),
                       steps::solve_period_means(period_terms_of(model, until)).back());
  }

  /// A term stays a probability.
  template <law Claims>
  static void apply(estimate<double>& term, const period_shift& by, const line<Claims>& each, double capital) {
    const double plain = capital / by.discount + each.premium(),
                 shifted = (capital - by.shift.value) / by.discount + each.premium();
    const double log_ratio = each.claims().log_survival(shifted) - each.claims().log_survival(plain);
    if (term.value == 0 || !is_finite(log_ratio)) return;
    const double value = std::exp(std::min(std::log(term.value) + log_ratio, 0.0));
    term = {value, value * (std::min(term.error / term.value, 1.0) + 1024 * epsilon() +
                            effect_of_doubt(each.claims(), shifted, by.shift.error / by.discount))};
  }

  /// Past the last period, as a geometric series. In the end the terms fall by `ratio`, or faster.
  static estimate<double> rest_of_series(const std::vector<estimate<double>>& terms, double ratio) {
    const double last = terms.back().value, fall = last / terms[terms.size() - 2].value,
                 rest = last * ratio / (1 - ratio);
    return {rest, fall > ratio
                      ? std::max(rest, last * std::min(1 / std::abs(1 - fall), static_cast<double>(terms.size())))
                      : rest};
  }
};

}  // namespace ruin::detail
