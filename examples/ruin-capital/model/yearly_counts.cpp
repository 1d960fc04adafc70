#include "model/yearly_counts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ruin/laws/gamma.hpp>
#include <ruin/laws/student_t.hpp>
#include <utility>

#include "model/bisection.hpp"

namespace ruin_capital {
namespace {

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Means in proportion to exp(slope * year) that add up to the counts.
std::vector<double> means_at(const std::vector<double>& counts, double slope) {
  std::vector<double> means(counts.size());
  for (std::size_t i = 0; i < means.size(); ++i) means[i] = std::exp(slope * static_cast<double>(i));
  const double scale = mean_of(counts) / mean_of(means);
  for (double& mean : means) mean *= scale;
  return means;
}

/// The sum of weight * (year - centre)^power.
double moment_in_time(const std::vector<double>& weights, int power) {
  const double centre = static_cast<double>(weights.size() - 1) / 2;
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * std::pow(static_cast<double>(i) - centre, power);
  return sum;
}

/// Pearson's statistic. A count whose rate has the coefficient of variation v has the variance mean + (v mean)^2.
double scatter(const std::vector<double>& counts, const std::vector<double>& means, double variation) {
  double sum = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    sum += std::pow(counts[i] - means[i], 2) / (means[i] + std::pow(variation * means[i], 2));
  }
  return sum;
}

// The score test of the slope. Where the years are uneven about the trend, it is Student's, on their own scatter.
double chance_of_slope(const count_fit& fit) {
  constexpr double uneven = 0.1;
  const std::vector<double> level(fit.counts.size(), mean_of(fit.counts));
  const double score = std::abs(moment_in_time(fit.counts, 1)) / std::sqrt(moment_in_time(level, 2));
  if (fit.counts.size() < 3 || fit.chance_of_scatter(0) > uneven) return std::erfc(score / std::sqrt(2.0));
  const auto freedom = static_cast<double>(fit.counts.size() - 2);
  const double dispersion = scatter(fit.counts, fit.trend, 0) / freedom;
  return 2 * ruin::student_t({.df = freedom}).survival(score / std::sqrt(dispersion));
}

}  // namespace

std::vector<year_of_record> years_of(const book& record, std::optional<double> max_loss) {
  if (!record.exposure) return {};
  const double whole = std::floor(record.exposure->years + 0.01), start = record.exposure->end - whole;
  std::vector<year_of_record> years(static_cast<std::size_t>(whole));
  for (std::size_t i = 0; i < years.size(); ++i) years[i].start = start + static_cast<double>(i);
  for (std::size_t i = 0; i < record.losses.size(); ++i) {
    const double place = record.times[i] - start;
    if (!(place >= 0 && place < whole)) continue;
    year_of_record& year = years[static_cast<std::size_t>(place)];
    year.count += 1;
    year.total += std::min(record.losses[i].amount, max_loss.value_or(HUGE_VAL));
  }
  return years;
}

std::vector<double> count_fit::expected() const {
  return trending ? trend : std::vector(counts.size(), mean_of(counts));
}

double count_fit::chance_of_scatter(double variation) const {
  const ruin::gamma chi_squared({.shape = static_cast<double>(counts.size() - 2) / 2, .rate = 0.5});
  return trend.empty() ? 1 : chi_squared.survival(scatter(counts, trend, variation));
}

// A degree of freedom of Pearson's statistic has the mean 1 + v^2 times the mean count.
double count_fit::variation() const {
  if (trend.empty()) return 0;
  const auto freedom = static_cast<double>(counts.size() - (trending ? 2 : 1));
  return std::sqrt(std::max(0.0, scatter(counts, expected(), 0) / freedom - 1) / mean_of(counts));
}

count_fit fit_counts(std::vector<double> counts) {
  constexpr double least_growth = 0.002;
  count_fit fit{.counts = std::move(counts)};
  if (mean_of(fit.counts) == 0) return fit;
  // The likelihood is greatest where the means have the counts' centre in time.
  const double steepest = std::min(5.0, 100 / static_cast<double>(fit.counts.size()));
  const auto miss = [&](double slope) {
    return moment_in_time(means_at(fit.counts, slope), 1) - moment_in_time(fit.counts, 1);
  };
  const double slope = bisect(miss, {-steepest, steepest}, 1e-10).low;
  fit.growth = std::exp(slope);
  fit.trend = means_at(fit.counts, slope);
  fit.trending = std::abs(slope) > least_growth && chance_of_slope(fit) < test_level;
  return fit;
}

std::optional<count_fit> fit_years(std::span<const year_of_record> years) {
  if (years.size() < 2) return std::nullopt;
  std::vector<double> counts(years.size());
  std::ranges::transform(years, counts.begin(), &year_of_record::count);
  return fit_counts(std::move(counts));
}

}  // namespace ruin_capital
