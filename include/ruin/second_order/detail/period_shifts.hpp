// The shift in the multi-risk model. Let l_s be a line's mean loss net of its premium, l their sum, M_k the worst loss
// of k periods, and m(p) = E factor^p. Beside a large claim of line s in period i stand the earlier periods, the other
// lines, and the worst of the periods that are left. Such a claim is likelier after poor returns, in proportion to
// D_i^alpha, and under that weight each earlier factor has the mean rho = m(alpha + 1) / m(alpha). So
//
//   w(rho) = l (1 + rho + ... + rho^(i - 2)) + rho^(i - 1) (l - l_s + m(1) E M_(n - i)).
//
// With volatile returns that mean comes from the rare paths on which D_i is large, and would swamp the capital on all
// others. So only a = w(rho') comes off the capital, where rho' <= rho at most doubles the mean of an endless loss. The
// rest is b rho^(i - 1), and b comes off the claim, in its own period's money. To second order that is the same.
//
// alpha is the line's index. A line that is lighter than another by a power, or lacks those moments, takes the least
// index instead: its shift is of a higher order anyway.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <vector>

namespace ruin::detail {

/// For the periods from `first` up to `last`, counted from 0.
struct period_shift {
  std::size_t first, last;
  double off_capital = 0;  ///< a, which is in today's money.
  double off_claim = 0;    ///< b, which is in the money of the claim's period. It is 0 unless returns are volatile.
  double discount = 1;     ///< rho'^first.
  double error = 0;        ///< Of w.
};

struct period_means {
  double mean = 1, moment = 1, next_moment = 1;  ///< m(1), m(alpha) and m(alpha + 1).
  double loss = 0;                               ///< l.
  std::vector<estimate<double>> worst{};         ///< For a large claim in each period: E M of those that are left.

  /// For a line beside which the others lose so much. Each shift costs a fit of the tail, so later periods share their
  /// mean one, in ever longer runs.
  [[nodiscard]] std::vector<period_shift> shifts(double others, double premium) const {
    constexpr std::size_t run_ratio = 6;
    constexpr double largest = 1e100, rounding = 1e-9;
    const double rho = next_moment / moment, calm = std::max(mean, std::sqrt(mean));
    const double usual = rho < calm * (1 + rounding) ? rho : calm;  // rho'.
    std::vector<period_shift> made;
    double discount = 1, earlier = 0;    // rho'^(i - 1), and their sum so far.
    double share = 1, earlier_rest = 0;  // (rho' / rho)^(i - 1), and what the earlier periods give to b / l.
    double weight = 0, next_weight = 0;  // Of a run so far, beside its latest period: for a and for b.
    for (std::size_t i = 0; i < worst.size(); ++i) {
      if (made.empty() || i == made.back().last) {
        made.push_back({.first = i, .last = std::min(i + 1 + i / run_ratio, worst.size()), .discount = discount});
        weight = next_weight = 0;
      }
      period_shift& run = made.back();
      const double rest = others + mean * worst[i].value;
      weight = weight / moment + 1;
      next_weight = next_weight / next_moment + 1;
      run.off_capital += (loss * earlier + discount * rest - run.off_capital) / weight;
      run.off_claim += (loss * earlier_rest + (1 - share) * rest - run.off_claim) / next_weight;
      run.error = std::max(run.error, mean * worst[i].error * std::max(discount, 1.0));
      earlier += discount;
      discount = std::clamp(discount * usual, 1 / largest, largest);
      earlier_rest = std::min((earlier_rest + (1 - share)) / rho, largest);
      share *= usual / rho;
    }
    share_losses(made, premium);
    return made;
  }

 private:
  /// A b above the premium makes a period ruin with no claim at all, and every later one counts that again. So that
  /// excess comes off the capital instead, as its mean over all periods, unless rare paths have made that mean huge.
  void share_losses(std::vector<period_shift>& runs, double premium) const {
    constexpr double most_of_worst = 4;
    double weights = 0, excess = 0, weight = 1, next_weight = 1;
    for (const period_shift& run : runs) {
      for (std::size_t i = run.first; i < run.last; ++i) {
        weights += weight;
        excess += next_weight * std::max(run.off_claim - premium, 0.0);
        weight *= moment;
        next_weight *= next_moment;
      }
    }
    if (!(excess > 0 && excess / weights <= most_of_worst * worst[0].value)) return;
    for (period_shift& run : runs) {
      run.off_capital += excess / weights;
      run.off_claim = std::min(run.off_claim, premium);
    }
  }
};

}  // namespace ruin::detail
