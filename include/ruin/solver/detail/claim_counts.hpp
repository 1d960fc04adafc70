// A Poisson stream of claims, as the expected number N(x) of them above each amount. The total then has
//
//   E exp(s total) = exp L(s),   L(s) = s * integral of exp(s x) N(x) dx.   (6)
//
// Only the survival function is used, through rules that have it in their weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/solver/detail/claim_tail.hpp>
#include <ruin/solver/detail/tail_rules.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The greatest power of two that is at most x.
inline double power_of_two_below(double x) { return std::ldexp(1.0, std::ilogb(x)); }

/// The tail of a claim discounted from a uniform time, where `growth` is the interest times the horizon: the mean of
/// S(y) over log y between log x and log x + growth. It has no stop loss, and serves one thread at a time.
template <on_demand = void>
claim_tail discounted_tail(const claim_tail& tail, double growth, double noise) {
  if (growth == 0) return tail;
  const auto kept = std::make_shared<const claim_tail>(tail);
  const auto rules = std::make_shared<tail_rules<>>(*kept, noise);
  const auto survival = [kept, rules, factor = std::exp(growth)](double x) {
    const double low = std::min(x, x * factor), high = std::max(x, x * factor);
    if (!(low > 0 && high > low)) return kept->survival(x);
    rules->cover(high);
    const long_gauss& gauss = long_gauss::get();
    double sum = 0, length = 0;
    for (double from = low, to = 0; from < high; from = to) {
      to = std::min(high, 2 * power_of_two_below(from));
      const rule_values rule = rules->rule(from, to);
      for (std::size_t q = 0; q < rule_size; ++q) {
        const double step = (to - from) / (from + (to - from) * gauss.points[q]);
        sum += step * rule[q];
        length += step * gauss.weights[q];
      }
    }
    return std::max(sum / length, 0.0);
  };
  const auto survivals = [survival](std::span<double> x) { std::ranges::transform(x, x.begin(), survival); };
  claim_tail discounted{tail.unit, survivals, survival, {}, tail.kinks, tail.heavy};
  for (const double kink : tail.kinks) discounted.kinks.push_back(kink * std::exp(-growth));
  std::ranges::sort(discounted.kinks);
  return discounted;
}

/// A rule for integrals against N(x) dx.
struct weighted_amounts {
  std::vector<double> amounts;
  std::vector<double> weights;
};

template <on_demand = void>
class claim_counts {
 public:
  /// Fewer claims than this are taken as none.
  static constexpr double vanishing = 1e-290;
  /// The greatest |s| times the width of a piece for which its rule integrates exp(s x) to rounding.
  static constexpr double widest_phase = 16;

  /// `noise` is as for tail_rules.
  claim_counts(claim_tail tail, double expected, double noise)
      : tail_(std::move(tail)), expected_(expected), rules_(tail_, noise), median_(amount_with(above(0) / 2)) {}
  claim_counts(const claim_counts&) = delete;
  claim_counts& operator=(const claim_counts&) = delete;

  /// N(x).
  [[nodiscard]] double above(double x) const { return expected_ * tail_.survival(x); }

  /// Of the claims that are not 0, roughly.
  [[nodiscard]] double median() const { return median_; }

  /// Roughly the least amount with no more than `count` claims above it.
  [[nodiscard]] double amount_with(double count) const {
    constexpr double least = 1e-200, most = 1e260;
    const auto surplus = [&](double x) { return x > most ? 1 : count - above(x); };
    return std::max(least, positive_crossing(surplus, 1.0, 1e-3));
  }

  [[nodiscard]] bool has_kink(double from, double to) const {
    const auto kink = std::ranges::upper_bound(tail_.kinks, from);
    return kink != tail_.kinks.end() && *kink < to;
  }

  /// From 0 to `top`, on pieces of the given width, a power of two that divides it. Below the first they halve down to
  /// the median, so that rounding is relative to each moment of N and not to its integral.
  weighted_amounts rule(double top, double width) {
    weighted_amounts sum;
    rules_.cover(top);
    double edge = std::min(width, power_of_two_below(median_));
    add_piece(sum, 0, edge);
    for (; edge < width; edge *= 2) add_piece(sum, edge, 2 * edge);
    for (; edge < top; edge += width) add_piece(sum, edge, edge + width);
    return sum;
  }

 private:
  void add_piece(weighted_amounts& sum, double from, double to) {
    constexpr std::size_t most_kept = 20'000;
    if (pieces_.size() > most_kept) pieces_.clear();
    const auto [piece, fresh] = pieces_.try_emplace({from, to});
    if (fresh) piece->second = rules_.rule(from, to);
    for (std::size_t q = 0; q < rule_size; ++q) {
      if (piece->second[q] == 0) continue;
      sum.amounts.push_back(from + (to - from) * long_gauss::get().points[q]);
      sum.weights.push_back(expected_ * piece->second[q] * (to - from));
    }
  }

  claim_tail tail_;
  double expected_;
  tail_rules<> rules_;
  double median_;
  std::map<std::pair<double, double>, rule_values> pieces_;
};

}  // namespace ruin::detail
