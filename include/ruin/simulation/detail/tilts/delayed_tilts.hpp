// The tilts of delayed claims. A tilt aims at a time, and leaves later payments alone. For an accident at t, one
// delayed claim has the exponent
//
//   phi(t) = log E exp(eta_delayed(t + delay), if that is by the aim),
//
// and the accident has eta_main(t) + log E e^(phi(t) count). Delays, counts and waits are each tilted by their part.
//
// The first variant aims where the cumulant is largest. Ruin may come later, so the second aims at the horizon.
// Of the busier tilts, the first lets clusters grow, and the second only brings more accidents.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/tilts/renewal_tilts.hpp>
#include <ruin/simulation/detail/tilts/timed_tilts.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The places of the inputs.
namespace delayed_input {
inline constexpr std::size_t main = 0, waits = 1, delayed = 2, counts = 3, delays = 4;
}

/// A count as a law of amounts, so that it can be binned.
template <on_demand = void>
struct count_formulas {
  using tail_class = tail::unclassified;

  [[nodiscard]] bounds<double> support() const { return {0, static_cast<double>(count_hazards.size() - 1)}; }
  [[nodiscard]] double log_survival(double x) const { return -count_hazards[static_cast<std::size_t>(x)]; }
  [[nodiscard]] double survival(double x) const { return std::exp(log_survival(x)); }

  [[nodiscard]] double inverse_hazard(double hazard) const {
    const auto first = count_hazards.begin();
    return static_cast<double>(std::lower_bound(first, count_hazards.end(), hazard) - first);
  }

  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points;
    for (double k = 0; k <= std::min(support().upper, 1000.0); ++k) points.push_back(k);
    return points;
  }

  std::span<const double> count_hazards;  ///< -log P(count > k), ending with infinity.
};

template <on_demand = void>
class delayed_tilts final : public timed_tilts<> {
 public:
  RUIN_DETAIL_COLD delayed_tilts(const delayed_terms& terms, std::span<const double> count_hazards,
                                 const tilt_scope& scope)
      : waits_(terms.waits, scope.time, early_time(scope, terms.interest, terms.premium, scope.tail_scale)),
        premium_(terms.premium) {
    constexpr double fewest_epochs = 10;
    constexpr int halvings = 2;
    set_epochs(
        scope, terms.interest, [](double time) { return time; }, fewest_epochs, halvings);
    premium_rate = premium_;
    const binned_law counts = bin_law(count_formulas<>{count_hazards}, infinity());
    const double accidents_a_claim = 1 / (1 + tilt_by(counts, {}).mean_of(counts.value));
    income_a_claim = premium_ * waits_.mean() * accidents_a_claim;
    add_claims(terms.main.claims, scope);
    // The schedule looks at the likelihood ratio after each accident, so these three need no short steps.
    inputs.push_back({waits_.law(), tilted_input::role::waits, 0});
    add_claims(terms.delayed.claims, scope);
    weigh_margin();
    inputs.push_back({counts, tilted_input::role::other, 0});
    inputs.push_back({bin_law(terms.delays, 2 * epochs.back().to), tilted_input::role::other, 0});
    variants = 2;
    const double early = early_time(scope, terms.interest, premium_ * accidents_a_claim, scale_over_claims(scope));
    early_claims = 1 - std::exp(terms.waits.log_survival(early));
    sparse_variant = 1;
    enough_ = scope.capital;
    for (const epoch& each : epochs) enough_ += premium_ * each.discount * each.span();

    const binned_law& delays = inputs[delayed_input::delays].law;
    paid_ = matrix<double>(epochs.size(), epochs.size());
    for (std::size_t e = 0; e < epochs.size(); ++e) {
      for (std::size_t later = e; later < epochs.size(); ++later) {
        for (std::size_t k = 0; k < delays.size; ++k) paid_(e, later) += delays.mass[k] * share(e, later, k);
      }
    }
  }

  RUIN_DETAIL_COLD tilt_weights weights(const tilt& how) override {
    const std::size_t contexts = context_ends.size();
    const auto aim = static_cast<std::size_t>(how.aim);
    find_exponents(how);
    tilt_weights made{std::vector<by_bin>(inputs.size() * contexts)};
    for (std::size_t e = 0; e < std::min(contexts, aim); ++e) {
      const auto of = [&](std::size_t input) -> by_bin& { return made.exponents[input * contexts + e]; };
      for (const std::size_t input : {delayed_input::main, delayed_input::delayed}) {
        of(input) = inputs[input].law.exponents(how.theta * epochs[e].discount, how.cap);
      }
      of(delayed_input::counts) = count_exponents(how, e, aim);
      for (std::size_t k = 0; k < inputs[delayed_input::delays].law.size; ++k) {
        double gain = 0;
        for (std::size_t later = e; later < aim; ++later) gain += share(e, later, k) * gains_[later];
        of(delayed_input::delays)[k] = std::log1p(gain);
      }
    }
    std::vector<double> spans, rates;
    for (std::size_t e = 0; e < epochs.size(); ++e) {
      spans.push_back(epochs[e].span());
      rates.push_back(e < aim ? wait_rate(how, e, aim) : 0);
    }
    std::copy_n(waits_.exponents(spans, rates).begin(), contexts, &made.exponents[delayed_input::waits * contexts]);
    return made;
  }

 private:
  /// Of the accidents in epoch e, the part whose delay in bin k ends in a later one.
  [[nodiscard]] double share(std::size_t e, std::size_t later, std::size_t k) const {
    const double delay = inputs[delayed_input::delays].law.value[k];
    const double overlap =
        std::min(epochs[e].to + delay, epochs[later].to) - std::max(epochs[e].from + delay, epochs[later].from);
    return std::max(overlap, 0.0) / epochs[e].span();
  }

  void find_exponents(const tilt& how) {
    constexpr double largest_exponent = 600;
    etas_.clear();
    gains_.clear();
    for (std::size_t e = 0; e < tilted_epochs(how); ++e) {
      const bool as_before = e > 0 && epochs[e].discount == epochs[e - 1].discount;
      const auto eta = [&](std::size_t input) {
        const binned_law& claims = inputs[input].law;
        const bool active = input == delayed_input::main || how.variant == 0;
        return (active ? how.activity : 0) +
               tilt_by(claims, claims.exponents(how.theta * epochs[e].discount, how.cap)).log_total;
      };
      etas_.push_back(as_before ? etas_.back() : eta(delayed_input::main));
      gains_.push_back(as_before ? gains_.back() : std::expm1(std::min(eta(delayed_input::delayed), largest_exponent)));
    }
  }

  /// An aim is a number of epochs. A cluster counts as no more than enough to ruin, or most would be far larger.
  [[nodiscard]] by_bin count_exponents(const tilt& how, std::size_t e, std::size_t aim) const {
    const double phi = std::log1p(dot(paid_.row(e).first(aim), gains_));
    const double enough = how.theta > 0 && phi > 0 ? how.theta * enough_ / phi : infinity();
    return inputs[delayed_input::counts].law.exponents(phi, enough);
  }

  double wait_rate(const tilt& how, std::size_t e, std::size_t aim) {
    const binned_law& counts = inputs[delayed_input::counts].law;
    return waits_.rate(etas_[e] + tilt_by(counts, count_exponents(how, e, aim)).log_total);
  }

  double cumulant(tilt& how) override {
    find_exponents(how);
    const std::size_t least = least_epochs(how);
    double most = least > 0 ? -infinity() : 0;
    how.aim = static_cast<double>(tilted_epochs(how));
    for (std::size_t aim = tilted_epochs(how); aim > 0; aim = aim > least ? std::max(least, aim * 3 / 5) : 0) {
      double sum = 0;
      for (std::size_t e = 0; e < aim; ++e) {
        sum += (wait_rate(how, e, aim) - how.theta * epochs[e].discount * premium_) * epochs[e].span();
      }
      if (sum > most && how.variant == 0) how.aim = static_cast<double>(aim);
      most = std::max(most, sum);
      if (how.theta * premium_ == 0) break;  // Nothing falls, so the horizon is the worst time.
    }
    if (how.theta > 0) how.variant = 0;  // The aim says it all, and equal tilts should compare equal.
    return most;
  }

  wait_tilt<> waits_;
  double premium_;
  double enough_ = 0;          ///< The capital and all premiums.
  matrix<double> paid_;        ///< The chance that a delay leads from one epoch to another.
  std::vector<double> etas_;   ///< Of a main claim, by epoch.
  std::vector<double> gains_;  ///< e^eta - 1 of a delayed claim, by epoch.
};

}  // namespace ruin::detail
