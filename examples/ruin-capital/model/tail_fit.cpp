#include "model/tail_fit.hpp"

#include <algorithm>
#include <cmath>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/threshold.hpp>
#include <stdexcept>

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

std::vector<double> amounts_of(std::span<const loss> losses) {
  std::vector<double> amounts(losses.size());
  std::ranges::transform(losses, amounts.begin(), &loss::amount);
  return amounts;
}

tail_fit fit_at_level(std::span<const loss> losses, double threshold, double significance) {
  const std::span<const loss> tail = losses_above(losses, threshold);
  std::vector<double> limits;
  if (std::ranges::any_of(tail, &loss::censored)) {
    for (const loss& each : tail) limits.push_back(each.censored ? each.amount : HUGE_VAL);
  }
  const auto fit = ruin::fit_generalized_pareto(
      amounts_of(tail), {.threshold = threshold, .limits = limits, .significance = significance});
  return {.threshold = threshold,
          .threshold_is_default = false,
          .exceedances = fit.observations,
          .censored = fit.censored,
          .shape = fit.law.parameters().shape,
          .shape_standard_error = fit.standard_errors.shape,
          .scale = fit.law.parameters().scale,
          .scale_standard_error = fit.standard_errors.scale,
          .log_likelihood = fit.log_likelihood,
          .aic = fit.aic,
          .tail_anderson_darling = fit.tail_anderson_darling};
}

double choose_threshold(std::span<const loss> losses, std::vector<std::string>& notices) {
  const std::optional<double> by_rule = threshold_by_rule(losses);
  const double threshold = workable_threshold(losses, by_rule.value_or(HUGE_VAL));
  const std::string chosen = "the threshold " + plain(threshold) + ", with " +
                             std::to_string(losses_above(losses, threshold).size()) + " losses above it, is ";
  notices.push_back(chosen +
                    (threshold == by_rule ? "by the rule of Loretan and Phillips"
                                          : "the highest that leaves enough different losses below their limits to "
                                            "fit, which the usual rule does not") +
                    "; try others with --threshold");
  return threshold;
}

tail_fit fit_with_remarks(std::span<const loss> losses, double threshold, std::optional<double> significance,
                          std::vector<std::string>& notices) {
  constexpr double usual_significance = 0.01;
  try {
    return fit_at_level(losses, threshold, significance.value_or(usual_significance));
  } catch (const ruin::light_tail_error& error) {
    if (significance) throw std::domain_error(cause_of(error) + "; without --significance the tail is used as fitted");
  }
  const tail_fit fit = fit_above(losses, threshold);
  notices.push_back("the losses above the threshold " +
                    std::string(fit.exponential() ? "look light-tailed, so the tail is exponential"
                                                  : "do not prove a heavy tail, but the fitted one is used") +
                    "; the interval carries that doubt, and --significance would refuse them");
  return fit;
}

}  // namespace

std::span<const loss> losses_above(std::span<const loss> losses, double threshold) {
  return {std::ranges::upper_bound(losses, threshold, {}, &loss::amount), losses.end()};
}

std::optional<double> threshold_by_rule(std::span<const loss> losses) {
  try {
    return ruin::default_threshold(amounts_of(losses));
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
}

double workable_threshold(std::span<const loss> losses, double from) {
  std::size_t exact = 0;
  double least = HUGE_VAL, greatest = 0;
  const auto enough = [&] { return exact >= fewest_in_tail && least < greatest; };
  for (auto each = losses.rbegin(); each != losses.rend(); ++each) {
    const bool steps_down = each != losses.rbegin() && each->amount < (each - 1)->amount;
    if (steps_down && each->amount <= from && enough()) return from < (each - 1)->amount ? from : each->amount;
    if (each->censored) continue;
    ++exact, least = each->amount, greatest = std::max(greatest, least);
  }
  // Just under the least loss, so that all are in the tail.
  if (enough()) return std::min(from, rounded(0.99 * losses.front().amount, 3));
  throw std::domain_error("a fit needs at least " + std::to_string(fewest_in_tail) +
                          " losses below their limits, not all equal, but the record has " + std::to_string(exact) +
                          (exact < fewest_in_tail ? "" : " equal ones") + "; check --column" +
                          (exact < losses.size() ? ", --policy-limit-column and --max-loss" : ""));
}

tail_fit fit_above(std::span<const loss> losses, double threshold) { return fit_at_level(losses, threshold, 1); }

tail_fit fit_tail(std::span<const loss> losses, std::optional<double> threshold, std::optional<double> significance,
                  std::vector<std::string>& notices) {
  const double used = threshold ? *threshold : choose_threshold(losses, notices);
  if (const double highest = workable_threshold(losses, used); highest < used) {
    const auto exact = std::ranges::count(losses_above(losses, used), false, &loss::censored);
    throw std::domain_error("the number of losses above the threshold " + plain(used) + " and below their limits is " +
                            std::to_string(exact) + ", but must be at least " + std::to_string(fewest_in_tail) +
                            ", not all equal; leave out --threshold, or lower it to " + plain(highest) + " or less");
  }
  tail_fit fit = fit_with_remarks(losses, used, significance, notices);
  fit.threshold_is_default = !threshold;
  if (fit.tail_anderson_darling > poor_fit) {
    notices.push_back("the tail fits the losses poorly (Anderson-Darling " + decimals(fit.tail_anderson_darling, 2) +
                      "), which the interval does not allow for; try a higher --threshold");
  }
  return fit;
}

}  // namespace ruin_capital
