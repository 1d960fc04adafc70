// The multi-risk model with discount factors that have no bounds, or on the horizon `ever`.
#pragma once

#include <cmath>
#include <vector>

#include "kinds.hpp"

namespace hunt {

/// Its logarithm has about the mean -growth.
inline law risky_factor(dice& d, double growth) {
  const double spread = d.between("spread", 0.03, 0.5), middle = std::exp(-growth);
  switch (d.among(5)) {
    case 0:
      return ruin::gamma({.shape = 1 / (spread * spread), .rate = 1 / (spread * spread * middle)});
    case 1:
      return ruin::log_logistic({.shape = d.noted("log_logistic", 2 / spread), .scale = middle});
    case 2: {
      const double crash = d.between("crash", 1e-3, 0.03);
      return ruin::mixture({1 - crash, crash}, ruin::lognormal({.meanlog = -growth - crash, .sdlog = spread / 3}),
                           ruin::lognormal({.meanlog = 0.5, .sdlog = spread}));
    }
    default:
      return ruin::lognormal({.meanlog = -growth, .sdlog = spread});
  }
}

inline auto risky_model(dice& d, const law& factor) {
  const double premium = d.premium();
  std::vector<ruin::line<law>> lines;
  for (int k = 1 + d.among(2); k > 0; --k) {
    const law claims = d.claims();
    lines.push_back({claims, {.premium = premium * claims.mean()}});
  }
  return ruin::multi_risk_model(factor, lines);
}

inline std::vector<kind> risky_kinds() {
  return {{"risky investments",
           [](dice& d) {
             const law factor = risky_factor(d, d.between("growth", 0.01, 0.3));
             const auto periods = static_cast<int>(d.between("periods", 2, 60));
             return solved(risky_model(d, factor), ruin::periods(periods), 2.0 * periods);
           }},
          {"risky investments, ruin ever",
           [](dice& d) {
             const double growth = d.between("growth", 0.02, 0.4);
             const law factor = risky_factor(d, growth);
             return solved(risky_model(d, factor), ruin::ever, 40 / growth);
           }},
          {"steady returns, ruin ever", [](dice& d) {
             const double growth = d.between("growth", 0.01, 0.2), spread = d.between("spread", 0.005, 0.1);
             const law factor =
                 ruin::uniform({.lower = std::exp(-growth) - spread, .upper = std::exp(-growth) + spread});
             return solved(risky_model(d, factor), ruin::ever, 20 / growth);
           }}};
}

}  // namespace hunt
