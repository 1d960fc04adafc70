// The kinds of book that the solver is hunted through.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/ruin.hpp>
#include <vector>

#include "../hunt/dice.hpp"
#include "exact_lattice.hpp"

namespace solver_hunt {

using hunt::dice;
using hunt::law;
using ruin::detail::routing::route_choice;

struct book {
  std::function<ruin::solver_result(double capital, const ruin::solver&)> probability;
  std::function<ruin::solver_result(double target, const ruin::solver&)> capital;
  /// For a solve with a route switched off, and for the finer solve, whose curve is of use even where it misses.
  std::function<ruin::detail::posed_problem(const route_choice&)> pose;
  double atom = 0;  ///< Its multiples are kinks of psi.
  std::function<ruin::solver_result(double capital)> exact{};
};

struct kind {
  const char* name;
  double tolerance;
  std::function<book(dice&)> draw;
};

template <ruin::surplus_model Model, ruin::horizon Horizon>
book solved(const Model& model, const Horizon& until, const law& claims) {
  const auto atoms = ruin::detail::atoms_of(claims);
  return {[=](double capital, const ruin::solver& how) { return ruin::probability(model, capital, until, how); },
          [=](double target, const ruin::solver& how) { return ruin::required_capital(model, target, until, how); },
          [=](const route_choice& choice) { return ruin::detail::pose_problem(model, until, choice); },
          atoms.empty() ? 0 : atoms.back().position};
}

/// Half of the books have no interest, and on finite horizons a third of the others have a negative one.
inline double interest_for(dice& d, bool ever) {
  const double size = d.or_zero("interest", 0.5, 0.005, 0.1);
  return size > 0 && !ever && d.chance(1.0 / 3) ? d.noted("signed", -size) : size;
}

/// On one of the three horizons. `make` takes the premium over the mean cost of claims, and the interest.
template <std::invocable<double, double> Make>
book on_any_horizon(dice& d, const law& claims, double rate, const Make& make) {
  const int horizon = d.among(10);
  const double interest = interest_for(d, horizon < 2);
  if (horizon < 2) return solved(make(1 + d.between("ever_loading", 0.05, 1), interest), ruin::ever, claims);
  const auto model = make(d.premium(), interest);
  if (horizon > 2) return solved(model, ruin::within(d.between("time", 0.5, 10)), claims);
  return solved(model, ruin::first_claims(static_cast<int>(d.between("first", 1, 2 + std::min(10 * rate, 100.0)))),
                claims);
}

inline book poisson_kind(dice& d, const law& claims, double least_rate = 0.3, double most_rate = 300) {
  const double rate = d.between("rate", least_rate, most_rate);
  return on_any_horizon(d, claims, rate, [&](double premium, double interest) {
    return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}),
                               {.premium = d.noted("c", premium * rate * claims.mean()), .interest = interest});
  });
}

inline book cox_book(dice& d, const law& claims) {
  const int states = 2 + d.among(2);
  const double rate = d.between("rate", 0.5, 30);
  Eigen::MatrixXd generator = Eigen::MatrixXd::Zero(states, states);
  Eigen::VectorXd intensities(states);
  for (int i = 0; i < states; ++i) {
    intensities[i] = rate * d.between("intensity", 0.3, 3);
    generator(i, i) = -(generator(i, (i + 1) % states) = d.between("switch", 0.1, 10));
  }
  const auto arrivals = ruin::markov_modulated_process({.generator = generator, .intensities = intensities});
  const Eigen::VectorXd stays = -generator.diagonal().cwiseInverse();
  const bool by_state = d.noted("by_state", d.chance(0.5) ? 1 : 0) > 0;
  const Eigen::VectorXd costs =
      claims.mean() *
      (by_state ? intensities : Eigen::VectorXd::Constant(states, stays.dot(intensities) / stays.sum()));
  return on_any_horizon(d, claims, rate, [&](double premium, double interest) {
    return ruin::cox_model(claims, arrivals, {.premiums = Eigen::VectorXd(premium * costs), .interest = interest});
  });
}

inline law ceded_layer(dice& d) {
  const law gross = d.heavy();
  const double retention = d.noted("retention", gross.inverse_survival(d.between("past", 3e-3, 0.3)));
  return ruin::capped(ruin::with_deductible(gross, retention),
                      retention * (d.chance(0.3) ? 1 : d.between("width", 0.3, 10)));
}

inline law deducted(dice& d) {
  const law gross = d.heavy();
  return ruin::with_deductible(gross, d.noted("deductible", gross.inverse_survival(d.between("past", 0.01, 0.8))));
}

inline law random_record(dice& d) {
  const law gross = d.heavy();
  std::vector<double> values(static_cast<std::size_t>(d.between("values", 3, 3000)));
  const double grain = d.or_zero("rounded_to", 0.6, 1e-3, 0.1);
  for (double& value : values) {
    value = gross.quantile(0.999 * d.uniform());
    if (grain > 0) value = grain * std::ceil(value / grain);
  }
  return ruin::empirical(values);
}

inline law splice(dice& d) {
  const law body = random_record(d);
  const double threshold = body.quantile(0.9);
  return ruin::spliced(body, ruin::pareto({.shape = d.between("tail", 1.2, 4), .minimum = threshold}),
                       {.threshold = threshold, .tail_probability = d.between("share", 0.02, 0.2)});
}

inline lattice_book lattice_of(dice& d) {
  lattice_book drawn{d.chance(0.5) ? 0.5 : d.between("step", 1e-3, 1e5), {}, 0, 0};
  const double largest = d.between("largest", 1, 30);
  for (int count = 1 + d.among(6); count > 0; --count) {
    drawn.claims.push_back(static_cast<std::size_t>(d.noted("claim", std::ceil(std::pow(largest, d.uniform()) - 0.5))));
  }
  return drawn;
}

inline law claims_of(const lattice_book& drawn) {
  std::vector<double> values;
  for (const std::size_t claim : drawn.claims) values.push_back(static_cast<double>(claim) * drawn.step);
  return ruin::empirical(values);
}

inline book exact_book(dice& d, bool ever) {
  lattice_book drawn = lattice_of(d);
  const law claims = claims_of(drawn);
  drawn.rate = d.between("rate", 0.1, 10);
  drawn.premium = d.noted("c", (ever ? 1 + d.between("loading", 0.2, 2) : d.premium()) * drawn.rate * claims.mean());
  const auto model =
      ruin::renewal_model(claims, ruin::poisson_process({.rate = drawn.rate}), {.premium = drawn.premium});
  const double time = ever ? 0 : d.chance(0.5) ? d.noted("time", 1 + d.among(10)) : d.between("time", 0.5, 10);
  book made = ever ? solved(model, ruin::ever, claims) : solved(model, ruin::within(time), claims);
  made.exact = [=](double capital) { return ever ? drawn.ever(capital) : drawn.within(time, capital); };
  return made;
}

inline law reinsured(dice& d) {
  const int which = d.among(4);
  return which == 0 ? d.capped() : which == 1 ? d.layered() : which == 2 ? ceded_layer(d) : deducted(d);
}

inline law sums_or_record(dice& d) {
  const int which = d.among(3);
  return which == 0 ? claims_of(lattice_of(d)) : which == 1 ? random_record(d) : splice(d);
}

inline book waits_book(dice& d, const law& claims) {
  const double rate = d.between("rate", 0.5, 20);
  const int which = d.among(4);
  const law shape = which == 0   ? law(ruin::weibull({.shape = d.between("weibull_waits", 0.5, 3), .scale = 1}))
                    : which == 1 ? law(ruin::lognormal({.meanlog = 0, .sdlog = d.between("lognormal_waits", 0.3, 1.5)}))
                    : which == 2
                        ? law(ruin::gamma({.shape = d.between("gamma_waits", 0.3, 8), .rate = 1}))
                        : law(ruin::uniform({.lower = d.or_zero("uniform_waits", 0.5, 0.05, 0.6), .upper = 1}));
  const auto arrivals = ruin::renewal_process(law(ruin::scaled(shape, 1 / (rate * shape.mean()))));
  return on_any_horizon(d, claims, rate, [&](double premium, double interest) {
    return ruin::renewal_model(claims, arrivals,
                               {.premium = d.noted("c", premium * rate * claims.mean()), .interest = interest});
  });
}

inline book lines_kind(dice& d, const law& first, law second) {
  const int which = d.among(4);
  const law discount =
      which == 0   ? law(ruin::deterministic({.value = d.chance(0.5) ? 1 : d.between("factor", 0.9, 1.05)}))
        : which == 1 ? law(ruin::empirical(std::vector{d.between("factors", 0.8, 1), 0.97, 1.04}))
      : which == 2 ? law(ruin::uniform({.lower = d.between("uniform_factor", 0.7, 0.98), .upper = 1}))
                   : law(ruin::shifted(
                         ruin::capped(ruin::gamma({.shape = 4, .rate = d.between("steadiness", 10, 100)}), 0.6), 0.8));
  const double premium = d.premium(), second_premium = premium * second.mean();
  if (d.chance(0.25)) second = ruin::shifted(second, -d.between("salvage", 0.1, 1) * second.mean());
  const auto model = ruin::multi_risk_model(discount, ruin::line(first, {.premium = premium * first.mean()}),
                                            ruin::line(second, {.premium = second_premium}));
  return solved(model, ruin::periods(static_cast<int>(d.between("periods", 1, 30))), first);
}

inline std::vector<kind> solver_kinds() {
  const auto two_lines = [](law (*first_of)(dice&)) {
    return [first_of](dice& d) {
      const law first = first_of(d);
      return lines_kind(d, first, d.chance(0.5) ? d.heavy() : first_of(d));
    };
  };
  return {{"lattice, finite time, against the exact recursion", 1e-6, [](dice& d) { return exact_book(d, false); }},
          {"lattice, `ever`, against the exact sum", 1e-6, [](dice& d) { return exact_book(d, true); }},
          {"lattice", 1e-6, [](dice& d) { return poisson_kind(d, claims_of(lattice_of(d)), 0.1, 100); }},
          {"empirical", 1e-6, [](dice& d) { return poisson_kind(d, random_record(d)); }},
          {"spliced", 1e-6, [](dice& d) { return poisson_kind(d, splice(d)); }},
          {"capped", 1e-8, [](dice& d) { return poisson_kind(d, d.capped()); }},
          {"deductible", 1e-8, [](dice& d) { return poisson_kind(d, deducted(d)); }},
          {"net of a layer", 1e-8, [](dice& d) { return poisson_kind(d, d.layered()); }},
          {"ceded layer", 1e-8, [](dice& d) { return poisson_kind(d, ceded_layer(d)); }},
          {"Cox, reinsured", 1e-8, [](dice& d) { return cox_book(d, reinsured(d)); }},
          {"Cox, lattice or record", 1e-6, [](dice& d) { return cox_book(d, sums_or_record(d)); }},
          {"any waits, smooth claims", 1e-8, [](dice& d) { return waits_book(d, d.heavy()); }},
          {"any waits, reinsured", 1e-8, [](dice& d) { return waits_book(d, reinsured(d)); }},
          {"any waits, lattice or record", 1e-6, [](dice& d) { return waits_book(d, sums_or_record(d)); }},
          {"multi-risk, smooth claims", 1e-8, two_lines([](dice& d) { return d.heavy(); })},
          {"multi-risk, reinsured", 1e-8, two_lines(reinsured)},
          {"multi-risk, lattice or record", 1e-6, two_lines(sums_or_record)}};
}

}  // namespace solver_hunt
