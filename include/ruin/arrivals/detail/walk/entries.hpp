// The two engines that add up independent steps, and the data that they take and give. convolution.hpp defines the one
// for waits, and random_walk.hpp the one for discount factors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <ruin/arrivals/detail/walk/cumulative.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/any_law.hpp>
#include <span>
#include <vector>

namespace ruin::detail::walk {

/// The relative error that an expectation over a walk may have.
inline constexpr double tolerance = 1e-10;

/// A measure's atoms up to the end, in increasing order, and the mass of those past it.
struct atomic_part {
  atom_list atoms;
  double beyond = 0;

  [[nodiscard]] double total() const { return mass_of(atoms) + beyond; }

  /// Doubling would double an error in the total mass each time.
  void rescale(double target) {
    const double factor = target / total();
    for (atom<double>& a : atoms) a.mass *= factor;
    beyond *= factor;
  }
};

/// A point where a distribution function has a jump in its derivative of about this order.
struct corner {
  double position;
  int order;
};

/// The law of a claim time, or a sum of `count` such laws.
struct claim_times {
  double count;
  atomic_part jumps;
  cumulative<> rest;
  std::vector<corner> corners{};
  double error = 0;
};

/// F_1 + ... + F_n on [0, end], for n > 0 and end > 0. For rising integrands, `faint` is the mass down to which
/// late times keep their relative accuracy; for falling ones it is 0.
template <on_demand = void>
claim_times first_claim_times(const any_law<>& wait_law, std::uint64_t n, double end, double time_scale, bool smooth,
                              double faint);

/// Replaces each point by a function's value there.
using batch_function = std::function<void(std::span<double>)>;
using estimates = std::vector<estimate<double>>;

/// Of so many steps, the first are skipped: their expectations are left at 0.
struct wanted_steps {
  std::size_t skipped, steps;
};

/// E f(L_1), ..., E f(L_steps), given f, its kinks and f(0).
using expectation_source =
    std::function<estimates(const batch_function&, const std::vector<double>&, double, wanted_steps)>;

/// For a factor that is positive, bounded and not constant.
template <on_demand = void>
expectation_source walk_of(const any_law<>& factor);

}  // namespace ruin::detail::walk
