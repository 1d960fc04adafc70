// How the losses were observed: from their thresholds on, and up to their limits.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ruin/core/detail/checks.hpp>
#include <ruin/fit/detail/losses.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ruin {
namespace detail {

inline constexpr double default_significance = 0.01;

}  // namespace detail

template <real Real = double>
struct fit_options {
  /// The reporting threshold. Losses below it are left out, and the likelihood allows for their absence.
  Real threshold = 0;
  /// The policy limit. Of a loss at or above it, the likelihood uses only that it reached the limit.
  Real limit = detail::infinity<Real>();
  /// One limit for each loss, in the order of the losses; infinity where there is none.
  std::vector<Real> limits = {};
  /// How often exponential losses may pass for heavy-tailed. 1 turns the test off.
  double significance = detail::default_significance;
  /// One threshold for each loss, in the order of the losses; 0 where there is none. Last, so that initialisers that
  /// give the other members by position keep their meaning.
  std::vector<Real> thresholds = {};
};

/// As `fit_options`, but one threshold must be given, and the losses strictly above it make up the tail.
template <real Real = double>
struct tail_fit_options {
  Real threshold = detail::missing<Real>();
  Real limit = detail::infinity<Real>();
  std::vector<Real> limits = {};
  double significance = detail::default_significance;
};

namespace detail {

template <class Options, class Real>
concept options_of_fit = std::same_as<Options, fit_options<Real>> || std::same_as<Options, tail_fit_options<Real>>;

template <real Real>
struct observed_loss {
  Real amount;
  Real threshold;
  bool censored;
};

template <real Real>
struct observed_sample {
  /// The least of the losses' thresholds. A loss with a higher one enters late.
  Real threshold;
  std::vector<Real> left_out;
  /// Increasing, so that no sum depends on the order of the losses. Among equals the censored come last.
  std::vector<observed_loss<Real>> losses;
  std::size_t censored = 0;
  bool thresholds_differ = false;

  [[nodiscard]] std::size_t exact() const { return losses.size() - censored; }

  [[nodiscard]] std::string in_words() const {
    if (thresholds_differ) return "losses above their thresholds";
    return threshold > 0 ? "losses above the threshold " + text(threshold) : "losses";
  }
};

template <real Real, options_of_fit<Real> Options>
void check_fit_options(std::string_view who, const Options& options, std::size_t losses) {
  check_non_negative(who, "threshold", options.threshold);
  check(options.limit > options.threshold, who, "limit", options.limit,
        "be above the threshold " + text(options.threshold));
  check(options.limits.empty() || options.limits.size() == losses, who, "the number of limits", options.limits.size(),
        "be the number of losses, " + text(losses));
  for (std::size_t i = 0; i < options.limits.size(); ++i) {
    if (!(options.limits[i] > 0)) reject(who, "the limit at index " + text(i), options.limits[i], "be positive");
  }
  check(options.significance > 0 && options.significance <= 1, who, "significance", options.significance,
        "be above 0 and at most 1");
}

/// The threshold of each loss: the higher of its own and the common one.
template <real Real>
std::vector<Real> thresholds_of(std::string_view who, const fit_options<Real>& options, std::size_t losses) {
  check(options.thresholds.empty() || options.thresholds.size() == losses, who, "the number of thresholds",
        options.thresholds.size(), "be the number of losses, " + text(losses));
  std::vector<Real> all(losses, options.threshold);
  for (std::size_t i = 0; i < options.thresholds.size(); ++i) {
    const Real& own = options.thresholds[i];
    if (!(own >= 0 && is_finite(own))) check_non_negative(who, "the threshold at index " + text(i), own);
    all[i] = std::max(all[i], own);
  }
  return all;
}

template <real Real>
std::vector<Real> thresholds_of(std::string_view /*who*/, const tail_fit_options<Real>& options, std::size_t losses) {
  return std::vector<Real>(losses, options.threshold);
}

template <loss_sample Losses, options_of_fit<loss_of<Losses>> Options>
observed_sample<loss_of<Losses>> observe(std::string_view who, Losses&& losses, const Options& options) {
  using value_type = loss_of<Losses>;
  constexpr bool keeps_threshold = std::same_as<Options, fit_options<value_type>>;
  const std::vector<value_type> all = checked_losses(who, losses);
  check_fit_options<value_type>(who, options, all.size());
  const std::vector<value_type> thresholds = thresholds_of(who, options, all.size());
  observed_sample<value_type> sample{.threshold = options.threshold, .left_out = {}, .losses = {}};
  sample.losses.reserve(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    const value_type& limit = options.limits.empty() ? options.limit : std::min(options.limit, options.limits[i]);
    const observed_loss<value_type> loss{std::min(all[i], limit), thresholds[i], all[i] >= limit};
    if (loss.amount > loss.threshold || (keeps_threshold && loss.amount == loss.threshold)) {
      sample.losses.push_back(loss);
      if (loss.censored) ++sample.censored;
    } else {
      sample.left_out.push_back(loss.amount);
    }
  }
  std::sort(sample.losses.begin(), sample.losses.end(), [](const auto& a, const auto& b) {
    if (a.amount != b.amount) return a.amount < b.amount;
    return a.censored != b.censored ? b.censored : a.threshold < b.threshold;
  });
  if (!sample.losses.empty()) {
    const auto [least, greatest] = std::ranges::minmax(sample.losses, {}, &observed_loss<value_type>::threshold);
    sample.threshold = least.threshold;
    sample.thresholds_differ = least.threshold < greatest.threshold;
  } else if (!thresholds.empty()) {
    sample.threshold = std::ranges::min(thresholds);
  }
  return sample;
}

/// Refuses a sample that no family can be fitted to.
template <real Real>
void check_sample(std::string_view who, const observed_sample<Real>& sample) {
  const std::string name = (sample.censored > 0 ? "uncensored " : "") + sample.in_words();
  check(sample.exact() >= fewest_losses, who, "the number of " + name, sample.exact(),
        "be at least " + text(fewest_losses));
  const auto is_exact = [](const observed_loss<Real>& loss) { return !loss.censored; };
  const Real least = std::find_if(sample.losses.begin(), sample.losses.end(), is_exact)->amount;
  const Real greatest = std::find_if(sample.losses.rbegin(), sample.losses.rend(), is_exact)->amount;
  check(least < greatest, who, "each of the " + name, least, "not be constant");
  const auto is_clear = [](const observed_loss<Real>& loss) { return !loss.censored && loss.amount > loss.threshold; };
  check(std::ranges::any_of(sample.losses, is_clear), who,
        "the number of uncensored losses that exceed their thresholds", 0, "be at least 1");
  check(sample.losses.front().amount > 0, who, "the least loss", sample.losses.front().amount,
        "be positive: leave out the zeros, or give a threshold");
}

}  // namespace detail
}  // namespace ruin
