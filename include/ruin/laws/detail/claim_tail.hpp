// A law's tail as the convolution and the solver see it: from an origin, and in units of a typical claim, so that a
// grid is the same in any currency.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Of (X - origin) / unit, at amounts that are not negative. A negative unit gives the tail on the other side.
struct claim_tail {
  any_law<> law;
  double unit = 1;
  double origin = 0;
  std::vector<double> kinks{};        ///< Positive, in increasing order.
  std::vector<atom<double>> atoms{};  ///< Likewise. Only tail_of_claims looks for them, and for a heavy tail.
  bool heavy = false;
  double given = 1;  ///< The chance of the event on which the law is conditioned.

  [[nodiscard]] double survival(double x) const {
    return (unit > 0 ? law.survival(origin + x * unit) : law.cdf(origin + x * unit)) / given;
  }

  /// Replaces each x by survival(x).
  template <on_demand = void>
  void survivals(std::span<double> values) const {
    // The vector formulas take no negative amount.
    if (unit < 0 || origin < 0) {
      for (double& x : values) x = survival(x);
      return;
    }
    for (double& x : values) x = origin + x * unit;
    detail::survivals(law, values);
    if (given == 1) return;
    for (double& tail : values) tail /= given;
  }

  /// Only for a positive unit.
  [[nodiscard]] double stop_loss(double x) const { return law.stop_loss(origin + x * unit) / unit / given; }

  /// The law sees an amount added to one of this size, and rounded as that is.
  [[nodiscard]] double offset() const { return std::abs(origin / unit); }
};

template <on_demand = void>
claim_tail tail_of(const any_law<>& law, double unit, double origin = 0) {
  claim_tail tail{law, unit, origin};
  for (const double point : law.breakpoints()) {
    const double kink = (point - origin) / unit;
    if (kink > 0) tail.kinks.push_back(kink);
  }
  if (unit < 0) std::ranges::reverse(tail.kinks);
  tail.kinks.erase(std::unique(tail.kinks.begin(), tail.kinks.end()), tail.kinks.end());
  return tail;
}

template <on_demand = void>
claim_tail tail_of_claims(const any_law<>& claims, double unit) {
  claim_tail tail = tail_of(claims, unit);
  tail.heavy = far_tail_of(claims).heavy;
  for (const atom<double>& each : atoms_of(claims)) {
    if (each.position > 0) tail.atoms.push_back({each.position / unit, each.mass});
  }
  return tail;
}

template <on_demand = void>
claim_tail tail_of_claims(const any_law<>& claims) {
  double unit = typical_amount(claims);
  const std::vector<double> points = claims.breakpoints();
  // With a kink as the unit, the grid's powers of two fall on it and on some of its multiples.
  const auto kink = std::ranges::lower_bound(points, unit / 8);
  if (kink != points.end() && *kink <= unit * 1024) unit = std::ldexp(*kink, std::ilogb(unit / *kink));
  return tail_of_claims(claims, unit);
}

/// The law of a claim, given that it is not 0.
inline claim_tail given_positive(claim_tail tail) {
  const double positive = tail.survival(0);
  tail.given *= positive;
  for (atom<double>& each : tail.atoms) each.mass /= positive;
  return tail;
}

/// The members as functions that hold a copy of the tail.
inline auto survival_of(const claim_tail& tail) {
  return [tail](double x) { return tail.survival(x); };
}
inline auto stop_loss_of(const claim_tail& tail) {
  return [tail](double x) { return tail.stop_loss(x); };
}

/// Whether the claims up to `reach` are all atoms.
inline bool all_atoms(const claim_tail& tail, double reach) {
  double rest = tail.survival(0) - tail.survival(reach);
  for (const atom<double>& each : tail.atoms) rest -= each.position <= reach ? each.mass : 0;
  return std::abs(rest) <= 1e-13 + epsilon() * static_cast<double>(tail.atoms.size());
}

/// The longest step of which all the atoms up to `reach` are multiples; 0 if it is below `least`.
inline double lattice_step(std::span<const atom<double>> atoms, double reach, double least) {
  double step = 0;
  for (const atom<double>& each : atoms) {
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
