// More kinds of book, with other laws, waits and horizons.
#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <vector>

#include "kinds.hpp"

namespace hunt {

/// A total over gamma waits, whose count is known: P(N >= n) is the chance that n waits fit in the year.
inline book gamma_waits_book(dice& d) {
  const law claims = d.other_claims();
  const double shape = d.between("wait_shape", 0.1, 10), rate = d.between("rate", 0.5, 60);
  std::vector<wide> chances;
  for (wide before = 1; before > 1e-18;) {
    const wide more = boost::math::gamma_p(wide{shape} * static_cast<wide>(chances.size() + 1), wide{shape * rate});
    chances.push_back(before - more);
    before = more;
  }
  const auto total = [chances](point z, point /*same*/) {
    point sum = 0;
    for (std::size_t n = chances.size(); n-- > 0;) sum = sum * z + chances[n];
    return sum;
  };
  const auto waits = ruin::gamma({.shape = shape, .rate = shape * rate});
  return simulated(ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = 0}), ruin::within(1.0),
                   static_cast<double>(chances.size()), by_grid(total_loss(claims, claims, total), rate));
}

inline std::vector<kind> wider_kinds() {
  return {
      {"other laws", [](dice& d) { return poisson_book(d, d.other_claims(), 0.1, 3000); }},
      {"other laws, ruin ever", [](dice& d) { return ever_book(d, d.other_claims()); }},
      {"gamma waits", gamma_waits_book},
      {"Erlang waits, first claims",
       [](dice& d) {
         const law claims = d.other_claims();
         const int stages = 1 + d.among(4), count = static_cast<int>(d.between("claims", 2, 300));
         const double rate = d.between("rate", 1, 100), premium = d.premium() * rate * claims.mean();
         const auto waits = ruin::erlang({.stages = stages, .rate = stages * rate});
         return solved(
             ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = premium, .interest = d.interest()}),
             ruin::first_claims(count), count);
       }},
      {"very profitable",
       [](dice& d) {
         const law claims = d.chance(0.5) ? d.claims() : d.other_claims();
         const int stages = 1 + d.among(2);
         const double rate = d.between("rate", 0.3, 300), premium = d.between("premium", 2, 300) * rate * claims.mean();
         const auto waits = ruin::erlang({.stages = stages, .rate = stages * rate});
         return solved(
             ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = premium, .interest = d.interest()}),
             ruin::within(1.0), rate);
       }},
      {"Cox, two catastrophes",
       [](dice& d) {
         const law claims = d.claims();
         const double mild = d.between("mild", 1e-4, 0.03), severe = mild * d.between("rarer", 1e-4, 0.1);
         const double rate = d.between("rate", 1, 50), size = d.between("size", 10, 60),
                      worse = size * d.between("worse", 2, 8);
         return solved(
             cox_model(d, claims, Eigen::MatrixXd{{0, mild, severe}, {20, 0, 0}, {10, 0, 0}},
                       Eigen::VectorXd{{rate, 20 * size, 10 * worse}}, Eigen::VectorXd{{1, 0, 0}}, d.interest()),
             ruin::within(1.0), rate + 10 * worse);
       }},
      {"Cox, an uncertain rate",
       [](dice& d) {
         const law claims = d.other_claims();
         const double rate = d.between("rate", 1, 500), high = d.between("high", 1e-3, 0.3),
                      worst = high * d.between("rarer", 1e-4, 0.3);
         const double ratio = d.between("ratio", 1.1, 3);
         return solved(cox_model(d, claims, Eigen::MatrixXd::Zero(3, 3),
                                 Eigen::VectorXd{{rate, rate * ratio, rate * ratio * ratio}},
                                 Eigen::VectorXd{{1 - high - worst, high, worst}}, d.interest()),
                       ruin::within(1.0), rate * ratio * ratio);
       }},
      {"Cox, ever or first claims",
       [](dice& d) {
         const law claims = d.claims();
         const double rate = d.between("rate", 0.3, 10), interest = d.between("interest", 0.05, 0.3);
         const auto model = weather_model(d, claims, rate, interest);
         const int count = static_cast<int>(d.between("claims", 2, 200));
         return d.chance(0.5) ? solved(model, ruin::ever, 15 * rate / interest)
                              : solved(model, ruin::first_claims(count), count);
       }},
      {"delayed, Poisson counts",
       [](dice& d) {
         const law main = d.other_claims(), later = ruin::scaled(d.capped(), main.mean());
         const double mean = d.between("mean", 0.2, 100);
         return cluster_book(d, main, later, ruin::poisson_count({.mean = mean}),
                             ruin::lomax({.shape = 1.5, .scale = d.between("delay", 0.1, 5)}),
                             [=](point z) { return std::exp(wide{mean} * z); });
       }},
      {"delayed, ruin ever", [](dice& d) { return undelayed_book(d, true); }},
      {"multi-risk, volatile returns",
       [](dice& d) {
         const std::vector<law> laws = some_lines(d, 4, &dice::other_claims);
         const double spread = d.between("spread", 0.03, 0.2);
         std::vector<double> factors;
         for (const double z : {-1.0, -0.6, -0.2, 0.0, 0.2, 0.6, 1.0, 2.0}) factors.push_back(std::exp(spread * z));
         return lines_book(d, laws, factors, 1 + d.among(12));
       }},
  };
}

}  // namespace hunt
