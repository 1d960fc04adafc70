// The library's estimator on the ten-year Lomax book, written plainly: one path at a time, on the standard library.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <random>
#include <vector>

class plain_estimator {
 public:
  static constexpr double shape = 1.5, scale = 0.5, rate = 10, premium = 12, interest = 0.05, horizon = 10;

  /// The mean of Z - W, which is the ruin probability less the formula.
  double residual(double capital, int paths) {
    double total = 0;
    for (int path = 0; path < paths; ++path) total += one_path(capital);
    return total / paths;
  }

 private:
  struct claim {
    double growth, amount, gap;
  };

  // Several times faster than std::uniform_real_distribution.
  double uniform() { return (static_cast<double>(static_cast<std::int64_t>(random_() >> 12)) + 0.5) * 0x1p-52; }
  static double tail(double x) { return std::pow(1 + x / scale, -shape); }

  double one_path(double capital) {
    claims_.clear();
    double spent = 0, largest = 0, second = 0;
    std::size_t ruined_at = std::numeric_limits<std::size_t>::max();
    for (double time = -std::log(uniform()) / rate; time <= horizon; time -= std::log(uniform()) / rate) {
      const double discount = std::exp(-interest * time);
      const double amount = discount * scale * (std::pow(uniform(), -1 / shape) - 1);
      spent += amount;
      const double gap = capital + premium * (1 - discount) / interest - spent;
      if (gap < 0) ruined_at = std::min(ruined_at, claims_.size());
      second = std::max(second, std::min(largest, amount));
      largest = std::max(largest, amount);
      claims_.push_back({1 / discount, amount, gap});
    }
    double sum = 0, least_gap = std::numeric_limits<double>::infinity();
    for (std::size_t j = claims_.size(); j-- > 0;) {
      const claim& c = claims_[j];
      least_gap = std::min(least_gap, c.gap);
      const double need = ruined_at < j ? 0 : c.amount + least_gap;
      sum += tail(std::max(need, c.amount == largest ? second : largest) * c.growth) - tail(capital * c.growth);
    }
    return sum;
  }

  std::mt19937_64 random_{1};
  std::vector<claim> claims_;
};
