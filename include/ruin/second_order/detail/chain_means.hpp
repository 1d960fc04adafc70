// The mean discounted loss Y of a book that a Markov chain drives. With the generator Q, P(t) = e^(Q t), and D the
// diagonal of each state's mean claims less its premium,
//
//   V(t) = integral over [0, t] of e^(-r s) P(s) D P(t - s) ds
//
// has the entries E_i[Y(t); the state at t is j]. It doubles as V(2 h) = V(h) P(h) + e^(-r h) P(h) V(h), which keeps
// its digits however stiff the chain is.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/models/book.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// At any time up to an end, from the binary digits of the time and a Taylor series for the rest.
template <on_demand = void>
class chain_losses {
 public:
  /// For the chain's own start: the law of the state, and E[Y; state].
  struct by_state {
    std::vector<double> chances, losses;
  };

  chain_losses(const modulated_chain<double>& chain, std::vector<double> drifts, double interest, double end)
      : chain_(chain), drifts_(std::move(drifts)), interest_(interest) {
    const std::size_t m = chain.states();
    const double step = std::min(end, 0.25 / (largest_of(leaving_rates(chain.generator)) + std::abs(interest)));
    transition_ladder<double> ladder(chain.generator, step);
    matrix<double> losses(m, m);
    for (std::size_t i = 0; i < m; ++i)
      std::ranges::copy(briefly(unit_vector<double>(m, i), step).losses, losses.row(i).begin());
    for (double length = step; length <= end; length *= 2) {
      const block& last = blocks_.emplace_back(block{length, ladder[blocks_.size()], losses});
      losses = product(last.losses, last.moves);
      add_multiple(losses.entries(), std::exp(-interest * length), product(last.moves, last.losses).entries());
    }
  }

  [[nodiscard]] by_state until(double time) const {
    double done = time;
    const std::vector<const block*> used = blocks_in(done);
    by_state now = briefly(chain_.initial, done);
    for (const block* each : used) {
      now.losses = product(now.losses, each->moves);
      add_multiple<double>(now.losses, std::exp(-interest_ * done), product(now.chances, each->losses));
      now.chances = product(now.chances, each->moves);
      done += each->length;
    }
    return now;
  }

  /// E_j Y(time), by the starting state j.
  [[nodiscard]] std::vector<double> ahead(double time) const {
    const std::vector<const block*> used = blocks_in(time);
    const std::vector<double> ones(drifts_.size(), 1.0);
    std::vector<double> sum(ones.size()), term = drifts_;
    for (int k = 1; k <= orders; ++k) {
      for (double& entry : term) entry *= time / k;
      add_multiple<double>(sum, 1, term);
      std::vector<double> next = product(chain_.generator, term);
      add_multiple<double>(next, -interest_, term);
      term = std::move(next);
    }
    for (const block* each : used) {
      const std::vector<double> later = product(each->moves, sum);
      sum = product(each->losses, ones);
      add_multiple<double>(sum, std::exp(-interest_ * each->length), later);
    }
    return sum;
  }

 private:
  static constexpr int orders = 20;

  struct block {
    double length;
    matrix<double> moves, losses;  ///< P and V.
  };

  /// Takes them off the time.
  [[nodiscard]] std::vector<const block*> blocks_in(double& time) const {
    std::vector<const block*> used;
    for (auto each = blocks_.rbegin(); each != blocks_.rend(); ++each) {
      if (time < each->length) continue;
      time -= each->length;
      used.push_back(&*each);
    }
    return used;
  }

  /// The series of q' = q (Q - r) and v' = v Q + q D, where q is the discounted law.
  [[nodiscard]] by_state briefly(const std::vector<double>& start, double time) const {
    by_state sum{start, std::vector<double>(start.size())}, term = sum;
    for (int k = 1; k <= orders; ++k) {
      by_state next{product(term.chances, chain_.generator), product(term.losses, chain_.generator)};
      for (std::size_t j = 0; j < start.size(); ++j) {
        sum.losses[j] += next.losses[j] = (next.losses[j] + term.chances[j] * drifts_[j]) * time / k;
        sum.chances[j] += next.chances[j] = (next.chances[j] - interest_ * term.chances[j]) * time / k;
      }
      term = std::move(next);
    }
    for (double& chance : sum.chances) chance *= std::exp(interest_ * time);
    return sum;
  }

  const modulated_chain<double>& chain_;
  std::vector<double> drifts_;
  double interest_;
  std::vector<block> blocks_;
};

/// The same as polynomials on panels of [0, end].
template <on_demand = void>
class chain_means {
 public:
  /// Relative to a state's chance, and to the largest mean.
  static constexpr double tolerance = 1e-11;

  struct moment {
    double chance;  ///< Of the state.
    double before;  ///< E[Y(t) given the state at t].
    double after;   ///< The mean of Y from that state over the time that is left, if it was asked for.
  };

  chain_means(const modulated_chain<double>& chain, const std::vector<double>& drifts, double interest, double end,
              bool with_after)
      : states_(chain.states()), end_(end), with_after_(with_after) {
    for (const double drift : drifts) largest_ = std::max(largest_, std::abs(drift) * annuity(interest, end));
    const chain_losses<> exact(chain, drifts, interest, end);
    fit_by_halving({0, end}, [&](const trial_panel& panel) { return fit(exact, interest, panel); });
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] double error() const { return 8 * tolerance * largest_; }

  [[nodiscard]] moment at(std::size_t state, double time) const {
    const auto panel =
        static_cast<std::size_t>(std::upper_bound(edges_.begin() + 1, edges_.end() - 1, time) - edges_.begin()) - 1;
    const auto& [chance, loss, after] = panels_[panel * states_ + state];
    const double p = std::max(chance(time), 0.0);
    return {p, p > 0 ? std::clamp(loss(time) / p, -largest_, largest_) : 0, with_after_ ? after(time) : 0};
  }

 private:
  struct curves {
    panel_series chance, loss, after;
  };

  /// The mean loss given a state is a quotient, so both of its parts are fitted relative to that state's chance.
  panel_verdict fit(const chain_losses<>& exact, double interest, const trial_panel& panel) {
    constexpr double least_chance = 1e-19;
    constexpr std::size_t most_panels = 4000;
    const panel_series::samples times = panel.points();
    std::vector<panel_series::samples> chances(states_), losses(states_), afters(states_);
    for (std::size_t q = 0; q < times.size(); ++q) {
      const chain_losses<>::by_state now = exact.until(times[q]);
      const std::vector<double> ahead =
          with_after_ ? exact.ahead(std::max(end_ - times[q], 0.0)) : std::vector<double>(states_);
      for (std::size_t j = 0; j < states_; ++j) {
        chances[j][q] = now.chances[j];
        losses[j][q] = now.losses[j];
        afters[j][q] = std::exp(-interest * times[q]) * ahead[j];
      }
    }
    std::vector<curves> made;
    bool close = true;
    for (std::size_t j = 0; j < states_; ++j) {
      const curves& own =
          made.emplace_back(curves{panel.through(chances[j]), panel.through(losses[j]), panel.through(afters[j])});
      const double allowed = tolerance * (largest_of(chances[j]) + least_chance);
      close = close && own.chance.error() <= allowed && own.loss.error() <= allowed * largest_ &&
              own.after.error() <= tolerance * largest_;
    }
    if (close) {
      panels_.insert(panels_.end(), made.begin(), made.end());
      edges_.push_back(panel.to);
      return panel_verdict::settled();
    }
    if (edges_.size() > most_panels || !(panel.middle() > panel.from && panel.middle() < panel.to))
      fail_to_converge("second_order", "the mean loss by state", largest_, infinity());
    return panel_verdict::halve();
  }

  std::size_t states_;
  double end_;
  bool with_after_;
  double largest_ = 0;
  std::vector<double> edges_{0.0};
  std::vector<curves> panels_;  ///< By panel, then state.
};

}  // namespace ruin::detail
