// Kinds of book that played no part in tuning the simulation. Once one of them does, move it to wider_kinds.hpp.
#pragma once

#include <cmath>
#include <vector>

#include "kinds.hpp"

namespace hunt {

inline law fresh_claims(dice& d) {
  switch (d.among(4)) {
    case 0: {
      const law body = ruin::uniform({.lower = 0.2, .upper = 3});
      const auto tail = ruin::generalized_pareto({.shape = d.between("spliced", 0.15, 0.7), .scale = 2, .location = 3});
      return ruin::net_of_layer(
          ruin::spliced(body, tail, {.threshold = 3, .tail_probability = d.between("tail", 0.01, 0.2)}),
          {.retention = d.between("retention", 4, 40), .limit = d.between("limit", 10, 1e4)});
    }
    case 1:
      return ruin::shifted(ruin::weibull({.shape = d.between("weibull", 0.5, 3), .scale = 1}),
                           d.between("expense", 0.1, 3));
    case 2:
      return ruin::inverse_gamma({.shape = d.between("inverse_gamma", 1.5, 12), .scale = 3});
    default: {
      const double large = d.between("large", 0.001, 0.2);
      const law small = d.capped();
      return ruin::mixture({1 - large, large}, small, ruin::scaled(d.capped(), d.between("times", 3, 50)));
    }
  }
}

/// Claims come ever faster, at a rate that grows e^growth times in the year.
struct growing_arrivals {
  double rate, growth;

  [[nodiscard]] ruin::exponential<> waits() const { return ruin::exponential({.rate = rate}); }
  [[nodiscard]] double operational_time(double t) const { return std::expm1(growth * t) / std::expm1(growth); }
};

inline std::vector<kind> fresh_kinds() {
  return {
      {"spliced, mixed and shifted laws", [](dice& d) { return poisson_book(d, fresh_claims(d), 0.1, 5000); }},
      {"growing arrivals",
       [](dice& d) {
         const law claims = fresh_claims(d);
         const double rate = d.between("rate", 0.1, 2000);
         const auto steady = poisson_model(d, claims, rate, 0, 0);  // With no premium, only the count matters.
         return simulated(
             ruin::renewal_model(claims, growing_arrivals{rate, d.between("growth", 0.1, 5)}, {.premium = 0}),
             ruin::within(1.0), rate, by_solver(steady, ruin::within(1.0)));
       }},
      {"bursts, ruin ever",
       [](dice& d) {
         const law claims = fresh_claims(d);
         const double burst = d.between("burst", 2, 20), rate = d.between("rate", 0.1, 1),
                      interest = d.between("interest", 0.05, 0.3);
         const auto model = bursty_model(d, claims, burst, rate);
         return solved(
             ruin::renewal_model(claims, model.arrivals(), {.premium = model.premium(), .interest = interest}),
             ruin::ever, burst * (10 * rate / interest + 10));
       }},
      {"Cox, a book that worsens for good",
       [](dice& d) {
         const law claims = fresh_claims(d);
         const double first = d.between("first", 1e-4, 1), second = d.between("second", 1e-2, 3),
                      rate = d.between("rate", 0.3, 300);
         const double ratio = d.between("ratio", 1.2, 4), time = d.between("time", 1, 5);
         return solved(cox_model(d, claims, Eigen::MatrixXd{{0, first, 0}, {0, 0, second}, {0, 0, 0}},
                                 Eigen::VectorXd{{rate, rate * ratio, rate * ratio * ratio}},
                                 Eigen::VectorXd{{1, 0, 0}}, d.interest()),
                       ruin::within(time), rate * ratio * ratio * time);
       }},
      {"Cox, starting in a storm",
       [](dice& d) {
         const law claims = fresh_claims(d);
         const double storm = d.between("storm", 20, 2000), calm = storm * d.between("calm", 1e-3, 0.3);
         return solved(
             cox_model(d, claims, Eigen::MatrixXd{{0, d.between("end", 3, 50)}, {d.between("return", 0.01, 2), 0}},
                       Eigen::VectorXd{{storm, calm}}, Eigen::VectorXd{{1, 0}}, d.interest()),
             ruin::within(1.0), storm);
       }},
      {"delayed, binomial counts",
       [](dice& d) {
         const law main = fresh_claims(d), later = fresh_claims(d);
         const auto trials = static_cast<int>(d.between("trials", 1, 100));
         const double chance = d.between("chance", 0.05, 0.9);
         return cluster_book(d, main, later, ruin::binomial_count({.trials = trials, .probability = chance}),
                             ruin::gamma({.shape = 2, .rate = d.between("delay", 1, 10)}),
                             [=](point z) { return std::pow(wide{1} + wide{chance} * z, trials); });
       }},
      {"multi-risk, many lines in inflation",
       [](dice& d) {
         std::vector<law> laws;
         for (int k = 3 + d.among(6); k > 0; --k) laws.push_back(fresh_claims(d));
         const std::vector factors{1.0, 1.02, 1.02, 1 + d.between("inflation", 0.03, 0.4)};
         return lines_book(d, laws, factors, 1 + d.among(8));
       }},
  };
}

}  // namespace hunt
