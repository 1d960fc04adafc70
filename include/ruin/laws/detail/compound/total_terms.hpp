// What every route of `compound` is given: the count, the claims, and how exact the total's tail must be.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_number.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <span>
#include <string>

namespace ruin::detail {

/// Claims of 0 add nothing to a total, so all members but `claims` speak only of the positive ones.
struct total_terms {
  any_law<> claims;  ///< As the user gave them, in money.
  claim_number count;
  claim_tail tail;  ///< In its own unit, which is a typical claim.
  fine_structure structure;
  double tolerance;

  /// The tolerance is relative down to this tail, and absolute below it.
  static constexpr double least_tail = 1e-12;
  /// Nothing is promised of a tail so far below that, so a table that gets no further is still good.
  static constexpr double spare_tail = least_tail / 100;
  /// The table ends at this tail at the latest.
  static constexpr double last_tail = 1e-30;
  /// Numbers of claims that together have less of a chance are left out of a sum.
  static constexpr double neglected = 1e-26;

  /// The error that a computed tail of this size may have. The other half of the tolerance is left for the table.
  [[nodiscard]] double allowed(double above) const { return tolerance / 2 * std::max(above, least_tail); }

  /// The mean number of claims, with those of 0.
  [[nodiscard]] double all_claims() const { return count.mean / claims.survival(0); }

  /// A sum of the claims' kinks, from the tail's unit into money. The tail may jump there, and a user who asks at 0.3
  /// must be past the jump at 0.1 + 0.2. So this is the kink that the sum ties with, if there is one, and else the
  /// lower of the sum and its rounding to 15 digits.
  [[nodiscard]] double amount_at(double place, std::span<const double> kinks = {}) const {
    const double x = place * tail.unit;
    const auto kink = std::ranges::lower_bound(kinks, x * (1 - same_amount));
    if (kink != kinks.end() && *kink <= x * (1 + same_amount)) return *kink;
    constexpr int digits = 14;
    std::array<char, 32> buffer{};
    std::to_chars(buffer.data(), buffer.data() + buffer.size() - 1, x, std::chars_format::scientific, digits);
    // Without its point the number reads the same in any locale.
    const std::string written(buffer.data());
    const std::string whole = written.substr(0, 1) + written.substr(2, digits) + "e" +
                              std::to_string(std::stoi(written.substr(digits + 3)) - digits);
    return std::min(x, std::strtod(whole.c_str(), nullptr));
  }

  /// Of the total: from the fewest claims at their least to the most claims at their greatest.
  [[nodiscard]] bounds<double> support() const {
    const auto times_claim = [&](std::int64_t n, double x) {
      const double place = static_cast<double>(n) * x / tail.unit;
      return n == 0 || x == 0 ? 0 : n == 1 || !is_finite(place) ? x : amount_at(place);
    };
    // A listed count that ends on a chance too small to matter may have been cut off there.
    const bool bounded = count.dispersion ? *count.dispersion < 0 : count.pmf(count.last) > last_tail;
    return {times_claim(count.pmf(count.first) > last_tail ? count.first : 0, claims.support().lower),
            bounded ? times_claim(count.last, claims.support().upper) : infinity()};
  }
};

}  // namespace ruin::detail
