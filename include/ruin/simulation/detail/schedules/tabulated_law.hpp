// Vector members for a law that has no formulas for them, from tables.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <span>

namespace ruin::detail {

/// The tables grow as they are used, so one thread alone may use this law and its copies.
template <on_demand = void>
class tabulated_formulas {
 public:
  using tail_class = tail::unclassified;

  explicit tabulated_formulas(const any_law<>& law)
      : law_(law),
        given_(members_of(law)),
        scale_(given_.vector_sampler || law.support().lower >= 0 ? 0 : signed_scale(law)),
        hazards_([law](double x) { return std::min(-law.log_survival(x), largest_logarithm); }),
        draws_([law, scale = scale_](double hazard) {
          const double draw = law.inverse_hazard(hazard);
          return scale > 0 ? std::asinh(draw / scale) : std::max(std::log(draw), -largest_logarithm);
        }) {}

  [[nodiscard]] bounds<double> support() const { return law_.support(); }
  [[nodiscard]] double survival(double x) const { return law_.survival(x); }

  void hazards(std::span<double> values) const {
    if (given_.vector_tail) return formulas_of(law_).hazards(values);
    hazards_.apply(values);
  }

  void inverse_hazards(std::span<double> values) const {
    if (given_.vector_sampler) return formulas_of(law_).inverse_hazards(values);
    draws_.apply(values);
    if (scale_ == 0) return vector_exp(values);
    vector_map(values, [scale = scale_](double y) {
      const double up = kernel::exp(y);
      return scale / 2 * (up - 1 / up);
    });
  }

 private:
  /// A hazard, or the logarithm of an amount, is cut off here: e to this has long been out of range, and a table is
  /// flat.
  static constexpr double largest_logarithm = 1e3;

  static double signed_scale(const any_law<>& law) {
    return std::abs(law.inverse_hazard(0.1)) + std::abs(law.inverse_hazard(3)) + std::numeric_limits<double>::min();
  }

  any_law<> law_;
  given_members given_;
  /// Draws of both signs have no logarithm, so their table holds asinh(draw / scale). For any others this is 0.
  double scale_;
  mutable function_table<> hazards_, draws_;
};

/// The same law, with vector members that are fast, for one thread.
template <on_demand = void>
any_law<> tabulated(const any_law<>& law) {
  const given_members given = members_of(law);
  if (given.vector_tail && given.vector_sampler) return law;
  return tabulated_formulas<>(law);
}

/// The law as a schedule takes it. The tables are compiled only if its type has left open whether it needs them.
template <bool MayNeedTables>
any_law<> for_drawing(const any_law<>& law) {
  if constexpr (MayNeedTables) {
    return tabulated(law);
  } else {
    return law;
  }
}

}  // namespace ruin::detail
