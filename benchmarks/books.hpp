// The books that the benchmarks share.
#pragma once

#include <cmath>
#include <ruin/ruin.hpp>
#include <vector>

namespace books {

inline const auto lomax = ruin::lomax({.shape = 1.5, .scale = 0.5});
inline const auto lognormal = ruin::lognormal({.meanlog = -1.62, .sdlog = 1.8});

template <ruin::law Law>
auto poisson(const Law& claims, double rate = 10, double premium = 12, double interest = 0.05) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = premium, .interest = interest});
}

inline auto weibull() { return poisson(ruin::heavy_weibull({.shape = 0.5, .scale = 0.5}), 10, 11, 0.03); }

/// Shaped like the Danish fire losses: 2,000 values below 10, and 5 % above it.
inline auto spliced() {
  std::vector<double> body;
  body.reserve(2000);
  for (int i = 0; i < 2000; ++i) body.push_back(1 + 9 * std::pow(i / 2000.0, 3));
  const auto tail = ruin::generalized_pareto({.shape = 0.5, .scale = 7, .location = 10});
  return poisson(ruin::spliced(ruin::empirical(body), tail, {.threshold = 10, .tail_probability = 0.05}), 10, 50);
}

/// Two claims a year in the long run; it starts in the busy state.
template <ruin::law Law>
auto cox(const Law& claims, double interest = 0.05) {
  const auto weather = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-0.5, 0.5}, {1, -1}}, .intensities = Eigen::VectorXd{{1, 4}}, .initial_state = 1});
  return ruin::cox_model(claims, weather, {.premiums = Eigen::VectorXd{{1.2, 4.8}}, .interest = interest});
}

inline auto two_lines() {
  return ruin::multi_risk_model(ruin::uniform({.lower = 0.9, .upper = 1}),
                                ruin::line(ruin::lomax({.shape = 2, .scale = 4}), {.premium = 5}),
                                ruin::line(ruin::lomax({.shape = 2, .scale = 9}), {.premium = 10}));
}

template <ruin::law Law>
auto delayed(const Law& main, const Law& later) {
  return ruin::delayed_claim_model(
      ruin::main_claims(main, ruin::fgm(0.8)),
      ruin::delayed_claims(later, ruin::poisson_count({.mean = 1.5}), ruin::exponential({.rate = 1}), ruin::fgm(-0.5)),
      ruin::poisson_process({.rate = 2}), {.premium = 4.5, .interest = 0.03});
}

inline auto delayed_lomax() {
  return delayed(ruin::lomax({.shape = 2, .scale = 1}), ruin::lomax({.shape = 2, .scale = 0.6}));
}

inline std::vector<double> log_spaced(double from, double to, int count) {
  std::vector<double> points;
  points.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) points.push_back(from * std::pow(to / from, i / (count - 1.0)));
  return points;
}

}  // namespace books
