// The multi-risk model. Let l_s be a line's mean loss net of its premium, l their sum, and M_k the worst loss of k
// periods. Beside a large claim of line s in period i stand the earlier periods, the other lines, and the worst of the
// periods that are left. Such a claim is likelier after poor returns, in proportion to D_i^alpha_s. Under that weight
// each earlier factor has the mean rho = E factor^(alpha_s + 1) / E factor^alpha_s, so with d = rho^(i - 1),
//
//   w = l (1 + rho + ... + rho^(i - 2)) + d (l - l_s + E factor E M_(n - i)).
//
// Hua and Yang's term E S_s(u / D_i + premium_s) is multiplied by what w does at that discount:
//
//   S_s((u - w) / d + premium_s) / S_s(u / d + premium_s).
//
// With a constant factor, that is just the term at u - w.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/asymptotics/hua_yang.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/solver/detail/steps/step_routes.hpp>
#include <string>
#include <vector>

namespace ruin::detail {

/// The random walk of discounts takes bounded steps. So a factor with no bound is cut off where nothing is left of its
/// law, or of its moment.
class trimmed_factor {
 public:
  using tail_class = tail::unclassified;

  /// The part that is lost, of a period's moment.
  static constexpr double lost = 1e-13;

  template <complete_in_double Law>
  trimmed_factor(const Law& factor, double power) : factor_(factor), ends_(factor.support()) {
    if (ends_.lower == 0) ends_.lower = factor.quantile(lost), below_ = factor.cdf(ends_.lower);
    if (is_finite(ends_.upper)) return;
    const double log_moment = std::log(law_moment(factor, power).value);
    for (double hazard = 32; !is_finite(ends_.upper); hazard *= 1.1) {
      const double x = factor.inverse_hazard(hazard);
      check(x < 1e280, "second_order", "the discount factor's far quantile", x, "be below 1e280: use ruin::solver");
      if (power * std::log(x) - hazard < log_moment + std::log(lost / 16)) ends_.upper = x;
    }
  }

  [[nodiscard]] bounds<double> support() const { return ends_; }
  [[nodiscard]] double survival(double x) const {
    return std::min((factor_.survival(x) - above()) / (1 - below_ - above()), 1.0);
  }
  [[nodiscard]] double cdf(double x) const { return std::min((factor_.cdf(x) - below_) / (1 - below_ - above()), 1.0); }

  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points = factor_.breakpoints();
    std::erase_if(points, [this](double x) { return x < ends_.lower || x > ends_.upper; });
    return points;
  }

 private:
  [[nodiscard]] double above() const { return factor_.survival(ends_.upper); }

  any_law<> factor_;
  bounds<double> ends_;
  double below_ = 0;
};

/// What is known of a large claim in one period before the capital is. Amounts are in that period's money.
struct period_shift {
  double growth = 1;  ///< 1 / d.
  estimate<double> shift{};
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
    const std::vector<estimate<double>> worst = worst_losses(model, until, count);
    std::vector<std::vector<period_shift>> shifts;
    model.for_each_line([&](const auto& each) { shifts.push_back(shifts_of(model, each, loss, worst)); });

    const discount_walk<double> walk = count < 2
                                           ? discount_walk<double>(deterministic({.value = 1.0}), count)
                                           : discount_walk<double>(trimmed_factor(model.discount(), index), count);
    const double blur = is_bounded_factor(model.discount()) ? 0 : 4 * trimmed_factor::lost;
    return [&model, until, walk, shifts, blur](double capital) {
      return sum_lines(model, until, shifted_name, [&](const auto& each, std::size_t number) {
        std::vector<estimate<double>> terms = line_terms_by_period(walk, each, capital);
        for (std::size_t i = 0; i < terms.size(); ++i) {
          terms[i].error += blur * static_cast<double>(i) * terms[i].value;
          apply(terms[i], shifts[number][i], each, capital);
        }
        if constexpr (ever_horizon<Horizon>) terms.push_back(rest_of_series(terms));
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
      constexpr double negligible = 1e-12;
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

  /// A line that has no such moment is lighter than another by more than a power, and needs no shift.
  template <law Claims>
  static std::vector<period_shift> shifts_of(const Model& model, const line<Claims>& each, double loss,
                                             const std::vector<estimate<double>>& worst) {
    const double index = each.claims().tail_index(), others = loss - (each.claims().mean() - each.premium());
    const double rho = law_moment(model.discount(), index + 1).value / law_moment(model.discount(), index).value;
    const double factor = worst.size() > 1 ? model.discount().mean() : 0;
    std::vector<period_shift> shifts(worst.size());
    double growth = 1, earlier = 0;
    for (std::size_t i = 0; i < shifts.size() && growth > 1e-200 && growth < 1e200; ++i) {
      shifts[i] = {growth, {earlier + others + factor * worst[i].value, factor * worst[i].error}};
      growth /= rho, earlier = (earlier + loss) / rho;
    }
    return shifts;
  }

  template <law Claims>
  static void apply(estimate<double>& term, const period_shift& by, const line<Claims>& each, double capital) {
    if (term.value == 0) return;
    const double plain = capital * by.growth + each.premium(), shifted = plain - by.shift.value;
    const double ratio = std::exp(each.claims().log_survival(shifted) - each.claims().log_survival(plain));
    if (!is_finite(ratio)) return;
    term = {ratio * term.value,
            ratio * (term.error + term.value * effect_of_doubt(each.claims(), shifted, by.shift.error))};
  }

  /// Past the last period, as a geometric series. With too little capital the terms do not fall, and it has no sum.
  static estimate<double> rest_of_series(const std::vector<estimate<double>>& terms) {
    const double last = terms.back().value, ratio = last / terms[terms.size() - 2].value;
    if (last <= 1e-15 * terms[0].value) return {0, last};
    const double rest = ratio < 1 - 1e-9 ? last * ratio / (1 - ratio) : infinity();
    return {rest, is_finite(rest) ? rest : 0};
  }
};

}  // namespace ruin::detail
