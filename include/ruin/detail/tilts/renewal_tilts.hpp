// The tilts of renewal claims. If each claim has the exponent eta, waits are tilted by e^(-s W), where
//
//   eta + log E e^(-s W) = 0,   (1)
//
// and log E exp(theta Y) grows at the rate s - theta d c.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/measures/operational_clock.hpp>
#include <ruin/detail/tilts/timed_tilts.hpp>
#include <vector>

namespace ruin::detail {

/// Solves (1).
template <on_demand = void>
class wait_tilt {
 public:
  /// All waits past the horizon are alike.
  wait_tilt(const law_outline& waits, double horizon)
      : law_(bin_law(waits, std::min(horizon * (1 + 1e-9), waits.inverse_hazard(deepest)))) {}

  [[nodiscard]] const binned_law& law() const { return law_; }
  [[nodiscard]] double mean() const { return tilt_by(law_, {}).mean_of(law_.value); }
  [[nodiscard]] double log_transform(double s) const { return tilt_by(law_, law_.exponents(-s)).log_total; }

  /// By Newton's method, from the last solution. Infinite if waits of 0 make up for eta by themselves.
  double rate(double eta) {
    if (!(eta > 0)) return 0;
    if (!is_finite(eta) || (law_.value[0] <= 0 && eta + std::log(law_.mass[0]) >= 0)) return infinity();
    double s = eta * rate_over_eta_;
    for (int step = 0; step < 200; ++step) {
      const tilted_law tilted = tilt_by(law_, law_.exponents(-s));
      const double change = (eta + tilted.log_total) / tilted.mean_of(law_.value);
      s = std::max(0.0, s + change);
      if (std::abs(change) < 3e-4 * s) break;
    }
    rate_over_eta_ = is_finite(s) ? s / eta : 0;
    return s;
  }

 private:
  static constexpr double deepest = 25;  // Tilts shorten waits, so longer ones need no bins of their own.

  binned_law law_;
  double rate_over_eta_ = 0;
};

/// The second claim of a pair has a law for each of these ranges of its partner's tail probability.
inline constexpr std::array<double, 11> partner_tails{1, 0.95, 0.85, 0.7, 0.5, 0.3, 0.15, 0.06, 0.02, 4e-3, 4e-4};

inline std::size_t partner_group(double tail) {
  return static_cast<std::size_t>(
      std::count_if(partner_tails.begin() + 1, partner_tails.end(), [tail](double upper) { return tail <= upper; }));
}

struct renewal_terms {
  law_outline claims, waits;
  double premium = 0, interest = 0;
  double most_claims = infinity();
  std::optional<operational_clock> clock{};
  /// For pairs: the tail probability of the second claim, from its conditional one and the first's uniform number.
  std::function<double(double, double)> second_tail{};
};

/// The places of the inputs.
namespace renewal_input {
inline constexpr std::size_t claims = 0, waits = 1, second_claims = 2;
}

template <on_demand = void>
class renewal_tilts final : public timed_tilts<> {
 public:
  renewal_tilts(const renewal_terms& terms, const tilt_scope& scope)
      : waits_(terms.waits, is_finite(terms.most_claims) ? infinity() : reading(terms, scope.time)),
        premium_(terms.premium),
        most_claims_(terms.most_claims) {
    constexpr double seasons = 24;
    set_epochs(make_epochs(scope.time, terms.interest, terms.clock ? seasons : 1), terms.interest,
               [&](double time) { return reading(terms, time); });
    for (const epoch& each : epochs) spans_.push_back(reading(terms, each.to) - reading(terms, each.from));
    const double span = reading(terms, epochs.back().to);
    income_a_claim = span > 0 ? premium_ * waits_.mean() * epochs.back().to / span : 0;
    add_claims(terms.claims, scope);
    inputs.push_back({waits_.law(), tilted_input::role::waits});
    if (terms.second_tail) add_second_claims(terms.second_tail);
  }

  tilt_weights weights(const tilt& how) override {
    const std::size_t contexts = context_ends.size();
    tilt_weights made{std::vector<by_bin>(inputs.size() * contexts)};
    for (std::size_t e = 0; e < contexts; ++e) {
      const double slope = how.theta * epochs[e].discount;
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        made.exponents[i * contexts + e] = inputs[i].law.exponents(slope, how.cut);
      }
      made.exponents[renewal_input::claims * contexts + e] = first_exponents(slope, how.cut);
      // While the count of claims binds, a wait costs at least the premium that it brings.
      const double s = std::max(waits_.rate(eta(how, e) - how.aim), how.aim > 0 ? slope * premium_ : 0);
      made.exponents[renewal_input::waits * contexts + e] = waits_.law().exponents(-std::min(s, 1e300));
    }
    return made;
  }

 private:
  static double reading(const renewal_terms& terms, double time) {
    return terms.clock ? terms.clock->operational(time) : time;
  }

  [[nodiscard]] bool paired() const { return inputs.size() > renewal_input::second_claims; }

  /// The same bins, of the conditional tail probability, with the values that they give beside a typical partner.
  void add_second_claims(const std::function<double(double, double)>& second_tail) {
    const binned_law first = inputs[renewal_input::claims].law;
    double excess = -tilt_by(first, {}).mean_of(first.value);
    for (std::size_t g = 0; g < partner_tails.size(); ++g) {
      const double lower = g + 1 < partner_tails.size() ? partner_tails[g + 1] : 0;
      binned_law second = first;
      for (std::size_t k = 0; k < first.size; ++k) {
        const double tail = second_tail(first.tail[k] - first.mass[k] / 2, 1 - (partner_tails[g] + lower) / 2);
        second.value[k] = first.value_at_tail(tail);
        excess += (partner_tails[g] - lower) * first.mass[k] * second.value[k];
      }
      inputs.push_back({second, tilted_input::role::claims});
    }
    for (std::size_t i = renewal_input::second_claims; i < inputs.size(); ++i) {
      for (double& value : inputs[i].law.value) value -= excess;  // Both claims have one mean.
    }
    least_rows = 2;
  }

  /// The first claim of a pair answers for what it does to the second too.
  [[nodiscard]] by_bin first_exponents(double slope, double cut) const {
    const binned_law& first = inputs[renewal_input::claims].law;
    by_bin exponents = first.exponents(slope, cut);
    if (!paired()) return exponents;
    std::array<double, partner_tails.size()> of_second{};
    for (std::size_t g = 0; g < of_second.size(); ++g) {
      const binned_law& second = inputs[renewal_input::second_claims + g].law;
      of_second[g] = tilt_by(second, second.exponents(slope, cut)).log_total;
    }
    for (std::size_t k = 0; k < first.size; ++k) {
      for (std::size_t g = 0; g < of_second.size(); ++g) {
        const double lower = g + 1 < partner_tails.size() ? partner_tails[g + 1] : 0;
        const double shared =
            std::min(first.tail[k], partner_tails[g]) - std::max(first.tail[k] - first.mass[k], lower);
        exponents[k] += std::max(shared, 0.0) / first.mass[k] * of_second[g];
      }
    }
    return exponents;
  }

  [[nodiscard]] double eta(const tilt& how, std::size_t e) const {
    if (how.theta == 0) return how.activity;
    const by_bin exponents = first_exponents(how.theta * epochs[e].discount, how.cut);
    return tilt_by(inputs[renewal_input::claims].law, exponents).log_total / (paired() ? 2 : 1);
  }

  double cumulant(tilt& how) override {
    etas_.clear();
    for (std::size_t e = 0; e < epochs.size(); ++e) etas_.push_back(eta(how, e));
    const auto income = [&](std::size_t e) { return how.theta * epochs[e].discount * premium_; };
    return cumulant_over(
        most_claims_, how,
        [&](std::size_t e, double mu) {
          return (spans_[e] > 0 ? waits_.rate(etas_[e] - mu) * spans_[e] : 0) - income(e) * epochs[e].span();
        },
        [&](std::size_t e) { return etas_[e] + waits_.log_transform(income(e)); });
  }

  wait_tilt<> waits_;
  double premium_;
  double most_claims_;
  std::vector<double> spans_;  ///< Of the epochs, on the waits' clock.
  std::vector<double> etas_;
};

template <on_demand = void>
std::unique_ptr<tilt_family> make_renewal_tilts(const renewal_terms& terms, const tilt_scope& scope) {
  return std::make_unique<renewal_tilts<>>(terms, scope);
}

}  // namespace ruin::detail
