// Whether losses grow with their year, by Spearman's rank correlation, which needs no moment of their law.
#include <algorithm>
#include <cmath>

#include "model/bisection.hpp"
#include "model/checks/checks.hpp"
#include "model/yearly_counts.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

struct aged_loss {
  double log_amount;
  double year;  ///< From the mean year.
};

/// The dated losses, evenly thinned if they are very many.
std::vector<aged_loss> aged_losses(const book& record) {
  constexpr std::size_t enough = 30'000;
  std::vector<aged_loss> losses;
  double sum = 0;
  for (std::size_t i = 0; i < record.losses.size(); i += 1 + record.losses.size() / enough) {
    if (std::isnan(record.times[i])) continue;
    losses.push_back({std::log(record.losses[i].amount), std::floor(record.times[i])});
    sum += losses.back().year;
  }
  for (aged_loss& each : losses) each.year -= sum / static_cast<double>(losses.size());
  return losses;
}

/// The correlation of rank and year once a force of inflation is taken out, times the root of n - 1. Without a trend it
/// is standard normal. Equal amounts share their mean rank.
double trend_score(std::vector<aged_loss> losses, double force) {
  for (aged_loss& each : losses) each.log_amount -= force * each.year;
  std::ranges::sort(losses, {}, &aged_loss::log_amount);
  const auto last = static_cast<double>(losses.size() - 1);
  double product = 0, ranks = 0, years = 0;
  for (std::size_t begin = 0, end = 0; begin < losses.size(); begin = end) {
    while (end < losses.size() && losses[end].log_amount == losses[begin].log_amount) ++end;
    const double rank = (static_cast<double>(begin + end - 1) - last) / 2;
    for (std::size_t i = begin; i < end; ++i)
      product += rank * losses[i].year, ranks += rank * rank, years += losses[i].year * losses[i].year;
  }
  return ranks * years > 0 ? product * std::sqrt(last / (ranks * years)) : 0;
}

/// The force of inflation that leaves no correlation.
double force_in(const std::vector<aged_loss>& losses) {
  const auto [low, high] = bisect([&](double force) { return -trend_score(losses, force); }, {-2, 2}, 1e-5);
  return (low + high) / 2;
}

}  // namespace

check check_size_trend(const scenario& subject) {
  // A trend that moves the mean loss less is of no account, however sure it is.
  constexpr double least_effect = 0.02;
  if (!subject.record->exposure) return untested(subject.record->no_exposure);
  const std::vector<aged_loss> losses = aged_losses(*subject.record);
  const double mean_age = losses.empty() ? 0 : std::ranges::max(losses, {}, &aged_loss::year).year;
  if (mean_age < 1e-9) return untested("it needs losses of 2 different years");
  const std::string after = subject.asked.inflation != 0 ? " after --inflation" : "";
  const bool beyond_chance = std::erfc(std::abs(trend_score(losses, 0)) / std::sqrt(2.0)) < test_level;
  const double force = beyond_chance ? force_in(losses) : 0;
  if (std::abs(force) * mean_age < least_effect) return passed("the size of the losses shows no trend" + after);
  const double inflation = std::round(1e4 * ((1 + subject.asked.inflation) * std::exp(force) - 1)) / 1e4;
  return failed("the losses " + std::string(force > 0 ? "grow" : "shrink") + " by " +
                    percent(rounded(std::abs(std::expm1(force)), 2)) + " a year" +
                    (after.empty() ? ", but the model takes old ones at their face value" : " even" + after),
                {"--inflation", plain(inflation)});
}

}  // namespace ruin_capital
