// A law seen as its atoms plus a continuous part.
#pragma once

#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// `decomposed` looks for the atoms of a law. A law that is made from others knows them, and passes them in.
struct decomposed_law {
  any_law<> law;
  std::vector<atom<double>> atoms{};  ///< In increasing order.
  /// The absolute error of continuous_below. It is 0 where even the least values keep their digits.
  double cdf_noise = 0;
  atom_masses<double> masses{atoms};

  /// Of a law that has only atoms, this is the rounding error of their sum, which can have either sign.
  [[nodiscard]] double continuous_mass() const { return 1 - masses.total(); }
  /// The mass of the continuous part on either side of x.
  [[nodiscard]] double continuous_below(double x) const { return law.cdf(x) - masses.up_to(x); }
  [[nodiscard]] double continuous_above(double x) const { return law.survival(x) - masses.above(x); }
};

template <on_demand = void>
decomposed_law decomposed(const any_law<>& law) {
  std::vector<atom<double>> atoms = atoms_of(law);
  const bool keeps_digits = members_of(law).small_cdf && atoms.empty();
  return {law, std::move(atoms), keeps_digits ? 0 : epsilon()};
}

}  // namespace ruin::detail
