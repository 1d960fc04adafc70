// The claims' law with its type erased, in units of a typical claim, so that a grid is the same in any currency.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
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

template <complete_law Law>
claim_tail erase_tail(const Law& claims) {
  double unit = typical_amount(claims);
  const std::vector<double> points = claims.breakpoints();
  // With a kink as the unit, the grid's powers of two fall on it and on its echoes.
  const auto kink = std::ranges::lower_bound(points, unit / 8);
  if (kink != points.end() && *kink <= unit * 1024) unit = std::ldexp(*kink, std::ilogb(unit / *kink));
  claim_tail tail{unit,
                  [claims, unit](std::span<double> x) {
                    for (double& each : x) each *= unit;
                    survivals(claims, x);
                  },
                  [claims, unit](double x) { return claims.survival(x * unit); },
                  [claims, unit](double x) { return claims.stop_loss(x * unit) / unit; }};
  for (const double point : points) {
    if (point > 0) tail.kinks.push_back(point / unit);
  }
  tail.heavy = long_tailed<Law> || dominatedly_varying<Law>;
  for (const atom<double>& each : atoms_of(claims)) {
    if (each.position > 0) tail.atoms.push_back({each.position / unit, each.mass});
  }
  return tail;
}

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

/// Amounts that agree to this share are one amount: a sum of atoms that equals the capital does not ruin.
inline constexpr double same_amount = 1e-13;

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
