// Two lines of business over one year, in millions: from their claims to Solvency II's value at risk and the Swiss
// test's expected shortfall, gross and net of reinsurance.
#include <cstdio>
#include <ruin/ruin.hpp>

namespace {

using law = ruin::any_law<>;

void report(const char* name, const law& motor, const law& property, double premium) {
  // The lines are checked together, so it does not matter which of them has the premium.
  const auto book = ruin::multi_risk_model(ruin::deterministic({.value = 1}), ruin::line(motor, {.premium = premium}),
                                           ruin::line(property, {.premium = 0}));
  const auto year = ruin::periods(1);
  const ruin::solver how{.tolerance = 1e-6};
  std::printf("%-6s %8.2f %8.2f %14.2f %10.2f\n", name, premium, motor.mean() + property.mean(),
              ruin::required_capital(book, 0.005, year, how).value,
              ruin::expected_shortfall(book, 0.01, year, how).value);
}

}  // namespace

int main() {
  // Many small claims, whose number is itself uncertain; and a few large ones.
  const auto motor_count = ruin::negative_binomial_count({.size = 100, .mean = 8000});
  const auto motor_claim = ruin::lognormal({.meanlog = -6, .sdlog = 1.5});
  const auto property_count = ruin::poisson_count({.mean = 25});
  const auto property_claim = ruin::lomax({.shape = 1.8, .scale = 0.8});

  const auto motor = ruin::compound(motor_count, motor_claim);
  const auto property = ruin::compound(property_count, property_claim);
  const double premium = 1.15 * (motor.mean() + property.mean());

  // A stop loss of 20 in excess of 70 on motor's total, and 200 in excess of 5 on each property claim.
  const auto net_motor = ruin::net_of_layer(motor, {.retention = 70, .limit = 20});
  const auto net_property =
      ruin::compound(property_count, ruin::net_of_layer(property_claim, {.retention = 5, .limit = 200}));
  const double ceded = motor.mean() + property.mean() - net_motor.mean() - net_property.mean();

  std::printf("%-6s %8s %8s %14s %10s\n", "", "premium", "claims", "value at risk", "shortfall");
  report("gross", motor, property, premium);
  report("net", net_motor, net_property, premium - 1.5 * ceded);
}
