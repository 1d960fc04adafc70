// Books that are ruined in other ways than by one large claim. Their true values are from Laplace inversion and
// recursions that share nothing with this library.
#pragma once

#include <ruin/ruin.hpp>
#include <vector>

struct true_row {
  double capital, probability;
};

/// Calls visit(name, model, horizon, rows) for each.
template <class Visitor>
void each_hard_book(const Visitor& visit) {
  const auto poisson = [](const ruin::any_law<>& claims, double rate, double premium) {
    return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = premium});
  };
  visit("rare catastrophe",
        ruin::cox_model(ruin::any_law<>(ruin::lomax({.shape = 2.5, .scale = 1.5})),
                        ruin::markov_modulated_process({.generator = Eigen::MatrixXd{{-0.005, 0.005}, {25.0, -25.0}},
                                                        .intensities = Eigen::VectorXd{{20.0, 25000.0}},
                                                        .initial_state = 0}),
                        {.premiums = Eigen::VectorXd{{0.0, 0.0}}}),
        ruin::within(1.0), std::vector<true_row>{{70, 8.088211e-03}, {1550, 1.018687e-03}, {3700, 1.088650e-04}});
  visit("wide layer",
        poisson(ruin::net_of_layer(ruin::lomax({.shape = 3, .scale = 1}), {.retention = 3, .limit = 5000}), 15, 8.5),
        ruin::within(4.0), std::vector<true_row>{{22, 7.313153e-05}, {36, 1.976897e-08}});
  visit("capped", poisson(ruin::capped(ruin::lomax({.shape = 1.5, .scale = 1}), 10), 20, 31), ruin::within(1.0),
        std::vector<true_row>{{40, 2.369013e-03}, {100, 3.127051e-09}});
  visit("thin loading ever", poisson(ruin::lomax({.shape = 5, .scale = 4}), 100, 101), ruin::ever,
        std::vector<true_row>{{900, 1.276071e-03}, {2183, 9.987318e-08}});
  visit("large clusters",
        ruin::delayed_claim_model(ruin::main_claims(ruin::lomax({.shape = 3, .scale = 2})),
                                  ruin::delayed_claims(ruin::lomax({.shape = 3, .scale = 2}),
                                                       ruin::negative_binomial_count({.size = 0.3, .mean = 200}),
                                                       ruin::exponential({.rate = 0.5})),
                                  ruin::poisson_process({.rate = 2}), {.premium = 0}),
        ruin::within(1.0), std::vector<true_row>{{900, 3.420122e-03}, {2200, 9.768013e-06}});
  visit("bursts",
        ruin::renewal_model(
            ruin::lomax({.shape = 8, .scale = 7}),
            ruin::renewal_process(ruin::phase_type(
                {.initial = Eigen::VectorXd{{0.01, 0.99}}, .generator = Eigen::MatrixXd{{-0.7, 0}, {0, -625.0}}})),
            {.premium = 0}),
        ruin::within(5.0), std::vector<true_row>{{1100, 8.248362e-03}, {2250, 1.460150e-07}});
  std::vector<double> factors(49, 0.96);
  factors.push_back(1.7);
  visit("rare crash",
        ruin::multi_risk_model(ruin::empirical(factors),
                               ruin::line(ruin::lomax({.shape = 4, .scale = 3}), {.premium = 1.1})),
        ruin::periods(40), std::vector<true_row>{{60, 1.821577e-04}, {400, 1.124950e-07}});
  visit("busy total", poisson(ruin::lognormal({.meanlog = 0, .sdlog = 1}), 2000, 0), ruin::within(1.0),
        std::vector<true_row>{{3650, 2.709073e-03}, {3950, 7.994617e-07}});
}
