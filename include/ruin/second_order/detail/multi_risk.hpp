// The multi-risk model: Hua and Yang's term for line s and period i, with the shifts of period_shifts.hpp, is
//
//   E S_s((u - a) / D_i - b + premium_s).
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/asymptotics/hua_yang.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/period_shifts.hpp>
#include <ruin/second_order/detail/trimmed_factor.hpp>
#include <ruin/solver/detail/routes/step_routes.hpp>
#include <string>
#include <vector>

namespace ruin::detail {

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
    period_means means{moment(1), 1, 1, loss, worst_losses(model, until, count)};
    std::vector<std::vector<period_shift>> shifts;
    model.for_each_line([&](const auto& each) {
      const double own = each.claims().tail_index();
      const bool weighty = own < index + 1 && moment(own + 1) < (ever_horizon<Horizon> ? 1 : infinity());
      means.moment = moment(weighty ? own : index), means.next_moment = moment((weighty ? own : index) + 1);
      shifts.push_back(means.shifts(loss - (each.claims().mean() - each.premium()), each.premium()));
    });

    const discount_walk<double> walk = count < 2
                                           ? discount_walk<double>(deterministic({.value = 1.0}), count)
                                           : discount_walk<double>(trimmed_factor(model.discount(), index), count);
    const double blur = is_bounded_factor(model.discount()) ? 0 : 4 * trimmed_factor::lost;
    return [&model, until, walk, shifts, blur, ratio = moment(index)](double capital) {
      return sum_lines(model, until, shifted_name, [&](const auto& each, std::size_t number) {
        // With no more capital than the book loses on average, endlessly many claims ruin.
        if (ever_horizon<Horizon> && capital <= shifts[number].back().off_capital)
          return std::vector<estimate<double>>{{infinity(), 0}};
        std::vector<estimate<double>> terms;
        for (const period_shift& run : shifts[number]) append_terms(terms, walk, run, each, capital, blur);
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
      // The first-order terms fall as one moment's powers, and their corrections as the other's.
      constexpr double negligible = 1e-11, small = 1e-4, most_left = 0.01, most_longer = 1.5;
      require(below_one(moment), "be below 1 on the horizon ever");
      const double count = std::log(negligible) / std::log(law_moment(model.discount(), index).value);
      require(std::pow(moment.value, most_longer * count) < most_left, "be further below 1 on the horizon ever");
      return 8 + static_cast<std::int64_t>(
                     std::min(std::clamp(std::log(small) / std::log(moment.value), count, most_longer * count), 1e9));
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

  /// `blur` is the relative error that each period's factor adds.
  template <law Claims>
  static void append_terms(std::vector<estimate<double>>& terms, const discount_walk<double>& walk,
                           const period_shift& run, const line<Claims>& each, double capital, double blur) {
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
