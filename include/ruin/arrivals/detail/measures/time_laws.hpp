// Laws of times that are made from others: the sum of two, one distorted, and one reweighted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_numeric.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The integral of f over [0, to] against a measure.
template <on_demand = void>
double integrate_until(const measure_parts<double>& measure, double to, function_ref<double(double)> f,
                       const std::vector<double>& cuts) {
  const auto integrand = [&](std::span<double> times, std::size_t panel) {
    for (double& t : times) t = f(t) * measure.density(panel, t);
  };
  panel_sum<double, decltype(integrand)> sum(integrand, 1e-12);
  const std::vector<double>& edges = measure.edges;
  for (std::size_t k = 0; k + 1 < edges.size() && edges[k] < to; ++k) {
    add_between_cuts(sum, edges[k], std::min(edges[k + 1], to), cuts, k);
  }
  double total = sum.finish().value;
  for (const atom<double>& a : measure.atoms) total += a.position <= to ? a.mass * f(a.position) : 0;
  return total;
}

/// The formulas of a time that is known by its atoms and the distribution function of its continuous part. Where their
/// total is below 1, the rest lies at infinity.
struct assembled_time {
  using tail_class = tail::unclassified;

  atom_masses<double> masses;
  std::function<double(double)> continuous;
  std::vector<double> kinks;  ///< The first is the least time.

  [[nodiscard]] bounds<double> support() const { return {kinks.front(), infinity()}; }
  [[nodiscard]] const std::vector<double>& breakpoints() const { return kinks; }
  [[nodiscard]] double cdf(double t) const { return masses.up_to(t) + continuous(t); }
  [[nodiscard]] double survival(double t) const { return std::clamp(1 - cdf(t), 0.0, 1.0); }
};

/// The atoms are passed on, since a search for them would cost three integrals at each kink.
template <on_demand = void>
decomposed_law assemble_time(const std::vector<atom<double>>& atoms, std::function<double(double)> continuous,
                             std::vector<double> kinks, double noise) {
  return {assembled_time{atom_masses<double>(atoms), std::move(continuous), std::move(kinks)}, atoms, noise};
}

/// A law is the measure of one arrival, after which comes a wait without end.
template <on_demand>
measure_parts<double> measure_of(const decomposed_law& x, double end) {
  const auto no_mass = [](double /*t*/) { return 0.0; };
  return solve_renewal(assemble_time({}, no_mass, {0}, 0), x, end);
}

template <on_demand>
decomposed_law sum_of_times(const decomposed_law& x, const decomposed_law& y, double end) {
  const std::vector<double> x_kinks = x.law.breakpoints(), y_kinks = y.law.breakpoints();
  check(x_kinks.size() * y_kinks.size() <= 100'000, "delayed_claim_model", "the waits' breakpoints times the delays'",
        x_kinks.size() * y_kinks.size(), "be at most 100000");
  std::vector<atom<double>> atoms;
  for (const atom<double>& a : x.atoms) {
    for (const atom<double>& b : y.atoms) atoms.push_back({a.position + b.position, a.mass * b.mass});
  }
  std::ranges::sort(atoms, {}, &atom<double>::position);
  std::vector<double> kinks;
  for (const double a : x_kinks) {
    for (const double b : y_kinks) kinks.push_back(a + b);
  }
  sort_times(kinks);
  const auto continuous = [x, y, x_kinks, spread = measure_of(y, end), scale = half_time(x, end)](double t) {
    std::vector<double> cuts;
    for (const double kink : x_kinks) cuts.push_back(t - kink);
    for (double back = scale; back < t && scale > 0; back *= 4) cuts.push_back(t - back);
    std::ranges::sort(cuts);
    const auto rest = [&](double s) { return x.continuous_below(t - s); };
    double total = integrate_until(spread, t, rest, cuts);
    for (const atom<double>& a : x.atoms) total += a.position < t ? a.mass * y.continuous_below(t - a.position) : 0;
    return total;
  };
  return assemble_time(atoms, continuous, std::move(kinks), x.cdf_noise + y.cdf_noise);
}

template <on_demand>
decomposed_law distorted(const decomposed_law& x, const std::function<double(double)>& distort) {
  std::vector<atom<double>> atoms;
  double jumped = 0;
  for (const atom<double>& a : x.atoms) {
    const double before = jumped + x.continuous_below(a.position);
    jumped += a.mass;
    atoms.push_back({a.position, distort(before + a.mass) - distort(before)});
  }
  const auto continuous = [law = x.law, distort, masses = atom_masses<double>(atoms)](double t) {
    return distort(law.cdf(t)) - masses.up_to(t);
  };
  return assemble_time(atoms, continuous, x.law.breakpoints(), x.cdf_noise + (atoms.empty() ? 0 : 4 * epsilon()));
}

template <on_demand>
decomposed_law reweighted(const decomposed_law& x, const std::function<double(double)>& weight, double end) {
  std::vector<atom<double>> atoms;
  for (const atom<double>& a : x.atoms) atoms.push_back({a.position, a.mass * weight(a.position)});
  const auto unweighted = [&x](double t) { return x.continuous_below(t); };
  const measure_parts<double> spread = measure_of(assemble_time({}, unweighted, x.law.breakpoints(), x.cdf_noise), end);
  const auto continuous = [spread, weight](double t) { return integrate_until(spread, t, weight, {}); };
  return assemble_time(atoms, continuous, x.law.breakpoints(), x.cdf_noise);
}

}  // namespace ruin::detail
