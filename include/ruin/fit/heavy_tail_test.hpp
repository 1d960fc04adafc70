// A heavy-tailed law is an answer only if the losses speak against an exponential tail: one-sided likelihood ratios.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/fit/detail/excess_likelihood.hpp>
#include <ruin/fit/detail/late_entry.hpp>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/sample.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ruin {

/// The losses do not show the heavy tail that the law asked for has.
class light_tail_error : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

namespace detail {

/// Where a few losses enter far below the rest, a test rests on those few and leans to the heavy side: to second order,
/// the signed root of its likelihood ratio has the mean -skewness / (3 sqrt(n)). That is the skewness of the log hazard
/// under the heavy tail, whose worst case is the logarithm of the excess. With one threshold the lean is to the safe
/// side.
template <real Real>
double late_entry_bias(const observations<Real>& excesses) {
  if (std::ranges::none_of(excesses.points, &observation<Real>::is_entry)) return 0;
  std::vector<double> logs;
  for (const observation<Real>& y : excesses.points) {
    if (!y.censored) logs.push_back(std::log(static_cast<double>(y.value)));
  }
  const double mean = std::accumulate(logs.begin(), logs.end(), 0.0) / static_cast<double>(logs.size());
  double squares = 0;
  double cubes = 0;
  for (const double value : logs) {
    const double gap = value - mean;
    squares += gap * gap;
    cubes += gap * gap * gap;
  }
  return cubes < 0 ? -cubes / (3 * squares * std::sqrt(squares)) : 0;
}

/// How often exponential losses would gain this much log-likelihood from one more parameter, on the heavy side.
template <real Real>
double p_value_of_gain(const Real& gain, double bias) {
  return gain > 0 ? std::erfc(std::sqrt(static_cast<double>(gain)) - bias / std::numbers::sqrt2) / 2 : 1;
}

template <real Real>
void check_heavy(std::string_view who, const observed_sample<Real>& sample, double p_value, double significance) {
  if (p_value <= significance) return;
  const std::string start = std::string(who) + ": the " + sample.in_words() + " look light-tailed";
  if (p_value >= 1) throw light_tail_error(start + ": no heavy tail fits them better than an exponential one");
  const double digits = std::pow(10.0, 1 - std::floor(std::log10(p_value)));
  throw light_tail_error(start + ", or are too few to show a heavy tail: the p-value against an exponential tail is " +
                         text(std::ceil(p_value * digits) / digits) + ", but must be at most the significance, " +
                         text(significance));
}

template <real Real>
struct tail_evidence {
  /// The best generalized Pareto law of the excesses, in units of the largest.
  typename excess_likelihood<Real>::point best;
  double p_value;
};

/// From the losses strictly above the origin and their own thresholds.
template <real Real>
tail_evidence<Real> evidence_above(std::string_view who, const observed_sample<Real>& sample, const Real& origin) {
  const excess_sample<Real> excesses = excesses_over(sample, origin, ties::left_out);
  if (excesses.exact == 0) return {.best = {}, .p_value = 1};
  const Real least = excesses.data.points.front().value;
  // Keeps the search for the maximum inside the range of a double.
  check(least >= 1e-290, who, "the least excess over the greatest", least, "be at least 1e-290");
  const excess_likelihood<Real> likelihood(excesses.data);
  const auto best = likelihood.maximum();
  const Real gain = best.log_likelihood - likelihood.exponential().log_likelihood;
  return {best, p_value_of_gain(gain, late_entry_bias(excesses.data))};
}

/// The uncensored loss that has one in `parts` of them above it; empty if those are too few to fit.
template <real Real>
std::optional<Real> upper_part(const observed_sample<Real>& sample, std::size_t parts) {
  std::size_t rank = 0;
  Real tenth_largest = 0;
  for (auto loss = sample.losses.rbegin(); loss != sample.losses.rend(); ++loss) {
    if (loss->censored) continue;
    if (++rank == fewest_losses) tenth_largest = loss->amount;
    if (rank > sample.exact() / parts) return loss->amount < tenth_largest ? std::optional(loss->amount) : std::nullopt;
  }
  return std::nullopt;
}

/// Many small losses, as of a gamma law with a shape below 1, can pass for a heavy tail. This refuses the fitted law if
/// the upper tenth shows no heavy tail of its own and is far likelier under an exponential one.
template <law Law, real Real>
void check_largest_agree(std::string_view who, const observed_sample<Real>& sample, const Law& claims,
                         double significance) {
  using std::log;
  // A right law falls this far behind in about one sample in a thousand, or fewer.
  constexpr int decisive_gain = 5;
  const std::optional<Real> origin = upper_part(sample, 10);
  if (significance == 1 || !origin || evidence_above(who, sample, *origin).p_value <= significance) return;
  const excess_sample<Real> excesses = excesses_over(sample, *origin, ties::left_out);
  Real gain = excess_likelihood<Real>(excesses.data).exponential().log_likelihood + excesses.log_jacobian;
  const Real entry = claims.log_survival(*origin);
  const std::vector<observation<Real>> points = points_from(sample, *origin, ties::left_out);
  for (auto x = points.rbegin(); x != points.rend(); ++x) {
    gain -= x->weight * ((x->censored ? claims.log_survival(x->value) : Real(log(claims.pdf(x->value)))) - entry);
  }
  if (gain > decisive_gain && is_finite(gain)) {
    throw light_tail_error(std::string(who) + ": the losses above " + text(*origin) +
                           " look light-tailed: an exponential tail fits them far better than the fitted law");
  }
}

/// For families with a hump, which hides the tail in a test of all the losses: tests the upper tenth and the upper half
/// too, and multiplies the least p-value by the number of tests.
template <real Real>
void check_some_heavy_tail(std::string_view who, const observed_sample<Real>& sample, double significance) {
  if (significance == 1) return;
  std::vector<Real> origins;
  for (const std::size_t parts : {10U, 2U}) {
    if (const std::optional<Real> origin = upper_part(sample, parts)) origins.push_back(*origin);
  }
  origins.push_back(sample.threshold);
  double p_value = 1;
  for (const Real& origin : origins) {
    const double own = evidence_above(who, sample, origin).p_value;
    if (own < 1) p_value = std::min({p_value, own * static_cast<double>(origins.size()), 0.99});
    if (p_value <= significance) return;
  }
  check_heavy(who, sample, p_value, significance);
}

}  // namespace detail
}  // namespace ruin
