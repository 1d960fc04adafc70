// The claims' law with its type erased, in units of a typical claim, so that a grid is the same in any currency.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

struct claim_tail {
  double unit = 1;
  std::function<void(std::span<double>)> survivals;
  std::function<double(double)> survival;
  std::function<double(double)> stop_loss;
  std::vector<double> kinks{};  ///< Positive, in increasing order.
  bool heavy = false;
  std::vector<atom<double>> atoms{};  ///< Likewise.
  double offset = 0;                  ///< The law sees an amount added to one of this size, and rounded as that is.
};

/// The law of a claim, given that it is not 0.
inline claim_tail given_positive(claim_tail tail) {
  const double positive = tail.survival(0);
  if (positive == 1) return tail;
  tail.survivals = [all = tail.survivals, positive](std::span<double> x) {
    all(x);
    for (double& each : x) each /= positive;
  };
  tail.survival = [all = tail.survival, positive](double x) { return all(x) / positive; };
  tail.stop_loss = [all = tail.stop_loss, positive](double x) { return all(x) / positive; };
  for (atom<double>& each : tail.atoms) each.mass /= positive;
  return tail;
}

/// Whether the claims up to `reach` are all atoms.
inline bool all_atoms(const claim_tail& tail, double reach) {
  double rest = tail.survival(0) - tail.survival(reach);
  for (const atom<double>& each : tail.atoms) rest -= each.position <= reach ? each.mass : 0;
  return std::abs(rest) <= 1e-13 + epsilon() * static_cast<double>(tail.atoms.size());
}

/// The longest step of which all the atoms up to `reach` are multiples; 0 if it is below `least`.
inline double lattice_step(const claim_tail& tail, double reach, double least) {
  double step = 0;
  for (const atom<double>& each : tail.atoms) {
    if (each.position > reach) break;
    if (step == 0) step = each.position;
    // The continued fraction of their ratio gives the fewest parts into which the step must be cut.
    const double ratio = each.position / step;
    double parts = 1, before = 0;
    for (double rest = ratio; std::abs(parts * ratio - std::round(parts * ratio)) > same_amount * parts * ratio;) {
      rest = 1 / (rest - std::floor(rest));
      before = std::exchange(parts, std::floor(rest) * parts + before);
      if (!(step / parts >= least)) return 0;
    }
    step = each.position / std::round(parts * ratio);
  }
  return step >= least ? step : 0;
}

}  // namespace ruin::detail
