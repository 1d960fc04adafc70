// The multi-risk model: Hua and Yang's term for line s and period i, with the shifts of period_shifts.hpp, is
//
//   E S_s((u - a) / D_i - b + premium_s).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/arrivals/detail/walk/discount_walk.hpp>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/asymptotics/detail/line_sums.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/period_shifts.hpp>
#include <ruin/second_order/detail/shifts.hpp>
#include <ruin/second_order/detail/trimmed_factor.hpp>
#include <ruin/solver/detail/problem/period_terms.hpp>
#include <vector>

namespace ruin::detail {

/// How many periods are summed one by one on the horizon `ever`, before a geometric series takes over. The first-order
/// terms fall as the powers of `moment`, and their corrections as those of `next`. More periods cost time, and fewer
/// leave more to the series, all of which counts as error.
inline std::int64_t periods_that_count(double moment, const factor_moment<double>& next) {
  constexpr double negligible = 1e-11, small = 1e-4, most_left = 0.01, most_longer = 1.5;
  const double count = std::log(negligible) / std::log(moment);
  next.require(std::pow(next.value, most_longer * count) < most_left, "be further below 1 on the horizon ever");
  const double wanted = std::clamp(std::log(small) / std::log(next.value), count, most_longer * count);
  return 8 + static_cast<std::int64_t>(std::min(wanted, 1e9));
}

/// For a large claim in each of `count` periods: E M of those that are left.
template <discrete_horizon Horizon>
std::vector<estimate<double>> worst_losses(const line_book& book, [[maybe_unused]] const Horizon& until,
                                           std::int64_t count) {
  if constexpr (ever_horizon<Horizon>) {
    return std::vector(static_cast<std::size_t>(count),
                       steps::solve_period_means(period_terms_of(book.model, until)).back());
  } else {
    if (count == 0) return {};
    std::vector<estimate<double>> means = steps::solve_period_means(period_terms_of(book.model, periods(count - 1)));
    std::ranges::reverse(means);
    means.emplace_back();
    return means;
  }
}

/// Appends a line's terms for one run of periods. `blur` is the relative error that each period's factor adds.
template <on_demand = void>
void append_terms(std::vector<estimate<double>>& terms, const discount_walk<double>& walk, const period_shift& run,
                  const line<any_law<>>& each, double capital, double blur) {
  const double left = capital - run.off_capital, premium = each.premium() - run.off_claim;
  std::vector<estimate<double>> found(run.last, {each.claims().survival(left / run.discount + premium), 0});
  // With no capital left the term would rise with the growth, which the walk does not take.
  if (left > 0) {
    const grown_tail tail(each.claims(), left, premium);
    found = walk.expectations(tail, tail.kinks(0), run.first, run.last);
  }
  const double doubt = effect_of_doubt(each.claims(), left + premium * run.discount, run.error);
  for (std::size_t i = run.first; i < run.last; ++i) {
    terms.push_back({found[i].value, found[i].error + (doubt + blur * static_cast<double>(i)) * found[i].value});
  }
}

/// The terms past the last period, as a geometric series. In the end they fall by `ratio`, or faster.
inline estimate<double> rest_of_series(const std::vector<estimate<double>>& terms, double ratio) {
  const double last = terms.back().value, fall = last / terms[terms.size() - 2].value;
  const double rest = last * ratio / (1 - ratio);
  if (!(fall > ratio)) return {rest, rest};
  return {rest, std::max(rest, last * std::min(1 / std::abs(1 - fall), static_cast<double>(terms.size())))};
}

/// The shifts of each line. `least` has the factor's moments at the least index, and a line takes those unless its
/// own index is within 1 of that and has the moments too.
template <discrete_horizon Horizon>
std::vector<std::vector<period_shift>> shifts_by_line(const line_book& book, const period_means& least) {
  const double index = std::ranges::min(book.indices);
  std::vector<std::vector<period_shift>> shifts;
  book.model.for_each_line([&](const line<any_law<>>& each) {
    period_means means = least;
    const double own = book.indices[shifts.size()];
    if (least.worst.size() > 1 && own > index && own < index + 1) {
      const double next = law_moment(book.model.discount(), own + 1).value;
      if (next < (ever_horizon<Horizon> ? 1 : infinity())) {
        means.moment = law_moment(book.model.discount(), own).value;
        means.next_moment = next;
      }
    }
    shifts.push_back(means.shifts(least.loss - (each.claims().mean() - each.premium()), each.premium()));
  });
  return shifts;
}

template <discrete_horizon Horizon>
std::function<multi_risk_result<>(double)> shift_by_period(const line_book& book, const Horizon& until) {
  const any_law<>& factor = book.model.discount();
  double loss = 0;
  book.model.for_each_line([&](const line<any_law<>>& each) {
    check(each.link().parameter() == 0, "second_order", "a line's fgm link", each.link().parameter(),
          "be 0, since a large claim changes the mean of its neighbours: use ruin::asymptotic or ruin::simulation");
    loss += checked_mean(each.claims()) - each.premium();
  });
  const double index = std::ranges::min(book.indices);
  const factor_moment<double> next = summable_moment(
      "second_order", factor, index + 1, until,
      ", or the returns rather than the claims set the correction: use ruin::asymptotic or ruin::solver");
  const double ratio = law_moment(factor, index).value;
  std::int64_t count = 0;
  if constexpr (ever_horizon<Horizon>) {
    count = periods_that_count(ratio, next);
  } else {
    count = until.count();
  }
  // The first period is not discounted, so by itself it needs no moment of the factor.
  const bool discounts = count > 1;
  period_means means = discounts ? period_means{law_moment(factor, 1.0).value, ratio, next.value} : period_means{};
  means.loss = loss;
  means.worst = worst_losses(book, until, count);
  const any_law<> cut = discounts ? any_law<>(trimmed_factor(factor, index, ratio)) : deterministic({.value = 1.0});
  const double blur = is_bounded_factor(factor) ? 0 : 4 * trimmed_factor::lost;
  return [model = book.model, until, shifts = shifts_by_line<Horizon>(book, means),
          walk = discount_walk<double>(cut, count), blur, ratio](double capital) {
    return sum_lines(model, until, shifted_name, [&](const line<any_law<>>& each, std::size_t number) {
      // With no more capital than the book loses on average, endlessly many claims ruin.
      if (ever_horizon<Horizon> && capital <= shifts[number].back().off_capital) {
        return std::vector<estimate<double>>{{infinity(), 0}};
      }
      std::vector<estimate<double>> terms;
      for (const period_shift& run : shifts[number]) append_terms(terms, walk, run, each, capital, blur);
      if (ever_horizon<Horizon>) terms.push_back(rest_of_series(terms, ratio));
      return terms;
    });
  };
}

}  // namespace ruin::detail
