// Whether the yearly counts are those of one fixed Poisson rate.
#include <algorithm>
#include <cmath>

#include "model/checks/checks.hpp"
#include "model/yearly_counts.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

check too_few_years(const scenario& subject, int needed) {
  return untested(subject.record->exposure ? "it needs " + std::to_string(needed) + " whole years"
                                           : subject.record->no_exposure);
}

// Growth seldom keeps its pace, so the trend's next value is held to a year's growth from the last three counts.
double coming_rate(const count_fit& fit) {
  const std::span<const double> all = fit.counts;
  const auto [least, most] = std::ranges::minmax(all.last(std::min<std::size_t>(all.size(), 3)));
  const double noise = 2 * std::sqrt(most + 1);
  return rounded(std::clamp(fit.trend.back(), least - noise, most + noise) * fit.growth, 3);
}

}  // namespace

check check_count_trend(const scenario& subject) {
  if (subject.years.size() < 2) return too_few_years(subject, 2);
  const count_fit& fit = subject.counts.value();
  if (!fit.trending) return passed("the yearly counts show no trend beyond chance");
  const std::string seen = "the count " + std::string(fit.growth > 1 ? "grows" : "falls") + " by " +
                           percent(rounded(std::abs(fit.growth - 1), 2)) + " a year, from " +
                           plain(fit.counts.front()) + " in the first year to " + plain(fit.counts.back()) +
                           " in the last, which points to " + plain(coming_rate(fit)) + " in the next";
  if (subject.asked.rate) return passed(seen + "; --rate gives " + plain(*subject.asked.rate));
  return failed(seen + ", but the model expects " + rough(subject.model.rate), {"--rate", plain(coming_rate(fit))});
}

check check_count_variation(const scenario& subject) {
  // Leap days and weekdays make as much.
  constexpr double least_variation = 0.01;
  if (subject.years.size() < 3) return too_few_years(subject, 3);
  const count_fit& fit = subject.counts.value();
  const double allowed = subject.model.rate_variation;
  if (subject.asked.fit_rate_variation) return passed("the rate varies as the yearly counts do");
  const std::string model = allowed > 0 ? "a rate that varies by " + plain(allowed) : "a fixed rate";
  if (fit.chance_of_scatter(allowed) >= test_level || fit.variation() <= allowed + least_variation) {
    return passed("the yearly counts are no more uneven than " + model + " allows");
  }
  const auto [least, most] = std::ranges::minmax(fit.counts);
  return failed("the yearly counts run from " + plain(least) + " to " + plain(most) + ", too unevenly for " + model +
                    " even apart from a trend: their rate has a coefficient of variation of " +
                    significant(fit.variation(), 2),
                {"--rate-variation", "fit"});
}

}  // namespace ruin_capital
