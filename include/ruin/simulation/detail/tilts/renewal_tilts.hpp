// The tilts of renewal claims. If each claim has the exponent eta, waits are tilted by e^(-s W), where
//
//   eta + log E e^(-s W) = 0,   (1)
//
// and log E exp(theta Y) grows at the rate s - theta d c.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/tilts/coupled_claims.hpp>
#include <ruin/simulation/detail/tilts/mixing_tilt.hpp>
#include <ruin/simulation/detail/tilts/timed_tilts.hpp>
#include <type_traits>
#include <vector>

namespace ruin::detail {

/// Solves (1).
template <on_demand = void>
class wait_tilt {
 public:
  /// `early` is the time in which the first claims matter most. Far past the horizon all waits are alike.
  /// Waits may be lengthened up to `latest`.
  wait_tilt(const any_law<>& waits, double horizon, double early, double latest = 0)
      : law_(bin_law(waits, reach(waits, horizon, latest), early)) {}

  [[nodiscard]] const binned_law& law() const { return law_; }
  [[nodiscard]] double mean() const { return tilt_by(law_, {}).mean_of(law_.value); }
  [[nodiscard]] double log_transform(double s) const { return tilt_by(law_, law_.exponents(-s, cap(s))).log_total; }

  /// Lets eta and s be negative, for waits that count as no longer than this. 0 forbids it.
  void lengthen_up_to(double longest) { longest_ = longest; }

  /// By Newton's method, from the last solution. Infinite if waits of 0 make up for eta by themselves.
  double rate(double eta) {
    // Long before a window eta can be mere rounding, on which the steps would never settle.
    if (longest_ > 0 && std::abs(eta) < 1e-11) return 0;
    if (eta < 0 && longest_ > 0) return negative_rate(eta);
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

  /// Of a wait from the middle of each epoch, given their spans and rates s. A long wait passes through several, so its
  /// exponent is the eta of the epoch in which it ends, less the integral of s up to there.
  [[nodiscard]] std::vector<by_bin> exponents(const std::vector<double>& spans, std::vector<double> rates) const {
    std::vector<double> etas;
    for (double& s : rates) etas.push_back(-log_transform(s = std::min(s, 1e300)));
    std::vector<by_bin> made(spans.size());
    for (std::size_t first = 0; first < spans.size(); ++first) {
      double passed = 0, integral = 0, left = spans[first] / 2;
      for (std::size_t k = 0, e = first; k < law_.size; ++k) {
        for (; e + 1 < spans.size() && law_.value[k] > passed + left; left = spans[++e]) {
          passed += left;
          integral += rates[e] * left;
        }
        made[first][k] = std::max(etas[e] - etas[first] - integral - rates[e] * (law_.value[k] - passed), -1e300);
      }
    }
    return made;
  }

 private:
  static constexpr double deepest = 25;  // Tilts shorten waits, so longer ones need no bins of their own.

  static double reach(const any_law<>& waits, double horizon, double latest) {
    constexpr double deepest_late = 300;
    const double usual = std::clamp(10 * horizon, waits.inverse_hazard(5), waits.inverse_hazard(deepest));
    return latest > 0 ? std::clamp(latest, waits.inverse_hazard(5), waits.inverse_hazard(deepest_late)) : usual;
  }

  [[nodiscard]] double cap(double s) const { return s < 0 ? longest_ : infinity(); }

  double negative_rate(double eta) {
    const by_bin capped = law_.exponents(1, longest_);
    double s = negative_rate_;
    for (int step = 0; step < 200; ++step) {
      const tilted_law tilted = tilt_by(law_, law_.exponents(-s, longest_));
      const double change = (eta + tilted.log_total) / tilted.mean_of(capped);
      if (!is_finite(change)) return 0;
      s = std::min(0.0, s + change);
      if (std::abs(change) < -3e-4 * s) break;
    }
    return negative_rate_ = s;
  }

  binned_law law_;
  double rate_over_eta_ = 0, negative_rate_ = 0;  ///< From the last solutions.
  double longest_ = 0;
};

/// The places of the inputs.
namespace renewal_input {
inline constexpr std::size_t claims = 0, waits = 1, second_claims = 2;
/// The last, of so many.
inline std::size_t factors(std::size_t inputs) { return inputs - 1; }
}  // namespace renewal_input

/// A part that the terms may call for. Where they cannot, it is `false` and its type is not compiled.
template <bool Possible, class Part>
using optional_part = std::conditional_t<Possible, std::optional<Part>, bool>;

/// The flags say what the terms may hold: claims in pairs, a mixed rate, and a counted horizon.
template <bool Pairs, bool Mixed, bool Counted>
class renewal_tilts final : public timed_tilts<> {
 public:
  RUIN_DETAIL_COLD renewal_tilts(const renewal_terms& terms, const tilt_scope& scope)
      : waits_(terms.waits, terms.until.counted() ? infinity() : terms.reading(scope.time),
               terms.reading(early_time(scope, terms.interest, terms.premium, scope.tail_scale)), scope.latest),
        premium_(terms.premium),
        most_claims_(terms.until.claims_bound()) {
    constexpr double seasons = 24;
    set_epochs(
        scope, terms.interest, [&](double time) { return terms.reading(time); }, terms.clock ? seasons : 1);
    premium_rate = premium_;
    etas_.resize(epochs.size());
    for (const epoch& each : epochs) spans_.push_back(terms.reading(each.to) - terms.reading(each.from));
    const double span = terms.reading(ordinary_end());
    income_a_claim = span > 0 ? premium_ * waits_.mean() * ordinary_end() / span : 0;
    add_claims(terms.claims, scope);
    weigh_margin();
    inputs.push_back({waits_.law(), tilted_input::role::waits});
    const double early = early_time(scope, terms.interest, premium_, scale_over_claims(scope));
    early_claims = 1 - std::exp(terms.waits.log_survival(terms.reading(early)));
    if constexpr (Pairs) {
      if (terms.pairs) add_pairs(*terms.pairs);
    }
    if constexpr (Mixed) {
      if (terms.rate_factors) add_mixing(*terms.rate_factors, scope);
    }
  }

  RUIN_DETAIL_COLD tilt_weights weights(const tilt& how) override {
    const std::size_t contexts = context_ends.size();
    tilt_weights made{std::vector<by_bin>(inputs.size() * contexts)};
    const std::size_t tilted = tilted_epochs(how);
    for (std::size_t e = 0; e < std::min(contexts, tilted); ++e) {
      const double slope = how.theta * epochs[e].discount;
      if constexpr (Pairs) {
        for (std::size_t g = 0; pairs_ && g < partner_groups; ++g) {
          made.exponents[(renewal_input::second_claims + g) * contexts + e] =
              pairs_->given(g, pairs_->law().exponents(slope, how.cap));
        }
      }
      made.exponents[renewal_input::claims * contexts + e] = first_exponents(slope, how.cap);
    }
    allow_long_waits(how);
    std::vector<double> spans = spans_, rates;
    for (std::size_t e = 0; e < tilted; ++e) {
      // While the count of claims binds, a wait costs at least the premium that it brings.
      const double least = how.aim > 0 ? how.theta * epochs[e].discount * premium_ : 0;
      const double rate = waits_.rate(eta(how, e) - how.aim);
      rates.push_back(growing ? rate : std::max(rate, least));
    }
    // A wait gains nothing by outlasting the last window.
    if (growing && is_finite(most_claims_)) spans.push_back(0);
    if constexpr (Mixed) {
      if (factors_)
        made.exponents[renewal_input::factors(inputs.size()) * contexts] = factors_->for_drawing(factor_exponents(how));
    }
    rates.resize(spans.size());
    std::copy_n(waits_.exponents(spans, rates).begin(), contexts, &made.exponents[renewal_input::waits * contexts]);
    return made;
  }

 private:
  RUIN_DETAIL_COLD void add_pairs(const conditional_law& ties) {
    pairs_.emplace(inputs[renewal_input::claims].law, ties);
    inputs[renewal_input::claims].law = pairs_->law();
    inputs.insert(inputs.end(), partner_groups, tilted_input{pairs_->law(), tilted_input::role::claims});
    least_rows = 2;
  }

  RUIN_DETAIL_COLD void add_mixing(const any_law<>& factors, const tilt_scope& scope) {
    double income = 0, losses = 0;
    for (const epoch& each : epochs) {
      income += premium_ * each.discount * each.span();
      losses += mean_claim / waits_.mean() * each.discount * each.span();
    }
    factors_.emplace(factors, scope.capital, losses > 0 ? (scope.capital + income) / losses : infinity());
    inputs.push_back({factors_->law(), tilted_input::role::other, 0});
    has_rare_states = true;
  }

  [[nodiscard]] by_bin factor_exponents(const tilt& how) {
    std::vector<mixing_tilt<>::growth> growths;
    for (std::size_t e = 0; e < tilted_epochs(how); ++e)
      growths.push_back({waits_.rate(eta(how, e)) * spans_[e], how.theta * epochs[e].discount * premium_ * spans_[e]});
    return factors_->exponents(growths, least_epochs(how), how.theta);
  }

  void allow_long_waits(const tilt& how) { waits_.lengthen_up_to(how.window > 0 ? windows[how.window - 1].to : 0); }

  /// The first claim of a pair answers for what it does to the second too.
  [[nodiscard]] by_bin first_exponents(double slope, double cap) const {
    const by_bin own = inputs[renewal_input::claims].law.exponents(slope, cap);
    if constexpr (Pairs) {
      if (pairs_ && slope > 0) return pairs_->with_next(own, own);
    }
    return own;
  }

  [[nodiscard]] double eta(const tilt& how, std::size_t e) const {
    if (how.theta == 0) return how.activity;
    const by_bin exponents = first_exponents(how.theta * epochs[e].discount, how.cap);
    return tilt_by(inputs[renewal_input::claims].law, exponents).log_total / (pairs_ ? 2 : 1);
  }

  double cumulant(tilt& how) override {
    if constexpr (Mixed) {
      if (factors_) return tilt_by(factors_->law(), factor_exponents(how)).log_total;
    }
    allow_long_waits(how);
    for (std::size_t e = 0, first = first_felt(how); e < tilted_epochs(how); ++e)
      etas_[e] = e < first ? 0 : eta(how, e);
    const auto income = [&](std::size_t e) { return how.theta * epochs[e].discount * premium_; };
    const auto growth = [&](std::size_t e, double mu) {
      return (spans_[e] > 0 ? waits_.rate(etas_[e] - mu) * spans_[e] : 0) - income(e) * epochs[e].span();
    };
    if constexpr (Counted) {
      return cumulant_over(most_claims_, how, growth,
                           [&](std::size_t e) { return etas_[e] + waits_.log_transform(income(e)); });
    } else {
      return largest_growth(how, growth, 0, tilted_epochs(how));
    }
  }

  wait_tilt<> waits_;
  optional_part<Pairs, coupled_claims<>> pairs_{};
  optional_part<Mixed, mixing_tilt<>> factors_{};
  double premium_;
  double most_claims_;
  std::vector<double> spans_;  ///< Of the epochs, on the waits' clock.
  std::vector<double> etas_;
};

template <plan_needs Needs>
std::unique_ptr<tilt_family> make_renewal_tilts(const renewal_terms& terms, const tilt_scope& scope) {
  return new_tilts<renewal_tilts<Needs.copulas, Needs.mixed, Needs.counted>>(terms, scope);
}

}  // namespace ruin::detail
