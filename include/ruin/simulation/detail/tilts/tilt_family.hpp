// How a model's paths can be made worse. Let Y be the discounted claims less the discounted premiums. A tilt weights
// every random input by about exp(theta times what it adds to Y), so that claims are larger and more frequent, clusters
// bigger and returns poorer, each as far as it is cheap in probability (Siegmund 1976).
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/simulation/detail/tilts/binned_law.hpp>
#include <vector>

namespace ruin::detail {

struct tilt {
  double theta = 0;
  /// A claim counts as no more than this. Without a cut a heavy tail has no exponential tilt.
  double cut = infinity();
  /// Adds to the exponent of each claim; in the multi-risk model it is a power of the discount factors.
  double activity = 0;
  double aim = 0;           ///< Where the tilt leads, in the model's own terms, if it needs that.
  std::size_t variant = 0;  ///< Of a model with several ways to go wrong.
  std::size_t window = 0;   ///< Counted from 1: the tilt ends with that window. 0 is the whole ordinary horizon.

  friend bool operator==(const tilt&, const tilt&) = default;
};

/// Tilts that take Y, with its claims cut off, ever higher. Between the rungs the rarity is linear in the level.
struct tilt_ladder {
  struct rung {
    tilt how;             ///< It serves the levels from the last rung's up to this one's.
    double level;         ///< Of Y.
    double rarity;        ///< The chance of reaching that level is about e^-rarity, or less.
    double discount = 1;  ///< The largest on the way.
  };

  double start = 0;  ///< The level that is not rare.
  std::vector<rung> rungs{};
  double lateness = 0;  ///< The rarity of a counted horizon's lasting into the window. The rungs' rarities add to it.
};

/// A span of time in which ruin may come. Negative interest makes late claims outweigh early ones, so that no one tilt
/// serves all times, and each window has its own ladders. Any other model has one window, with these defaults.
struct tilt_window {
  std::size_t first = 0, last = 0;  ///< Ruin is looked for after this many epochs, at least and at most.
  double from = 0, to = infinity();
  double discount = 1;  ///< At its end.
};

/// How far a ladder is wanted.
struct ladder_request {
  std::size_t variant;
  double cut;
  double level;
  double rarity;
  /// Rungs past the level. Where Y moves in rare, large steps, a tilt that reaches it on average seldom reaches it.
  std::size_t spare;
  std::size_t window = 0;  ///< Its place in tilt_family::windows.
};

/// Tilts for more claims or larger discount factors, whatever they do to Y: a large claim then has more chances.
struct busier_tilts {
  std::vector<tilt> tilts{};
  bool needed = false;  ///< Whether plain paths would miss such times.
  /// Those of them that bring a few early claims, one, and fewer; empty if most paths have one anyway.
  std::vector<tilt> early{};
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
  std::vector<double> rates{};      ///< Anything else that the model's schedule needs.
  double unrest = 0;  ///< How far those move the logarithm of the likelihood ratio at each claim, squared.
};

/// The question that the tilts are for.
struct tilt_scope {
  double capital;
  double claims;  ///< Roughly, in one path.
  double time;    ///< The horizon, or about when a counted one ends.
  double lead;    ///< The income that makes a claim's chance to ruin fall by a factor of e.
  /// Under negative interest on a counted horizon: how late long waits may usefully bring the claims.
  double latest = 0;
};

class tilt_family {
 public:
  virtual ~tilt_family() = default;

  [[nodiscard]] virtual tilt_ladder ladder(const ladder_request& request) = 0;
  /// `index` is the power that the claims' tail follows at the capital.
  [[nodiscard]] virtual busier_tilts busier(double index) = 0;
  [[nodiscard]] virtual tilt_weights weights(const tilt& how) = 0;

  /// Roughly, over all kinds of claim.
  [[nodiscard]] double mean_claim() const {
    double sum = 0, kinds = 0;
    for (const tilted_input& input : inputs) {
      if (input.kind == tilted_input::role::claims) sum += tilt_by(input.law, {}).mean_of(input.law.value), ++kinds;
    }
    return sum / kinds;
  }

  /// Whether one ordinary wait undoes several claims.
  [[nodiscard]] bool profitable() const {
    return ruined_early || (income_a_claim > 0 && income_a_claim > 2 * mean_claim());
  }

  std::vector<tilted_input> inputs;
  /// A tilt fades with the discount, so it has a table for each of several contexts: spans of time, or of the
  /// logarithm of the discount. These are their upper ends. Past the last, draws are plain.
  std::vector<double> context_ends;
  std::vector<tilt_window> windows{tilt_window{}};
  double tilted_until = 0;    ///< The periods that are tilted, if they are cut into growing spans.
  bool ruined_early = false;  ///< Profitable, in a model whose claims are net of its premiums.
  std::size_t variants = 1;
  std::size_t least_rows = 1;  ///< Claims that the schedule draws together.
  double income_a_claim = 0;   ///< Roughly.
  double premium_rate = 0;     ///< Roughly, in a continuous-time model.

 protected:
  void add_claims(const any_law<>& law, const tilt_scope& scope) {
    const double largest = law.inverse_hazard(std::log(10 + 10 * scope.claims));
    inputs.push_back({bin_law(law, 2 * (scope.capital + income_a_claim) + largest), tilted_input::role::claims});
  }
};

/// std::make_unique would instantiate a std::unique_ptr for each kind.
template <std::derived_from<tilt_family> Family, class... Arguments>
std::unique_ptr<tilt_family> new_tilts(const Arguments&... arguments) {
  return std::unique_ptr<tilt_family>(new Family(arguments...));
}

}  // namespace ruin::detail
