// Laws of times made from others: the sum of two, and one reweighted. All are type-erased, in double.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The integral of f over [0, to] against a measure.
template <on_demand = void>
double integrate_until(const panel_measure<double>& measure, double to, const std::function<double(double)>& f,
                       const std::vector<double>& cuts) {
  const auto integrand = [&](std::span<double> times, std::size_t panel) {
    for (double& t : times) t = f(t) * measure.density(panel, t);
  };
  panel_sum<double, decltype(integrand)> sum(integrand, 1e-12);
  const std::span<const double> edges = measure.edges();
  for (std::size_t k = 0; k + 1 < edges.size() && edges[k] < to; ++k) {
    add_between_cuts(sum, edges[k], std::min(edges[k + 1], to), cuts, k);
  }
  double total = sum.finish().value;
  for (const atom<double>& a : measure.atoms()) total += a.position <= to ? a.mass * f(a.position) : 0;
  return total;
}

/// A law from its atoms and the continuous part of its distribution function.
template <on_demand = void>
time_law assemble_time_law(std::vector<atom<double>> atoms, std::function<double(double)> continuous,
                           std::vector<double> kinks, double noise) {
  time_law made{nullptr, std::move(continuous), std::move(atoms), std::move(kinks), noise};
  made.survival = [made](double t) { return std::max(0.0, 1 - jumps_until(made, t) - made.continuous_cdf(t)); };
  return made;
}

/// The law of the sum of two independent times, up to `end`.
template <on_demand = void>
time_law sum_of_times(const time_law& x, const time_law& y, double end) {
  check(x.kinks.size() * y.kinks.size() <= 100'000, "delayed_claim_model", "the waits' breakpoints times the delays'",
        x.kinks.size() * y.kinks.size(), "be at most 100000");
  std::vector<atom<double>> atoms;
  for (const atom<double>& a : x.atoms) {
    for (const atom<double>& b : y.atoms) atoms.push_back({a.position + b.position, a.mass * b.mass});
  }
  std::ranges::sort(atoms, {}, &atom<double>::position);
  std::vector<double> kinks;
  for (const double a : x.kinks) {
    for (const double b : y.kinks) kinks.push_back(a + b);
  }
  sort_times(kinks);
  const auto spread = std::make_shared<const panel_measure<double>>(law_measure(y, end));
  const auto continuous = [x, y, spread, scale = half_time(x.continuous_cdf, end)](double t) {
    std::vector<double> cuts;
    for (const double kink : x.kinks) cuts.push_back(t - kink);
    for (double back = scale; back < t && scale > 0; back *= 4) cuts.push_back(t - back);
    std::ranges::sort(cuts);
    double total = integrate_until(
        *spread, t, [&](double s) { return x.continuous_cdf(t - s); }, cuts);
    for (const atom<double>& a : x.atoms) total += a.position < t ? a.mass * y.continuous_cdf(t - a.position) : 0;
    return total;
  };
  return assemble_time_law(std::move(atoms), continuous, std::move(kinks), x.cdf_noise + y.cdf_noise);
}

/// The law with distribution function `distort` of the old one.
template <on_demand = void>
time_law distorted(const time_law& x, const std::function<double(double)>& distort) {
  std::vector<atom<double>> atoms;
  double jumped = 0;
  for (const atom<double>& a : x.atoms) {
    const double before = jumped + x.continuous_cdf(a.position);
    jumped += a.mass;
    atoms.push_back({a.position, distort(before + a.mass) - distort(before)});
  }
  const auto continuous = [x, distort, jumps = time_law{nullptr, nullptr, atoms}](double t) {
    return distort(x.continuous_cdf(t) + jumps_until(x, t)) - jumps_until(jumps, t);
  };
  return assemble_time_law(atoms, continuous, x.kinks, x.cdf_noise + (atoms.empty() ? 0 : 4 * epsilon()));
}

/// weight(t) times the law, up to `end`. Its total need not be 1, so it serves only as the law of a first arrival.
template <on_demand = void>
time_law reweighted(const time_law& x, const std::function<double(double)>& weight, double end) {
  std::vector<atom<double>> atoms;
  for (const atom<double>& a : x.atoms) atoms.push_back({a.position, a.mass * weight(a.position)});
  const time_law smooth{nullptr, x.continuous_cdf, {}, x.kinks, x.cdf_noise};
  const auto spread = std::make_shared<const panel_measure<double>>(law_measure(smooth, end));
  return {nullptr, [spread, weight](double t) { return integrate_until(*spread, t, weight, {}); }, atoms, x.kinks,
          x.cdf_noise};
}

RUIN_DETAIL_COMPILED_ELSEWHERE(sum_of_times<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(distorted<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(reweighted<>);

}  // namespace ruin::detail
