// The measure R = (1 + dm) * dB of any waiting law G and any law B of the first arrival, in double.
//
// There has been an arrival by t exactly if there is a last one, so the integral of (1 - G(t - s)) R(ds) is B(t). This
// needs no density. A residual r leaves the error (1 + dm) * r, so a residual below a fraction of B(t) bounds the
// relative error of R[0, t] by the same fraction, however long the horizon.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_atoms.hpp>
#include <ruin/arrivals/detail/measures/volterra.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ruin::detail {

[[noreturn]] inline void fail_renewal(const std::string& cause, double estimate = 0) {
  throw convergence_error("renewal measure: did not converge: " + cause, estimate, infinity());
}

/// Less than this continuous mass is the rounding error of the atoms' sum.
inline bool has_density(const decomposed_law& x, double end) {
  return x.continuous_below(end) > 1e-13 * x.masses.up_to(end);
}

/// Roughly when a rising function has risen half as far as it does by the end.
template <on_demand = void>
double half_time(function_ref<double(double)> f, double end) {
  const double start = f(0);
  const double half = (f(end) - start) / 2;
  if (!(half > 0)) return end;
  const double time = positive_crossing([&](double t) { return f(std::min(t, end)) - start - half; }, end, 0.5);
  return std::min(std::max(time, 1e-270), end);
}

/// When the continuous part of a law has come halfway to its mass by the end.
template <on_demand = void>
double half_time(const decomposed_law& x, double end) {
  return half_time([&x](double t) { return x.continuous_below(t); }, end);
}

template <on_demand = void>
void sort_times(std::vector<double>& times) {
  std::sort(times.begin(), times.end());
  const auto same = [](double a, double b) { return b - a <= 1e-13 * b; };
  times.erase(std::unique(times.begin(), times.end(), same), times.end());
}

/// The points and their sums with one shift, below the end. Empty if they are more than `most`.
template <on_demand = void>
std::optional<std::vector<double>> shifted_times(const std::vector<double>& points, const std::vector<double>& shifts,
                                                 double end, std::size_t most) {
  std::vector<double> sums = points;
  for (const double shift : shifts) {
    for (const double point : points) {
      if (point + shift < end) sums.push_back(point + shift);
    }
    if (sums.size() > 4 * most || shift == shifts.back()) {
      sort_times(sums);
      if (sums.size() > most) return std::nullopt;
    }
  }
  return sums;
}

template <on_demand = void>
measure_parts<double> renewal_atoms(std::vector<atom<double>> first, const decomposed_law& wait, double end) {
  auto parts = atom_recursion<>(std::move(first), wait.atoms).run(end);
  if (!parts) fail_renewal("the atoms of the waits have too many different sums; round the waits to a coarser grid");
  return std::move(*parts);
}

/// Where the density may have kinks. A wait from the density smooths a kink by one order; an atom repeats it.
template <on_demand = void>
std::vector<double> renewal_kinks(const decomposed_law& wait, const decomposed_law& first, double end) {
  const std::vector<double> wait_kinks = wait.law.breakpoints();
  std::vector<double> kinks = first.law.breakpoints();
  const std::size_t most = 1000 + kinks.size() + wait_kinks.size();
  for (int order = has_density(wait, end) ? 10 : 0; order > 0; --order) {
    auto more = shifted_times(kinks, wait_kinks, end, most);
    if (!more) break;
    kinks = std::move(*more);
  }
  const measure_parts<double> repeats = renewal_atoms({{0, 1}}, wait, end);
  std::vector<double> shifts;
  for (const atom<double>& a : repeats.atoms) shifts.push_back(a.position);
  auto all = shifted_times(kinks, shifts, end, 20'000 + kinks.size());
  if (!all || !repeats.edges.empty()) fail_renewal("the atoms of the waits repeat the kinks of the density too often");
  return std::move(*all);
}

/// The right side of the equation for the density, once the atoms of the measure are taken out.
template <on_demand = void>
class density_target {
 public:
  static constexpr double tolerance = 2e-11;

  density_target(const decomposed_law& wait, const decomposed_law& first, const std::vector<atom<double>>& atoms,
                 double end, std::size_t kinks)
      : wait_(&wait), first_(&first), calls_left_(100'000 + 100 * kinks), final_(first.continuous_below(end)) {
    if (has_density(wait, end)) atoms_ = atoms;
    jumps_ = first.masses.up_to(end);
    floor_ = std::max(1e-4 * tolerance * (final_ + jumps_), std::numeric_limits<double>::min());
    for (const atom<double>& a : atoms_) atom_mass_ += a.mass;
  }

  volterra_target operator()(double t) {
    double value = first_cdf(t);
    for (const atom<double>& a : atoms_) {
      if (a.position >= t) break;
      if (++terms_ > 20'000'000) return {missing(), 0};
      value += a.mass * wait_->continuous_below(t - a.position);
    }
    return {value, tolerance * (value + jumps_) + floor_ + 8 * noise()};
  }

  [[nodiscard]] double relative_error() const { return 5 * tolerance + noise() / (final_ + jumps_); }

 private:
  [[nodiscard]] double noise() const { return first_->cdf_noise + atom_mass_ * wait_->cdf_noise; }

  // The law may be costly: it is not asked once it has levelled out, nor endlessly if it is noisy.
  double first_cdf(double t) {
    if (t >= level_from_) return final_;
    if (calls_left_ == 0) return missing();
    --calls_left_;
    const double value = first_->continuous_below(t);
    if (value >= final_ * (1 - 2 * epsilon())) level_from_ = t;
    return value;
  }

  const decomposed_law* wait_;
  const decomposed_law* first_;
  std::vector<atom<double>> atoms_;
  std::size_t calls_left_;
  std::size_t terms_ = 0;
  double final_;
  double jumps_ = 0;
  double floor_ = 0;
  double atom_mass_ = 0;
  double level_from_ = infinity();
};

/// The density between two times as one atom, at its centre of mass.
template <on_demand = void>
atom<double> lump(const piecewise_polynomial<>& density, double from, double to) {
  double mass = 0, moment = 0;
  density.for_rules(from, to, [&](const legendre::interval& part, const legendre::block& weights) {
    for (const double weight : weights) mass += weight;
    moment += legendre::dot(weights, legendre::nodes_within(part, {from, to}));
  });
  return {from + (to - from) / 2 * (1 + (mass > 0 ? std::clamp(moment / mass, -1.0, 1.0) : 0)), mass};
}

/// Adds the density to the parts. Atoms stand in for its panels before `negligible`, and for those so narrow that
/// rounding would move a quadrature's nodes.
template <on_demand = void>
void add_density(measure_parts<double>& parts, piecewise_polynomial<> density, double negligible) {
  const std::size_t skipped = density.panel_of(negligible);
  parts.edges.assign(density.edges().begin() + static_cast<std::ptrdiff_t>(skipped), density.edges().end());
  if (const atom<double> start = lump(density, 0, parts.edges[0]); start.mass > 0) parts.atoms.push_back(start);
  std::vector<bool> lumped(parts.edges.size());
  for (std::size_t k = 0; k + 1 < parts.edges.size(); ++k) {
    if (parts.edges[k + 1] > parts.edges[k] * (1 + 1e-7)) continue;
    const atom<double> narrow = lump(density, parts.edges[k], parts.edges[k + 1]);
    lumped[k] = narrow.mass > 0;
    if (lumped[k]) parts.atoms.push_back(narrow);
  }
  std::ranges::sort(parts.atoms, {}, &atom<double>::position);
  parts.mass += density.integral();
  parts.density = [f = std::move(density), skipped, lumped](std::size_t panel, double t) {
    return lumped[panel] ? 0 : f.value(panel + skipped, t);
  };
}

template <on_demand>
decomposed_law as_time(const any_law<>& law) {
  check_non_negative_law("renewal measure", "the least time", law);
  return decomposed(law);
}

template <on_demand>
measure_parts<double> solve_renewal(const decomposed_law& wait, const decomposed_law& first, double end) {
  check_non_negative("renewal measure", "the end", end);
  check(wait.law.survival(0) > 0, "renewal measure", "the chance of a positive wait", 0, "be positive");
  measure_parts<double> parts = renewal_atoms(first.atoms, wait, end);
  if (!has_density(first, end) && (parts.atoms.empty() || !has_density(wait, end))) return parts;

  const double wait_scale = half_time([&](double t) { return -wait.law.survival(t); }, end);
  const double scale = std::min(wait_scale, has_density(first, end) ? half_time(first, end) : end);
  const march_plan plan{end, scale, renewal_kinks(wait, first, end)};
  auto kernel = tabulate_kernel([&](double t) { return wait.law.survival(t); }, {end, scale, wait.law.breakpoints()});
  if (!kernel) fail_renewal("the survival function of the waits is noisy, or has jumps that breakpoints() leaves out");

  density_target<> target(wait, first, parts.atoms, end, plan.cuts.size());
  volterra_solver<> solver(std::move(*kernel), std::ref(target));
  if (!solver.solve(plan)) {
    fail_renewal("the density is still too rough at time " + text(solver.solution().end()) + " of " + text(end) +
                     "; the waits are nearly on a lattice, or a law is noisy",
                 parts.mass + solver.solution().integral());
  }
  add_density(parts, solver.solution(), 1e-9 * scale);
  parts.relative_error = parts.mass_error = target.relative_error();
  return parts;
}

}  // namespace ruin::detail
