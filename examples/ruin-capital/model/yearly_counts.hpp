// The record year by year, and what its counts say of the rate.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/assessment.hpp"
#include "model/book.hpp"

namespace ruin_capital {

/// How often each test of the dates may fail on a record that fits the model.
inline constexpr double test_level = 0.005;

/// The whole years up to the end of the record. A part of one at its start is left out, since it may be a season.
std::vector<year_of_record> years_of(const book& record, std::optional<double> max_loss);

/// A Poisson regression of the counts: the mean of year i is level * growth^(i - last).
struct count_fit {
  std::vector<double> counts;
  double growth = 1;
  std::vector<double> trend{};  ///< The fitted means.
  bool trending = false;        ///< The growth is more than chance, with uneven years allowed for.

  /// The trend if there is one, or else the mean.
  [[nodiscard]] std::vector<double> expected() const;
  /// How often counts would lie this far from their trend, were the rate to vary by this coefficient. Needs three
  /// years.
  [[nodiscard]] double chance_of_scatter(double variation) const;
  /// The coefficient of variation of the rate about `expected()`, by moments. Needs three years.
  [[nodiscard]] double variation() const;
};

/// Needs two years.
count_fit fit_counts(std::vector<double> counts);
/// Empty with fewer than two years.
std::optional<count_fit> fit_years(std::span<const year_of_record> years);

}  // namespace ruin_capital
