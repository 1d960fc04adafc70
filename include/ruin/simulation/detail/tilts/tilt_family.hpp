// How a model's paths can be made worse. Let Y be the discounted claims less the discounted premiums. An exponential
// tilt weights every random input by about exp(theta times what it adds to Y), so that claims are larger and more
// frequent, clusters bigger and returns poorer, each as far as it is cheap in probability (Siegmund 1976).
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/tilts/binned_law.hpp>
#include <ruin/simulation/detail/tilts/rate_function.hpp>
#include <vector>

namespace ruin::detail {

/// A span of time in which ruin may come. Negative interest makes late claims outweigh early ones, so that no one tilt
/// serves all times, and each window has its own rate functions. Any other model has one window, with these defaults.
struct tilt_window {
  std::size_t first = 0, last = 0;  ///< Ruin is looked for after this many epochs, at least and at most.
  double from = 0, to = infinity();
  double discount = 1;  ///< At its end.
};

/// Tilts for more claims or larger discount factors, whatever they do to Y: a large claim then has more chances.
struct busier_tilts {
  std::vector<tilt> tilts{};
  bool needed = false;  ///< Whether plain paths would miss such times.
  /// The first so many bring early claims: a few, one, and ever fewer. There are none if most paths have one anyway.
  std::size_t early = 0;
};

/// One random input of a model. Its law, in each context, has a slot in the tables.
struct tilted_input {
  enum class role { claims, waits, other };
  binned_law law;
  role kind;
  double draws_a_claim = 1;
};

/// What a tilt does to a model.
struct tilt_weights {
  std::vector<by_bin> exponents{};  ///< By input, then context.
  std::vector<double> numbers{};    ///< Anything else that the model's schedule needs.
  /// The mean square of what those add to the logarithm of the likelihood ratio at each claim.
  double mean_square = 0;
};

/// The question that the tilts are for.
struct tilt_scope {
  double capital;
  double claims;      ///< Roughly, in one path.
  double time;        ///< The horizon, or about when a counted one ends.
  double tail_scale;  ///< The income that makes a claim's chance to ruin fall by a factor of e.
  /// Under negative interest on a counted horizon: how late long waits may usefully bring the claims.
  double latest = 0;
};

class tilt_family {
 public:
  virtual ~tilt_family() = default;

  [[nodiscard]] virtual rate_function rate_function_of(const rate_request& request) = 0;
  /// `index` is the power that the claims' tail follows at the capital.
  [[nodiscard]] virtual busier_tilts busier(double index) = 0;
  [[nodiscard]] virtual tilt_weights weights(const tilt& how) = 0;

  std::vector<tilted_input> inputs;
  /// A tilt fades with the discount, so it has a table for each of several contexts: spans of time, or of the
  /// logarithm of the discount. These are their upper ends. Past the last, draws are plain.
  std::vector<double> context_ends;
  std::vector<tilt_window> windows{tilt_window{}};
  double tilted_time = 0;  ///< Under positive interest, in units of 1 / interest: when the tilts end.
  std::size_t variants = 1;
  std::size_t least_rows = 1;  ///< Claims that the schedule draws together.
  double mean_claim = 0;       ///< Roughly, over all kinds of claim.
  double income_a_claim = 0;   ///< Roughly; 0 where the claims are net of it.
  double premium_rate = 0;     ///< Roughly, in a continuous-time model.
  /// Whether one ordinary step undoes much of a claim, so that ruin comes in the first few claims or not at all. Each
  /// family judges that once. Paths then count as short, and their tilts are stopped promptly and at lower limits too.
  /// A wrong yes costs time, and a wrong no costs variance.
  bool profitable = false;

 protected:
  /// The bins reach twice as far as a claim must to ruin by itself, and past the largest of ten paths' claims.
  template <on_demand = void>
  RUIN_DETAIL_COLD void add_claims(const any_law<>& law, const tilt_scope& scope) {
    const double largest = law.inverse_hazard(std::log(10 + 10 * scope.claims));
    inputs.push_back({bin_law(law, 2 * (scope.capital + income_a_claim) + largest), tilted_input::role::claims});
  }

  /// Over the inputs so far.
  template <on_demand = void>
  RUIN_DETAIL_COLD void set_mean_claim() {
    double sum = 0, kinds = 0;
    for (const tilted_input& input : inputs) {
      if (input.kind != tilted_input::role::claims) continue;
      sum += tilt_by(input.law, {}).mean_of(input.law.value);
      ++kinds;
    }
    mean_claim = sum / kinds;
  }
};

/// std::make_unique would instantiate a std::unique_ptr for each kind.
template <std::derived_from<tilt_family> Family, class... Arguments>
std::unique_ptr<tilt_family> new_tilts(const Arguments&... arguments) {
  return std::unique_ptr<tilt_family>(new Family(arguments...));
}

}  // namespace ruin::detail
