#include "model/methods.hpp"

#include <ruin/extern_engines.hpp>
#include <utility>

namespace ruin_capital {
namespace {

template <ruin::law Claims>
class insurer_of final : public insurer {
 public:
  insurer_of(Claims claims, double rate, const business_terms& terms)
      : model_(std::move(claims), ruin::poisson_process({.rate = rate}),
               {.premium = terms.premium, .interest = terms.interest}) {}

  [[nodiscard]] double mean_claim() const override { return model_.claims().mean(); }

  void draw_claims(std::span<double> values) const override {
    for (double& value : values) value = model_.claims().inverse_hazard(value);
  }

  [[nodiscard]] std::optional<double> formula_capital(double target, double horizon) const override {
    if constexpr (ruin::subexponential<Claims>) {
      return ruin::required_capital(model_, target, ruin::within(horizon), ruin::asymptotic{}).value;
    }
    return std::nullopt;
  }

  [[nodiscard]] amounts formula_curve(const amounts& capitals, double horizon) const override {
    amounts values;
    if constexpr (ruin::subexponential<Claims>) {
      for (const auto& found : ruin::curve(model_, capitals, ruin::within(horizon), ruin::asymptotic{})) {
        values.push_back(found.value);
      }
    }
    return values;
  }

  [[nodiscard]] solved solve_capital(double target, double horizon, solver_effort how) const override {
    const auto found = ruin::required_capital(model_, target, ruin::within(horizon), solver_for(how));
    return {found.value, found.error};
  }

  [[nodiscard]] std::vector<solved> solve_curve(const amounts& capitals, double horizon,
                                                solver_effort how) const override {
    std::vector<solved> values;
    for (const auto& found : ruin::curve(model_, capitals, ruin::within(horizon), solver_for(how))) {
      values.push_back({found.value, found.error});
    }
    return values;
  }

  [[nodiscard]] simulated_capital simulate_capital(double target, double horizon,
                                                   const ruin::simulation& how) const override {
    const auto found = ruin::required_capital(model_, target, ruin::within(horizon), how);
    const auto interval = found.interval(0.95);
    return {found.value, found.standard_error, interval.lower, interval.upper, found.paths, found.precision_reached};
  }

  [[nodiscard]] std::vector<simulated_probability> simulate_curve(const amounts& capitals, double horizon,
                                                                  const ruin::simulation& how) const override {
    std::vector<simulated_probability> values;
    for (const auto& found : ruin::curve(model_, capitals, ruin::within(horizon), how)) {
      const auto interval = found.interval(0.95);
      values.push_back({found.value, found.standard_error, interval.lower, interval.upper});
    }
    return values;
  }

 private:
  static ruin::solver solver_for(solver_effort how) { return {.tolerance = how.tolerance, .threads = how.threads}; }

  ruin::renewal_model<Claims, ruin::poisson_process<>> model_;
};

template <ruin::law Claims>
std::unique_ptr<const insurer> keeping(Claims claims, double rate, const business_terms& terms) {
  return std::make_unique<const insurer_of<Claims>>(std::move(claims), rate, terms);
}

}  // namespace

std::unique_ptr<const insurer> make_insurer(const loss_model& losses, const business_terms& terms) {
  const ruin::spliced gross(
      ruin::empirical<>(losses.body),
      ruin::generalized_pareto({.shape = losses.shape, .scale = losses.scale, .location = losses.threshold}),
      {.threshold = losses.threshold, .tail_probability = losses.tail_probability});
  if (terms.retention && !terms.limit) return keeping(ruin::capped(gross, *terms.retention), losses.rate, terms);
  // No reinsurance is a layer of no width, which spares compiling the methods for a third law.
  return keeping(
      ruin::net_of_layer(gross, {.retention = terms.retention.value_or(0), .limit = terms.limit.value_or(0)}),
      losses.rate, terms);
}

}  // namespace ruin_capital
