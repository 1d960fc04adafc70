// Expected claims of a Markov-modulated process, with generator Q, intensities a, A = diag(a) and initial law p.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The mean sum of e^{-s t} over all claim times: p (sI - Q)^-1 a, for s > 0.
template <real Real>
Real discounted_arrivals(const modulated_chain<Real>& process, const Real& s) {
  const killed_chain<Real> chain(process.generator, std::vector<Real>(process.states(), s));
  return dot(process.initial, chain.solve(process.intensities));
}

/// With s < 0, a state that is never entered, or after which no claim comes, must not make the sums diverge.
template <real Real>
void end_idle_states(const modulated_chain<Real>& process, const Real& s, std::vector<Real>& killing,
                     matrix<Real>& rates) {
  const state_set entered = states_reaching(rates.transposed(), states_where_positive(process.initial));
  const state_set active = states_reaching(rates, states_where_positive(process.intensities));
  for (std::size_t i = 0; i < process.states(); ++i) {
    if (entered[i] && active[i]) continue;
    killing[i] = process.intensities[i] - s;
    std::ranges::fill(rates.row(i), Real(0));
  }
}

/// The same over the first n claims: p (B + ... + B^n) 1, with B = (sI + A - Q)^-1 A. For s < 0 it may be infinite.
template <real Real>
estimate<Real> discounted_first_arrivals(const modulated_chain<Real>& process, const Real& s, std::int64_t n) {
  const std::size_t m = process.states();
  const std::vector<Real>& a = process.intensities;
  std::vector<Real> killing = a, sum(m, Real(0));
  for (Real& rate : killing) rate += s;
  matrix<Real> rates = process.generator;
  if (s < 0) end_idle_states(process, s, killing, rates);
  const killed_chain<Real> chain(std::move(rates), killing);
  Real roundings = 0;
  if (s < 0 && n > 0) {
    // The moment is finite just if every pivot is positive. One that is not leaves a 0 here.
    const std::vector<Real> waits = chain.solve(std::vector<Real>(m, Real(1)));
    if (!(std::ranges::min(waits) > 0)) return {infinity<Real>(), 0};
    roundings = static_cast<Real>(n) * static_cast<Real>(m) * (1 - s * largest_of(waits));
  }
  const auto times_b = [&](std::vector<Real> x) {
    for (std::size_t i = 0; i < m; ++i) x[i] *= a[i];
    return chain.solve(std::move(x));
  };
  if (std::cmp_less_equal(n, 16 * m)) {
    for (; n > 0; --n) {
      for (Real& entry : sum) entry += 1;
      sum = times_b(std::move(sum));
    }
  } else {
    matrix<Real> power(m, m);  // B^k, beside block = (B + ... + B^k) 1, as k doubles.
    for (std::size_t j = 0; j < m; ++j) {
      const std::vector<Real> response = times_b(unit_vector<Real>(m, j));
      for (std::size_t i = 0; i < m; ++i) power(i, j) = response[i];
    }
    std::vector<Real> block = product(power, std::vector<Real>(m, Real(1)));
    const auto after_block = [&](const std::vector<Real>& later) {
      std::vector<Real> joined = product(power, later);
      add_multiple<Real>(joined, 1, block);
      return joined;
    };
    for (; n > 0; n /= 2) {
      if (n % 2 == 1) sum = after_block(sum);
      block = after_block(block);
      power = product(power, power);
    }
  }
  // Each factor brings its rounding, and a claim is reached through about as many factors as the sum counts.
  const Real value = dot(process.initial, sum);
  if (!is_finite(value)) return {infinity<Real>(), 0};
  if (s >= 0) roundings = largest_of(sum);
  return {value, 4 * epsilon<Real>() * value * (roundings + static_cast<Real>(m))};
}

/// Chernoff's bound on the logarithm of the chance that one of the first n claims comes after a time.
template <real Real>
Real log_chance_after(const modulated_chain<Real>& process, const Real& time, std::int64_t n) {
  using std::log;
  Real least = 0;
  // The bound counts every claim, so it may start above 0.
  for (Real x = 1, last = infinity<Real>(); least > -750; x *= 1.2) {
    const Real bound = log(discounted_first_arrivals(process, Real(-x / time), n).value) - x;
    if (!(bound < last)) break;
    last = bound;
    least = std::min(least, bound);
  }
  return least;
}

/// A polynomial through 17 points near Chebyshev's, at whole 256ths of a panel: a few stored powers of the transition
/// matrix then step from each to the next.
template <real Real>
class dyadic_panel {
 public:
  static constexpr std::size_t bits = 8;
  static constexpr std::array<int, 17> nodes{0,   2,   10,  22,  38,  56,  80,  104, 128,
                                             152, 176, 200, 218, 234, 246, 254, 256};
  static constexpr std::array<int, 3> probes{6, 92, 240};

  std::array<Real, nodes.size()> values{};

  /// At a position from 0 to 256.
  [[nodiscard]] Real at(const Real& position) const {
    static const auto basis = [] {
      std::array<Real, nodes.size()> points;
      std::copy(nodes.begin(), nodes.end(), points.begin());
      return lagrange_basis<Real, nodes.size()>(points);
    }();
    return basis.interpolate(values, position);
  }
};

/// Fits p e^{Qt} a on one panel, and moves `rate`, which is e^{Qt} a, to its end. Returns the largest miss.
template <real Real>
Real fit_rate_panel(transition_ladder<Real>& ladder, std::size_t level, const std::vector<Real>& initial,
                    std::vector<Real>& rate, dyadic_panel<Real>& panel) {
  using std::abs;
  using shape = dyadic_panel<Real>;
  std::array<Real, shape::probes.size()> probed{};
  int position = 0;
  const auto advance = [&](int to) -> Real {
    for (std::size_t bit = 0; bit < shape::bits; ++bit) {
      if (((to - position) >> bit) % 2 == 1) rate = product(ladder[level + bit], rate);
    }
    position = to;
    return dot(initial, rate);
  };
  for (std::size_t i = 0, probe = 0; i < shape::nodes.size(); ++i) {
    if (probe < probed.size() && shape::probes[probe] < shape::nodes[i]) {
      probed[probe] = advance(shape::probes[probe]);
      ++probe;
    }
    panel.values[i] = advance(shape::nodes[i]);
  }
  Real miss = 0;
  for (std::size_t k = 0; k < probed.size(); ++k)
    miss = std::max<Real>(miss, abs(panel.at(shape::probes[k]) - probed[k]));
  return miss;
}

/// The density p e^{Qt} a on [0, end], to about 1e-12.
template <real Real>
panel_measure<Real> modulated_measure(const modulated_chain<Real>& process, const Real& end) {
  using std::ldexp;
  if (end == 0) return {};
  const Real fastest = largest_of(leaving_rates(process.generator));
  const Real first_width = fastest * end > 1 ? Real(1 / fastest) : end;
  transition_ladder<Real> ladder(process.generator, first_width / 256);
  measure_parts<Real> parts{.edges = {Real(0)}};
  std::vector<dyadic_panel<Real>> panels;
  std::vector<Real> widths;
  std::vector<Real> rate = process.intensities;
  Real peak = 0, missed = 0;
  for (std::size_t level = 0; parts.edges.back() < end;) {
    dyadic_panel<Real> panel;
    std::vector<Real> moved = rate;
    const Real miss = fit_rate_panel(ladder, level, process.initial, moved, panel);
    const Real height = std::ranges::max(panel.values), width = ldexp(first_width, static_cast<int>(level));
    if (level > 0 && miss > 1e-12 * height + 1e-30 * peak) {
      --level;
      continue;
    }
    const Real used = std::min<Real>(width, end - parts.edges.back());
    parts.mass += used * panel.at(128 * used / width);
    missed += used * miss;
    peak = std::max(peak, height);
    rate = moved;
    parts.edges.push_back(used < width ? end : Real(parts.edges.back() + width));
    panels.push_back(panel);
    widths.push_back(width);
    if (miss <= 1e-13 * height + 1e-32 * peak && parts.edges.back() > 1.5 * width) ++level;
    if (panels.size() > 100'000)
      fail_to_converge("cox_model", "the claim rate over time", parts.mass, infinity<Real>());
  }
  parts.relative_error = (parts.mass > 0 ? Real(missed / parts.mass) : Real(0)) + 1e4 * epsilon<Real>();
  parts.density = [panels, widths, edges = parts.edges](std::size_t k, const Real& t) -> Real {
    return std::max<Real>(0, panels[k].at(256 * (t - edges[k]) / widths[k]));
  };
  return panel_measure<Real>(std::move(parts));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(modulated_measure<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(discounted_arrivals<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(discounted_first_arrivals<double>);

}  // namespace ruin::detail
