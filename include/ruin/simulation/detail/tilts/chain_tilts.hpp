// The tilts of the Cox model. If each claim has the exponent eta, let kappa and h > 0 solve
//
//   (Q + diag(intensity (e^eta - 1) - theta d premium)) h = kappa h.   (1)
//
// Then log E exp(theta Y) grows at the rate kappa. Intensities are multiplied by e^eta, and the move from i to j by
// h_j / h_i, which makes a rare state common just when a stay in it pays.
//
// (1) is about the long run, but a slow chain remembers its start. So Q is taken with a restart about once a horizon.
// And (1) sees only the worst state. A milder one may be likelier, so each variant leaves out more of the rare states.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/tilts/timed_tilts.hpp>
#include <vector>

namespace ruin::detail {

/// The places in tilt_weights::numbers.
struct chain_numbers {
  std::size_t states;

  /// Of the tilted initial law over the plain one.
  [[nodiscard]] static std::size_t log_start(std::size_t state) { return state; }
  [[nodiscard]] std::size_t log_claims(std::size_t context) const { return states + context * (2 + 4 * states); }
  [[nodiscard]] std::size_t claims(std::size_t context) const { return log_claims(context) + 1; }
  [[nodiscard]] std::size_t log_h(std::size_t context, std::size_t state) const {
    return log_claims(context) + 2 + 4 * state;
  }
  [[nodiscard]] std::size_t h(std::size_t context, std::size_t state) const { return log_h(context, state) + 1; }
  [[nodiscard]] std::size_t leaving(std::size_t context, std::size_t state) const { return log_h(context, state) + 2; }
  /// The tilted rate of all events, less the plain one.
  [[nodiscard]] std::size_t excess(std::size_t context, std::size_t state) const { return log_h(context, state) + 3; }
};

struct perron_pair {
  double root;
  std::vector<double> vector;
};

/// Of diag(gains) + Q, by Noda's iteration: with A the matrix, max (A h)_i / h_i is above the root, so the inverse
/// iteration with that shift is a killed chain's equation and never subtracts. `slow_rate` is a rate that counts as
/// slow.
template <on_demand = void>
perron_pair perron(const matrix<double>& rates, const std::vector<double>& gains, double slow_rate) {
  constexpr double least_entry = 1e-100;
  const std::size_t n = gains.size();
  perron_pair found{infinity(), std::vector<double>(n, 1)};
  std::vector<double>& h = found.vector;
  matrix<double> scaled(n, n);
  std::vector<double> growth(n);
  for (int round = 0, settled = 0; round < 200; ++round) {
    for (std::size_t i = 0; i < n; ++i) {
      growth[i] = gains[i];
      for (std::size_t j = 0; j < n; ++j) growth[i] += (scaled(i, j) = rates(i, j) * (h[j] / h[i])) - rates(i, j);
    }
    const double least = *std::min_element(growth.begin(), growth.end()), most = largest_of(growth);
    const double slack = 1e-9 * slow_rate + 1e-13 * std::abs(most);
    // In a reducible chain the growths never meet. The root still settles, and h a little later.
    settled = found.root - most < 1e3 * slack ? settled + 1 : 0;
    found.root = most;
    if (!is_finite(most) || most - least < 1e3 * slack || settled == 2) break;
    for (double& each : growth) each = most - each + slack;
    const std::vector<double> step = killed_chain<double>(scaled, growth).solve(std::vector<double>(n, 1));
    for (std::size_t i = 0; i < n; ++i) h[i] *= step[i];
    const double largest = largest_of(h);
    for (double& each : h) each = std::max(each / largest, least_entry);
  }
  return found;
}

template <on_demand = void>
class chain_tilts final : public timed_tilts<> {
 public:
  RUIN_DETAIL_COLD chain_tilts(const modulated_terms& terms, const tilt_scope& scope)
      : book_(terms.book), most_claims_(terms.until.claims_bound()) {
    const modulated_book<double>& book = terms.book;
    set_epochs(scope, terms.interest, [](double time) { return time; });
    restart_ = 1 / ordinary_end();
    for (std::size_t i = 0; i < book.states(); ++i) book_.generator(i, i) = 0;
    const killed_chain<double> chain(book_.generator, std::vector<double>(book.states(), restart_));
    const double count = dot(book.initial, chain.solve(book.intensities));
    // Premiums may be given less their mean.
    const double income = std::max(dot(book.initial, chain.solve(book.premiums)), 0.0);
    income_a_claim = income / std::max(count, 1.0);
    premium_rate = income * restart_;
    add_claims(terms.claims, scope);
    weigh_margin();
    find_variants(chain);
    early_claims = count * restart_ * early_time(scope, terms.interest, income * restart_, scale_over_claims(scope));
    sparse_variant = variants - 1;
  }

  RUIN_DETAIL_COLD tilt_weights weights(const tilt& how) override {
    const std::size_t n = book_.states();
    const chain_numbers place{n};
    tilt_weights made{{}, std::vector<double>(place.log_claims(context_ends.size() + 1))};
    // The context past the last is plain.
    for (std::size_t e = 0; e <= context_ends.size(); ++e) {
      const bool plain = e >= std::min(context_ends.size(), tilted_epochs(how));
      if (e < context_ends.size())
        made.exponents.push_back(inputs[0].law.exponents(plain ? 0 : how.theta * epochs[e].discount, how.cap));
      const double exponent = plain ? 0 : eta(how, e) - how.aim;
      const std::vector<double> h = plain ? std::vector<double>(n, 1) : vector_of(how, e, exponent);
      made.mean_square = std::max(made.mean_square, exponent * exponent);
      made.numbers[place.log_claims(e)] = exponent;
      made.numbers[place.claims(e)] = std::exp(exponent);
      for (std::size_t i = 0; i < n; ++i) {
        const double leaving = dot(book_.generator.row(i), h) / h[i];
        made.numbers[place.log_h(e, i)] = std::log(h[i]);
        made.numbers[place.h(e, i)] = h[i];
        made.numbers[place.leaving(e, i)] = leaving;
        made.numbers[place.excess(e, i)] =
            leaving - sum_of(book_.generator.row(i)) + book_.intensities[i] * std::expm1(exponent);
        // Half the paths start as usual, since over a short horizon the other starts matter too.
        if (e == 0) made.numbers[chain_numbers::log_start(i)] = std::log((1 + h[i] / dot(book_.initial, h)) / 2);
      }
    }
    return made;
  }

 private:
  struct part {
    std::vector<std::size_t> states;
    matrix<double> rates;
  };

  /// Decides which states each variant leaves out. A state is rare if a path seldom visits it, and those with the most
  /// claims a visit go first. Without a variant for a milder catastrophe, the tilts would all aim at the worst one.
  RUIN_DETAIL_COLD void find_variants(const killed_chain<double>& chain) {
    constexpr double rare = 0.05, common = 0.5, same_burst = 1.02;
    constexpr std::size_t most_variants = 4;
    const std::size_t n = book_.states();
    const state_set reached = states_reaching(book_.generator.transposed(), states_where_positive(book_.initial));
    std::vector<double> visits(n), claims(n), bursts(n);  // A burst is the claims of a visit, and 0 if common.
    for (std::size_t i = 0; i < n; ++i) {
      const std::vector<double> time_in = chain.solve(unit_vector<double>(n, i));
      visits[i] = dot(book_.initial, time_in) / time_in[i];
      if (visits[i] < rare) claims[i] = book_.intensities[i] * time_in[i];
    }
    // In a fine chain, states that are each rare but all alike are common together.
    for (std::size_t i = 0; i < n; ++i) {
      double alike = 0;
      for (std::size_t j = 0; j < n; ++j)
        alike += claims[j] > claims[i] - std::sqrt(claims[i]) && claims[j] > 0 ? visits[j] : 0;
      if (alike < common) bursts[i] = claims[i];
    }
    std::vector<double> burst_bounds{infinity()};
    for (double last = infinity();;) {
      double next = 0;
      for (std::size_t i = 0; i < n; ++i) next = reached[i] && bursts[i] < last ? std::max(next, bursts[i]) : next;
      if (!(next > 1)) break;
      burst_bounds.push_back(last = next / same_burst);
    }
    variants = std::min(burst_bounds.size(), most_variants);
    has_rare_states = variants > 1;
    for (std::size_t v = 0; v < variants; ++v) {
      const double bound = burst_bounds[v * (burst_bounds.size() - 1) / std::max<std::size_t>(variants - 1, 1)];
      std::vector<std::size_t> kept;
      for (std::size_t i = 0; i < n; ++i) {
        if (reached[i] && bursts[i] < bound) kept.push_back(i);
      }
      part made{kept, rates_among<double>(book_.generator, kept)};
      for (std::size_t i = 0; i < kept.size(); ++i) {
        for (std::size_t j = 0; j < kept.size(); ++j)
          made.rates(i, j) += i == j ? 0 : restart_ * book_.initial[kept[j]];
      }
      parts_.push_back(kept.empty() ? parts_.back() : made);
    }
  }

  [[nodiscard]] double eta(const tilt& how, std::size_t e) const {
    const binned_law& claims = inputs[0].law;
    return how.activity + tilt_by(claims, claims.exponents(how.theta * epochs[e].discount, how.cap)).log_total;
  }

  /// (1), on the states of the tilt's variant.
  [[nodiscard]] perron_pair solve(const tilt& how, std::size_t e, double exponent) const {
    constexpr double largest_exponent = 300;
    if (exponent > largest_exponent) return {infinity(), {}};
    const part& kept = parts_[how.variant];
    std::vector<double> gains;
    for (const std::size_t i : kept.states) {
      gains.push_back(book_.intensities[i] * std::expm1(exponent) - how.theta * epochs[e].discount * book_.premiums[i]);
    }
    return perron(kept.rates, gains, restart_);
  }

  /// States that are left out count as the best.
  [[nodiscard]] std::vector<double> vector_of(const tilt& how, std::size_t e, double exponent) const {
    const std::vector<double> on_part = solve(how, e, exponent).vector;
    std::vector<double> h(book_.states(), on_part.empty() ? 1 : *std::min_element(on_part.begin(), on_part.end()));
    for (std::size_t k = 0; k < on_part.size(); ++k) h[parts_[how.variant].states[k]] = on_part[k];
    return h;
  }

  double cumulant(tilt& how) override {
    etas_.assign(first_felt(how), 0);
    for (std::size_t e = etas_.size(); e < tilted_epochs(how); ++e) etas_.push_back(eta(how, e));
    return cumulant_over(
        most_claims_, how,
        [&](std::size_t e, double mu) { return solve(how, e, etas_[e] - mu).root * epochs[e].span(); },
        [&](std::size_t e) {
          const auto root = [&](double exponent) { return solve(how, e, exponent).root; };
          const double at_none = root(0), at_all = root(etas_[e]);
          if (at_none >= 0 || at_all <= 0) return at_all <= 0 ? 0 : etas_[e];
          return etas_[e] - narrow_crossing(root, 0.0, at_none, etas_[e], at_all, 1e-9);
        });
  }

  modulated_book<double> book_;  ///< With no diagonal.
  double most_claims_;
  double restart_ = 0;       ///< The rate of the restart.
  std::vector<part> parts_;  ///< By variant.
  std::vector<double> etas_;
};

}  // namespace ruin::detail
