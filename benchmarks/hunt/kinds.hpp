// The kinds of book that are hunted through.
#pragma once

#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <functional>
#include <ruin/ruin.hpp>
#include <vector>

#include "book.hpp"
#include "dice.hpp"

namespace hunt {

struct kind {
  const char* name;
  std::function<book(dice&)> draw;
};

inline auto poisson_model(dice& d, const law& claims, double rate, double premium, double interest) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}),
                             {.premium = d.noted("c", premium * rate * claims.mean()), .interest = interest});
}

inline book poisson_book(dice& d, const law& claims, double least_rate, double most_rate) {
  const double rate = d.between("rate", least_rate, most_rate), time = rate > 1000 ? 1 : d.between("time", 0.5, 10);
  const double premium = d.premium();
  return solved(poisson_model(d, claims, rate, premium, d.interest()), ruin::within(time), rate * time);
}

inline book total_book(dice& d, const law& claims, double least_rate, double most_rate) {
  const double rate = d.between("rate", least_rate, most_rate);
  const auto total = [rate](point z, point /*same*/) { return std::exp(wide{rate} * (z - wide{1})); };
  return simulated(poisson_model(d, claims, rate, 0, 0), ruin::within(1.0), rate,
                   by_grid(total_loss(claims, claims, total), rate));
}

inline book ever_book(dice& d, const law& claims) {
  if (d.chance(0.5)) {
    const double loading = d.between("loading", 0.01, 1);
    return solved(poisson_model(d, claims, 10, 1 + loading, 0), ruin::ever, 10 / loading);
  }
  const double rate = d.between("rate", 0.1, 30), interest = d.between("interest", 0.03, 0.3);
  return solved(poisson_model(d, claims, rate, d.premium(), interest), ruin::ever, 6 * rate / interest);
}

inline auto bursty_model(dice& d, const law& claims, double burst, double rate) {
  const double fast = rate * burst * d.between("speed", 3, 100), premium = d.premium() * rate * burst * claims.mean();
  const auto waits = ruin::phase_type(
      {.initial = Eigen::VectorXd{{1 / burst, 1 - 1 / burst}}, .generator = Eigen::MatrixXd{{-rate, 0}, {0, -fast}}});
  return ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = premium, .interest = d.interest()});
}

inline auto cox_model(dice& d, const law& claims, const Eigen::MatrixXd& rates, const Eigen::VectorXd& intensities,
                      const Eigen::VectorXd& initial, double interest) {
  const Eigen::MatrixXd generator = rates - Eigen::MatrixXd(rates.rowwise().sum().asDiagonal());
  const double premium = d.premium() * claims.mean();
  const bool by_state = d.noted("by_state", d.chance(0.3) ? 1 : 0) > 0;
  const Eigen::VectorXd premiums =
      premium * (by_state ? intensities : Eigen::VectorXd::Constant(initial.size(), initial.dot(intensities)));
  return ruin::cox_model(
      claims, ruin::markov_modulated_process({.generator = generator, .intensities = intensities, .initial = initial}),
      {.premiums = premiums, .interest = interest});
}

inline book catastrophe_book(dice& d, const law& claims) {
  const double rate = d.between("rate", 1, 100), entry = d.between("entry", 1e-6, 0.1),
               exit = d.between("exit", 3, 100);
  const double size = d.between("size", 5, 300), time = d.between("time", 0.5, 5);
  return solved(cox_model(d, claims, Eigen::MatrixXd{{0, entry}, {exit, 0}},
                          Eigen::VectorXd{{rate, rate + size * exit}}, Eigen::VectorXd{{1, 0}}, d.interest()),
                ruin::within(time), rate * time + 10 * size);
}

inline auto weather_model(dice& d, const law& claims, double rate, double interest) {
  const int states = 2 + d.among(3);
  Eigen::MatrixXd rates = Eigen::MatrixXd::Zero(states, states);
  Eigen::VectorXd intensities(states);
  for (int i = 0; i < states; ++i) {
    intensities[i] = rate * d.between("intensity", 0.2, 5);
    rates(i, (i + 1) % states) = d.between("leaving", 0.1, 30);
  }
  return cox_model(d, claims, rates, intensities, Eigen::VectorXd::Unit(states, 0), interest);
}

/// With no premium and no interest, ruin is the total's passing the capital. An accident at t has each delayed claim
/// paid with the chance P(delay <= 1 - t).
template <ruin::count_law Count>
book cluster_book(dice& d, const law& main, const law& later, const Count& count, const law& delay,
                  const std::function<point(point)>& count_function) {
  const double rate = d.between("rate", 0.1, 2000 / (10 + count.mean()));
  const auto total = [=](point first, point second) {
    using rule = boost::math::quadrature::gauss<wide, 30>;
    point sum = 0;
    for (std::size_t k = 0; k < rule::abscissa().size(); ++k) {
      for (const wide root : {(1 - rule::abscissa()[k]) / 2, (1 + rule::abscissa()[k]) / 2}) {
        // The time left is the square of the node, since a large cluster shows as soon as any of it is paid.
        const wide paid = delay.cdf(static_cast<double>(root * root));
        sum += rule::weights()[k] * root * (first * count_function(paid * (second - wide{1})) - wide{1});
      }
    }
    return std::exp(wide{rate} * sum);
  };
  const double claims = (rate + 10) * (1 + count.mean());
  return simulated(ruin::delayed_claim_model(ruin::main_claims(main), ruin::delayed_claims(later, count, delay),
                                             ruin::poisson_process({.rate = rate}), {.premium = 0}),
                   ruin::within(1.0), 3 * claims, by_grid(total_loss(main, later, total), claims / 2));
}

/// With no delay and gamma claims of one rate, an accident is one gamma claim.
inline book undelayed_book(dice& d, bool forever) {
  const double rate = d.between("rate", 0.3, forever ? 3 : 100), shape = d.between("shape", 0.2, 3),
               time = d.between("time", 0.5, 10);
  const int count = 1 + d.among(4);
  const law one = ruin::gamma({.shape = shape, .rate = 1}),
            all = ruin::gamma({.shape = (1 + count) * shape, .rate = 1});
  const double premium = d.premium();
  const auto whole = poisson_model(d, all, rate, premium, forever ? d.between("interest", 0.05, 0.3) : d.interest());
  const auto model = ruin::delayed_claim_model(
      ruin::main_claims(one),
      ruin::delayed_claims(one, ruin::fixed_count(count), law(ruin::deterministic({.value = 0}))), whole.arrivals(),
      {.premium = whole.premium(), .interest = whole.interest()});
  if (forever)
    return simulated(model, ruin::ever, 12 * rate * (1 + count) / whole.interest(), by_solver(whole, ruin::ever));
  return simulated(model, ruin::within(time), 2 * rate * time * (1 + count), by_solver(whole, ruin::within(time)));
}

inline book lines_book(dice& d, const std::vector<law>& laws, std::vector<double> factors, int periods) {
  std::vector<ruin::line<law>> lines;
  const double loading = d.premium();
  double premium = 0;
  for (const law& each : laws) {
    lines.emplace_back(each, ruin::line_terms<>{.premium = loading * each.mean()});
    premium += lines.back().premium();
  }
  std::ranges::sort(factors);
  const double claims = d.noted("periods", periods) * static_cast<double>(laws.size());
  return simulated(ruin::multi_risk_model(ruin::empirical(factors), lines), ruin::periods(periods), claims,
                   by_grid(by_periods(laws, premium, factors, periods), claims));
}

inline std::vector<law> some_lines(dice& d, int most, law (dice::*draw)()) {
  std::vector<law> laws;
  for (int k = d.among(most); k >= 0; --k) laws.push_back((d.*draw)());
  return laws;
}

inline std::vector<double> crashes(dice& d) {
  std::vector<double> factors(static_cast<std::size_t>(d.between("one_in", 10, 2000)), d.between("usual", 0.94, 1));
  factors.back() = d.between("crash", 1.2, 3);
  return factors;
}

inline std::vector<kind> common_kinds() {
  return {
      {"heavy claims", [](dice& d) { return poisson_book(d, d.heavy(), 0.1, 300); }},
      {"capped", [](dice& d) { return poisson_book(d, d.capped(), 0.1, 300); }},
      {"net of a layer", [](dice& d) { return poisson_book(d, d.layered(), 0.1, 300); }},
      {"a loss record", [](dice& d) { return poisson_book(d, d.record(), 3, 300); }},
      {"busy",
       [](dice& d) {
         return d.chance(0.3) ? total_book(d, d.claims(), 1000, 2e4) : poisson_book(d, d.claims(), 1000, 1e5);
       }},
      {"ruin ever", [](dice& d) { return ever_book(d, d.claims()); }},
      {"bursty waits",
       [](dice& d) {
         const law claims = d.claims();
         const double burst = d.between("burst", 2, 100), rate = d.between("rate", 0.2, 10),
                      time = d.between("time", 0.5, 5);
         return solved(bursty_model(d, claims, burst, rate), ruin::within(time), burst * (rate * time + 10));
       }},
      {"Cox, a rare catastrophe", [](dice& d) { return catastrophe_book(d, d.claims()); }},
      {"Cox, changing weather",
       [](dice& d) {
         const law claims = d.claims();
         const double rate = d.between("rate", 0.1, 500), time = d.between("time", 0.5, 5);
         return solved(weather_model(d, claims, rate, d.interest()), ruin::within(time), 3 * rate * time);
       }},
      {"delayed, in clusters",
       [](dice& d) {
         const law main = d.claims(), later = d.claims();
         const double size = d.between("size", 0.2, 5), mean = d.between("mean", 0.5, 60);
         return cluster_book(d, main, later, ruin::negative_binomial_count({.size = size, .mean = mean}),
                             ruin::exponential({.rate = d.between("delay", 0.3, 10)}),
                             [=](point z) { return std::pow(wide{1} - wide{mean / size} * z, wide{-size}); });
       }},
      {"delayed, with premiums", [](dice& d) { return undelayed_book(d, false); }},
      {"multi-risk, steady returns",
       [](dice& d) {
         const std::vector<law> laws = some_lines(d, 3, &dice::claims);
         const std::vector factors{d.between("factor", 0.92, 1), d.between("factor", 0.95, 1.05)};
         return lines_book(d, laws, factors, 2 + d.among(20));
       }},
      {"multi-risk, crashes",
       [](dice& d) {
         const std::vector<law> laws = some_lines(d, 2, &dice::claims);
         const std::vector factors = crashes(d);
         return lines_book(d, laws, factors, 5 + d.among(25));
       }},
  };
}

}  // namespace hunt
