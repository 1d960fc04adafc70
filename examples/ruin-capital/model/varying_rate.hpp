// Ruin under a rate that varies, without the slow solves of its busiest values.
//
// A book that surely loses is at its worst just before the horizon's end. Looking back from there, its surplus falls by
// at most an exponential amount, whose mean d solves  premium = rate G(d),  with G(d) = E min(X, d E) for a claim X and
// a unit exponential E. So its ruin within the horizon, W(u), is close to that at the end, A(u - d). That holds from
// the rate `busy` on at which the fall is over in a small part of the horizon, and there W has a sharp front and A is
// quick:
//
//   E W(u | rate) = E W(u | min(rate, busy)) + E A(u - d | max(rate, busy)) - A(u - d | busy).
//
// d is that of the rate whose mean loss is u. The error allows for any d up to that of `busy`.
#pragma once

#include <vector>

#include "model/methods.hpp"

namespace ruin_capital {

class varying_rate {
 public:
  /// `smooth` is the company with `smooth_claims`, and `gap` how far the company's own claims may move a capital.
  varying_rate(insurer company, insurer smooth, double gap, double horizon, solver_effort how);

  [[nodiscard]] std::vector<solved> curve(const std::vector<double>& capitals) const;
  /// The guess should be within a factor of two.
  [[nodiscard]] solved capital(double target, double guess) const;

 private:
  [[nodiscard]] std::vector<solved> plain_curve(const insurer& book, std::vector<double> capitals) const;
  [[nodiscard]] solved plain_capital(double target) const;
  [[nodiscard]] double mean_within(double fall) const;
  [[nodiscard]] double fall_at(double capital) const;

  insurer company_, smooth_;
  double gap_, horizon_;
  solver_effort how_;
  double busy_fall_ = 0;
  double busy_ = 0;
  double chance_busier_ = 0;
};

}  // namespace ruin_capital
