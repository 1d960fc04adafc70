// When two amounts, or two times, are one. Laws with atoms need a rule: three claims of 0.1 must not ruin a capital of
// 0.3, whatever rounding has done to their sum. A margin that is too narrow puts a whole atom on the wrong side. One
// that is too wide moves an amount by as much, which a tight tolerance would show. So it follows the length of the sum.
#pragma once

namespace ruin::detail {

/// Relative. For amounts that took a few hundred roundings at most.
inline constexpr double same_amount = 2e-13;

/// Relative. For running sums, which may have gathered the rounding of 100,000 terms.
inline constexpr double same_sum = 1e-11;

}  // namespace ruin::detail
