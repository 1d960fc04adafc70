// Expectations over the log growth L_k = -log(D_1 ... D_k) of independent, bounded discount factors.
//
// The walk's laws are projected on grids (grid.hpp), which are halved until two agree. That converges fast if the
// integrand is smooth or the factor has a density. An atom next to a kink defeats it, so there the paths of atoms are
// summed one by one while they are few; what then remains can be out of reach, and throws convergence_error.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <ruin/arrivals/detail/walk/grid.hpp>
#include <ruin/arrivals/detail/walk/walk_of.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// The step -log D of a factor D.
template <on_demand = void>
bounded_step log_step(const decomposed_law& factor) {
  // A tail that falls faster than this, in log growth, underflows as soon as the capital is tenfold.
  constexpr double steepest = 300;
  const bounds<double> ends = factor.law.support();
  const auto excess = [&](double d) { return std::log1p((ends.upper - d) / d); };
  const double range = excess(ends.lower);
  const auto sample = [&](double y) {
    const double d = y < range ? ends.upper * std::exp(-y) : ends.lower;
    return sides{factor.continuous_above(d), factor.continuous_below(d)};
  };
  atom_list atoms(factor.atoms.rbegin(), factor.atoms.rend());
  for (atom<double>& a : atoms) a.position = excess(a.position);
  std::vector<double> breakpoints = factor.law.breakpoints();
  std::ranges::reverse(breakpoints);
  for (double& x : breakpoints) x = excess(x);
  const accuracy goal{.floor = {.above = 1}, .origin = 1, .atoms = atoms};
  return {-std::log(ends.upper), range, atoms,
          fit_continuous(sample, continuous_mass_of(factor), breakpoints, range, 1 / steepest, goal)};
}

/// The part of E f(L_1), E f(L_2), ... that comes from paths of atoms alone, as far as they can be listed.
template <on_demand = void>
class atom_paths {
 public:
  atom_paths(std::span<const atom<double>> steps, const integrand<>& f, std::size_t most_steps) : steps_(steps), f_(f) {
    double paths = 1;
    while (sums_.size() < std::min<std::size_t>(most_steps, 2000)) {
      paths *= 1 + static_cast<double>(steps.size()) / static_cast<double>(sums_.size() + 1);
      if (paths > 0x1p21 && !sums_.empty()) break;
      sums_.emplace_back();
    }
    lost_.resize(sums_.size());
    extend({0, 1}, 0, 0, 0);
  }

  [[nodiscard]] const estimates& sums() const { return sums_; }

 private:
  /// Takes steps in the order of their index. The last one, `last`, has been taken `run` times.
  void extend(atom<double> path, std::size_t length, std::size_t last, double run) {
    for (std::size_t i = last; i < steps_.size(); ++i) {
      const double repeats = i == last ? run + 1 : 1;
      const atom<double> longer{path.position + steps_[i].position,
                                path.mass * steps_[i].mass * static_cast<double>(length + 1) / repeats};
      const estimate<double> y = f_(longer.position);
      // Kahan's sum: a million faint paths would each be rounded away.
      const double term = longer.mass * y.value + lost_[length], before = sums_[length].value;
      sums_[length].value += term;
      lost_[length] = term - (sums_[length].value - before);
      sums_[length].error += longer.mass * y.error;
      if (length + 1 < sums_.size()) extend(longer, length + 1, i, repeats);
    }
  }

  std::span<const atom<double>> steps_;
  const integrand<>& f_;
  estimates sums_;
  std::vector<double> lost_;
};

/// Makes each grid when an integrand first needs it. No result depends on which grids exist.
template <on_demand = void>
class factor_walk {
 public:
  explicit factor_walk(const decomposed_law& factor) : step_(log_step(factor)) {
    for (const atom<double>& a : factor.atoms) atoms_.push_back({-std::log(a.position), a.mass});
  }

  /// E f(L_1), ..., E f(L_steps). `start` is f(0).
  estimates expectations(const batch_function& tail, const std::vector<double>& kinks, double start,
                         wanted_steps wanted) {
    const auto n = static_cast<double>(wanted.steps);
    bounds<double> range{std::min(step_.least, n * step_.least), step_.least + step_.range};
    range.upper = std::max(range.upper, n * range.upper);
    int level = -std::ilogb(std::min(n, 0.5 / step_.range));
    // Panels wider than a step's range reach past the walk's, and do not follow its corners.
    const double overhang = level < 0 ? std::ldexp(8 * step_.range, -level) : 0;
    const double margin = 64 * epsilon() * (1 + range.upper - range.lower);
    range = {range.lower - margin, range.upper + margin};
    if (between(kinks, {range.lower, range.upper + overhang}).empty()) {
      range.upper += overhang;
    } else {
      level = std::max(level, 0);
    }
    const integrand<> f(tail, range, between(kinks, range));
    const bool listed = !f.kinks().empty() && !atoms_.empty();
    const estimates exact = listed ? atom_paths<>(atoms_, f, wanted.steps).sums() : estimates{};
    const std::scoped_lock lock(mutex_);
    return refine(f, exact, level, start, wanted);
  }

 private:
  /// In block products: a few milliseconds, and a few seconds.
  static constexpr double cheap = 3e5, affordable = 1e8;
  static constexpr int finest = 12;

  static std::vector<double> between(std::vector<double> kinks, bounds<double> range) {
    std::erase_if(kinks, [range](double x) { return !(x > range.lower && x < range.upper); });
    std::sort(kinks.begin(), kinks.end());
    kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
    return kinks;
  }

  estimates on_grid(const integrand<>& f, const estimates& exact, int level, wanted_steps wanted) {
    const std::size_t steps = wanted.steps;
    const auto part = [&](grid<>::paths kind) {
      return grids_.try_emplace({level, kind}, step_, level, kind)
          .first->second.expectations(f, wanted.skipped, steps, room_);
    };
    estimates sums = exact.size() >= steps || atoms_.empty() ? estimates(steps) : part(grid<>::paths::atomic);
    std::copy_n(exact.begin(), std::min(exact.size(), steps), sums.begin());
    if (step_.continuous.total() == 0) return sums;
    const estimates rest = part(grid<>::paths::continuous);
    for (std::size_t k = 0; k < steps; ++k) sums[k] = {sums[k].value + rest[k].value, sums[k].error + rest[k].error};
    return sums;
  }

  /// Each term is refined to its own size while that is cheap, and after that to the sum of the terms up to it.
  estimates refine(const integrand<>& f, const estimates& exact, int level, double start, wanted_steps wanted) {
    const bool kinked = !f.kinks().empty();
    estimates best(wanted.steps, {0, infinity()});
    std::fill_n(best.begin(), wanted.skipped, estimate<double>{});
    std::vector<double> changes(wanted.steps, kinked ? infinity() : 0);
    std::size_t open = wanted.steps;
    for (bool first = true; open > 0; ++level, first = false) {
      if (level > finest || grid<>::cost(level, open) > affordable) fail(best, start);
      const estimates sums = on_grid(f, exact, level, {wanted.skipped, open});
      for (std::size_t k = wanted.skipped; k < open; ++k) {
        const double change = first ? infinity() : std::abs(sums[k].value - best[k].value);
        // At a kink the error is erratic: it can stand nearly still over two halvings.
        const double spread = kinked ? 16 * std::max(change, std::exchange(changes[k], change) / 2) : change;
        const double drift = static_cast<double>(k + 1) * (8 * epsilon() + step_.continuous.relative_error());
        best[k] = {std::max(sums[k].value, 0.0),
                   spread + sums[k].error + drift * std::abs(sums[k].value) + integrand<>::negligible};
      }
      open = unsettled(best, start, level < finest && grid<>::cost(level + 1, open) < cheap);
    }
    return best;
  }

  /// The number of steps that need a finer grid.
  static std::size_t unsettled(const estimates& terms, double start, bool each_term) {
    estimate<double> sum{start, 0};
    std::size_t open = 0;
    bool enough = true;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      sum = {sum.value + terms[k].value, sum.error + terms[k].error};
      enough = enough && sum.error <= tolerance * sum.value + grid<>::negligible;
      const double share = each_term ? 1e-80 : 0.5 / static_cast<double>(terms.size());
      const double allowed = tolerance * (terms[k].value / 2 + share * sum.value) + 2 * integrand<>::negligible;
      if (!(terms[k].error <= allowed)) open = k + 1;
    }
    return enough && !each_term ? 0 : open;
  }

  [[noreturn]] static void fail(const estimates& terms, double start) {
    estimate<double> sum{start, 0};
    for (const estimate<double>& term : terms) sum = {sum.value + term.value, sum.error + term.error};
    fail_to_converge("discount_walk", "the sum over the periods", sum.value, sum.error);
  }

  bounded_step step_;
  std::vector<atom<double>> atoms_;
  std::mutex mutex_;
  std::map<std::pair<int, grid<>::paths>, grid<>> grids_;
  std::size_t room_ = std::size_t{1} << 19;  // 64 MB of panels.
};

template <on_demand>
expectation_source walk_of(const any_law<>& factor) {
  return [shared = std::make_shared<factor_walk<>>(decomposed(factor))](
             const batch_function& f, const std::vector<double>& kinks, double start, wanted_steps wanted) {
    return shared->expectations(f, kinks, start, wanted);
  };
}

}  // namespace ruin::detail::walk
