// Where a function is not smooth, known before it is computed. If g has a kink at x and a law has one at y, then
// E g(u - Y) has one at x + y. So the kinks of psi, and of the tail of a total, are sums of the kinks of the laws. The
// grids put their edges there, because a polynomial converges slowly across a kink.
//
// The sums multiply with each step, so only the strongest are followed. One that is dropped costs rounds of refinement:
// the panel that holds it looks rough, and is halved until the kink no longer shows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A jump of a function, or of its derivative of some order.
struct kink {
  double position = 0;
  double weight = 1;  ///< For order 0 it bounds the jump. Otherwise it only ranks.
  int order = 0;

  /// How much it matters to a series of 16 terms, whose error falls about sixteenfold with each order.
  [[nodiscard]] double strength() const { return std::ldexp(weight, -4 * order); }
};

/// Sorts by strength, and cuts the list short.
template <on_demand = void>
void keep_strongest(std::vector<kink>& kinks, std::size_t most) {
  std::ranges::stable_sort(kinks, std::ranges::greater(), &kink::strength);
  if (kinks.size() > most) kinks.resize(most);
}

/// Sorts by position, and makes one kink of those that tie.
template <on_demand = void>
void join_ties(std::vector<kink>& kinks, function_ref<kink(const kink&, const kink&)> join) {
  std::ranges::stable_sort(kinks, {}, &kink::position);
  std::vector<kink> joined;
  for (const kink& each : kinks) {
    if (joined.empty() || each.position - joined.back().position > same_amount * std::abs(each.position)) {
      joined.push_back(each);
    } else {
      joined.back() = join(joined.back(), each);
    }
  }
  kinks = std::move(joined);
}

/// For the kinks of one function: those of one order add up, and a lower order hides a higher one.
template <on_demand = void>
void join_ties(std::vector<kink>& kinks) {
  join_ties(kinks, [](const kink& a, const kink& b) {
    if (a.order == b.order) return kink{a.position, a.weight + b.weight, a.order};
    return a.order < b.order ? a : b;
  });
}

/// Those of the kinks, which are sorted by position, that lie inside a panel and tie with neither edge.
template <on_demand = void>
std::span<const kink> kinks_inside(const std::vector<kink>& kinks, legendre::interval panel) {
  const auto first =
      std::ranges::upper_bound(kinks, panel.from + 2 * same_amount * std::abs(panel.from), {}, &kink::position);
  const auto last =
      std::ranges::lower_bound(kinks, panel.to - 2 * same_amount * std::abs(panel.to), {}, &kink::position);
  return {first, std::max(first, last)};
}

/// Whether one of the kinks, which are sorted by position, ties with x.
template <on_demand = void>
bool has_kink_at(const std::vector<kink>& kinks, double x) {
  const double margin = 8 * same_amount * std::abs(x);
  return !kinks_inside(kinks, {x - margin, x + margin}).empty();
}

/// Follows the kinks of a function from step to step.
template <on_demand = void>
class kink_trail {
 public:
  /// The function is cut off at 0, where it then jumps.
  void restart_at_zero() {
    std::erase_if(current_, [](const kink& each) { return each.position <= 0; });
    current_.emplace_back();
  }

  /// Averages over a law, whose value y takes a kink at x to moved(x, y). The weights multiply, and the orders add.
  void average(const std::vector<kink>& of_law, function_ref<double(double, double)> moved) {
    keep_strongest(current_, most_products / std::max<std::size_t>(of_law.size(), 1));
    std::vector<kink> next;
    for (const kink& old : current_) {
      for (const kink& by : of_law) {
        const kink made{moved(old.position, by.position), old.weight * by.weight, old.order + by.order};
        if (made.order <= highest_order && made.weight > least_weight && is_finite(made.position)) next.push_back(made);
      }
    }
    work_ += next.size() + 1;
    join_ties(next);
    current_ = std::move(next);
    all_.insert(all_.end(), current_.begin(), current_.end());
  }

  /// Whether the trail has taken as much work as it is worth.
  [[nodiscard]] bool exhausted() const { return work_ > most_work; }
  /// Of the last step, by position.
  [[nodiscard]] const std::vector<kink>& current() const { return current_; }

  /// Of every step so far, by position. Where several tie, the strongest stands for them.
  [[nodiscard]] std::vector<kink> all() const {
    std::vector<kink> kept = all_;
    join_ties(kept, [](const kink& a, const kink& b) { return b.strength() > a.strength() ? b : a; });
    return kept;
  }

 private:
  static constexpr int highest_order = 8;
  static constexpr double least_weight = 1e-24;
  static constexpr std::size_t most_products = 16'384, most_work = 200'000;

  std::vector<kink> current_;
  std::vector<kink> all_;
  std::size_t work_ = 0;
};

/// The tail's own kinks. Of very many, as in a record of losses, only the two ends and the largest atoms are kept.
template <on_demand = void>
std::vector<kink> main_kinks(const claim_tail& tail) {
  constexpr std::size_t most = 24;
  constexpr double least_jump = 0.005;
  std::vector<kink> kinks;
  for (const double x : tail.kinks) kinks.push_back({x});
  if (kinks.size() <= most) return kinks;
  for (kink& each : kinks) {
    each.weight = tail.survival(each.position * (1 - same_amount)) - tail.survival(each.position * (1 + same_amount));
  }
  std::erase_if(kinks, [](const kink& each) { return each.weight <= least_jump; });
  keep_strongest(kinks, most);
  kinks.insert(kinks.end(), {{tail.kinks.front()}, {tail.kinks.back()}});
  for (kink& each : kinks) each.weight = 1;
  return kinks;
}

/// Sums of more kinks than this are about equally smooth.
inline constexpr std::size_t ranked_terms = 16;

/// The sums of 1 to `most_terms` kinks of a tail, by position. They are ranked by their number of terms alone: the
/// tail's own kinks have order 0, the sums of two have order 1, and so on.
template <on_demand = void>
std::vector<kink> sums_of_kinks(const claim_tail& tail, std::size_t most_terms = ranked_terms) {
  constexpr std::size_t most_a_step = 300;
  const std::vector<kink> own = main_kinks(tail);
  kink_trail<> trail;
  trail.restart_at_zero();
  std::vector<kink> sums;
  for (std::size_t n = 0; n < most_terms && !own.empty() && trail.current().size() < most_a_step; ++n) {
    trail.average(own, [](double x, double y) { return x + y; });
    for (const kink& each : trail.current()) sums.push_back({each.position, 1, static_cast<int>(n)});
  }
  join_ties(sums);
  for (kink& each : sums) each.order = std::min(each.order, static_cast<int>(ranked_terms));
  return sums;
}

}  // namespace ruin::detail
