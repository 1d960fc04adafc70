// The random choices behind a book. Each is noted, so that a book that fails can be read and built again.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <random>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

#include "on_a_grid.hpp"

namespace hunt {

class dice {
 public:
  explicit dice(std::uint64_t seed) : random_(seed) {}

  double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  bool chance(double p) { return uniform() < p; }
  int among(int count) { return static_cast<int>(uniform() * count); }

  double noted(const char* name, double value) {
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), " %s=%.4g", name, value);
    notes += text.data();
    return value;
  }

  /// Evenly on the log scale.
  double between(const char* name, double low, double high) {
    return noted(name, low * std::pow(high / low, uniform()));
  }
  double or_zero(const char* name, double p, double low, double high) {
    return chance(p) ? 0 : between(name, low, high);
  }

  law heavy() {
    switch (among(4)) {
      case 0:
        return ruin::lognormal({.meanlog = 0, .sdlog = between("lognormal", 0.5, 2)});
      case 1:
        return ruin::weibull({.shape = between("weibull", 0.4, 1), .scale = 1});
      default:
        return ruin::lomax({.shape = between("lomax", 1.3, 8), .scale = 2});
    }
  }

  law capped() {
    const law gross = heavy();
    return ruin::capped(gross, noted("cap", gross.inverse_survival(between("past", 1e-4, 0.2))));
  }

  law layered() {
    const law gross = heavy();
    const double retention = noted("retention", gross.inverse_survival(between("past", 1e-3, 0.2)));
    return ruin::net_of_layer(gross, {.retention = retention, .limit = retention * between("width", 1, 2000)});
  }

  /// Quantiles of a heavy law, as a loss record.
  law record() {
    const law gross = heavy();
    std::vector<double> values(static_cast<std::size_t>(between("values", 5, 300)));
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = gross.quantile((static_cast<double>(k) + 0.5) / static_cast<double>(values.size()));
    }
    return ruin::empirical(values);
  }

  law claims() {
    const int kind = among(5);
    return kind == 0 ? capped() : kind == 1 ? layered() : heavy();
  }

  /// Laws that none of the above is like.
  law other_claims() {
    switch (among(6)) {
      case 0:
        return ruin::gamma({.shape = between("gamma", 0.1, 20), .rate = 1});
      case 1:
        return ruin::uniform({.lower = between("uniform", 0.01, 0.9), .upper = 1});
      case 2:
        return ruin::with_deductible(
            ruin::capped(ruin::pareto({.shape = between("pareto", 0.8, 3), .minimum = 1}), between("limit", 20, 2000)),
            between("deductible", 1.1, 8));
      case 3: {
        const double rare = between("rare", 1e-6, 1e-2);
        return ruin::mixture({1 - rare, rare}, ruin::exponential({.rate = 1}),
                             ruin::gamma({.shape = 30, .rate = 30 / between("size", 10, 300)}));
      }
      case 4:
        return ruin::log_logistic({.shape = between("log_logistic", 1.5, 6), .scale = 1});
      default:
        return ruin::scaled(layered(), between("unit", 1e-4, 1e6));
    }
  }

  /// For a mean loss of 1.
  double premium() {
    return chance(0.2) ? 0 : chance(0.15) ? between("premium", 0.5, 1) : 1 + between("loading", 0.01, 1);
  }
  double interest() { return or_zero("interest", 0.5, 0.01, 0.2); }

  std::string notes;

 private:
  std::mt19937_64 random_;
};

}  // namespace hunt
