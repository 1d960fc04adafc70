#pragma once

#include <cmath>
#include <cstddef>
#include <ruin/core/checks.hpp>
#include <ruin/fit/excess_likelihood.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/generalized_pareto.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

template <real Real>
std::string tail_in_words(const split_sample<Real>& sample) {
  return "losses above the threshold " + text(sample.threshold);
}

template <real Real>
void check_tail(std::string_view who, const split_sample<Real>& sample) {
  constexpr std::size_t fewest = 10;
  const std::vector<Real>& tail = sample.tail;
  check(tail.size() >= fewest, who, "the number of " + tail_in_words(sample), tail.size(),
        "be at least " + text(fewest));
  const Real least = tail.front() - sample.threshold;
  const Real greatest = tail.back() - sample.threshold;
  check(least < greatest, who, "each of the " + tail_in_words(sample), tail.front(), "not be constant");
  // Keeps the search for the maximum inside the range of a double.
  check(least / greatest >= 1e-290, who, "the least excess over the greatest", Real(least / greatest),
        "be at least 1e-290");
}

template <real Real>
fitted<generalized_pareto<Real>> fit_tail(std::string_view who, const split_sample<Real>& sample) {
  using std::log;
  check_tail(who, sample);
  const Real unit = sample.tail.back() - sample.threshold;
  std::vector<Real> excesses = sample.tail;
  for (Real& y : excesses) y = (y - sample.threshold) / unit;

  const excess_likelihood<Real> likelihood(std::move(excesses));
  const auto best = likelihood.maximum();
  if (!best) {
    throw std::domain_error(std::string(who) + ": the fitted shape is 0 or less, but must be positive: the " +
                            tail_in_words(sample) + " look light-tailed");
  }
  const auto errors = likelihood.standard_errors(*best);
  if (!is_finite(errors.shape) || !is_finite(errors.scale)) {
    fail_to_converge(who, "the shape", best->shape, infinity<Real>());
  }
  return {.law = generalized_pareto<Real>(
              {.shape = best->shape, .scale = best->scale * unit, .location = sample.threshold}),
          .standard_errors = {.shape = errors.shape, .scale = errors.scale * unit, .location = 0},
          .log_likelihood = likelihood.log_likelihood(*best) - static_cast<Real>(sample.tail.size()) * log(unit),
          .observations = sample.tail.size()};
}

}  // namespace detail

/// The maximum-likelihood law of a loss given that it is above the threshold, which is the law's location.
/// Needs ten such losses, and refuses them if they look light-tailed.
template <loss_sample Losses>
fitted<generalized_pareto<detail::loss_of<Losses>>> fit_generalized_pareto(
    Losses&& losses, const tail_fit_options<detail::loss_of<Losses>>& options) {
  constexpr std::string_view who = "fit_generalized_pareto";
  return detail::fit_tail(who, detail::split_at(who, losses, options.threshold));
}

}  // namespace ruin
