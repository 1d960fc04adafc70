#include "model/shortcuts.hpp"

#include <algorithm>
#include <cmath>
#include <ruin/laws/gamma.hpp>

#include "model/chance.hpp"
#include "model/claim_law.hpp"

namespace ruin_capital {
namespace {

/// E min(X, top)^2 is twice the integral, over y up to top, of E min(X, top) - E min(X, y).
double limited_square(const ruin::any_law<>& claims, double top) {
  constexpr int steps = 32;
  const double whole = claims.limited_mean(top), first = whole / 8;
  double sum = 0, before = 0, gap_before = whole;
  for (int i = 0; i <= steps; ++i) {
    const double y = first * std::pow(top / first, static_cast<double>(i) / steps),
                 gap = whole - claims.limited_mean(y);
    sum += (y - before) * (gap + gap_before);
    before = y, gap_before = gap;
  }
  return sum;
}

}  // namespace

// The loss by a time has a quantile near its mean plus the root of the sum of three squares: the one large claim of
// that chance, the normal reach of the smaller ones, and that of the rate. The capital is near the greatest of them in
// time.
double rough_capital(const insurer& company, double target, double horizon) {
  constexpr int times = 16;
  const double shape = company.rate_variation > 0 ? gamma_shape(company.rate_variation) : 0;
  const double busier =
      shape > 0 ? std::max(0.0, ruin::gamma({.shape = shape, .rate = shape}).inverse_survival(target) - 1) : 0;
  const double span = business_terms{.interest = company.interest}.annuity(horizon);
  double greatest = 0;
  for (int i = 0; i < times; ++i) {
    const double time = span * std::pow(0.5, i), count = company.rate * time;
    if (count <= target) break;
    const double large = company.claims.inverse_survival(target / count),
                 mean = count * company.claims.limited_mean(large);
    const double normal = std::sqrt(-1.3 * std::log(target) * count * limited_square(company.claims, large));
    greatest = std::max(greatest, mean - company.premium * time + std::hypot(large, normal, busier * mean));
  }
  return greatest;
}

double capital_at_mean_rate(const insurer& company, double target, double horizon, int threads) {
  const insurer fixed = company.at_fixed_rate(company.rate);
  return fixed.solve_capital(target, horizon, {quick_tolerance, threads}, rough_capital(fixed, target, horizon)).value;
}

double past_the_body(const loss_model& model, const business_terms& terms) { return 4 * terms.net(model.threshold); }

std::optional<double> smoothing_gap(const loss_model& model, const business_terms& terms, double target, double horizon,
                                    int threads) {
  if (!smooth_claims(model, terms)) return std::nullopt;
  const double small = model.rate_variation > 0 ? 1e-2 : 1e-3;
  const insurer recorded = insurer_of(model, terms);
  const double truth = capital_at_mean_rate(recorded, target, horizon, threads);
  const double gap =
      std::abs(capital_at_mean_rate(insurer_of(model, terms, body_form::smooth), target, horizon, threads) - truth);
  // Busy years add to the capital, and nothing to the gap.
  const double grown = model.rate_variation > 0 ? rough_capital(recorded, target, horizon) / 2 : 0;
  return gap < small * std::max(truth, grown) ? std::optional(gap) : std::nullopt;
}

insurer for_totals(const loss_model& model, const business_terms& terms, double target, double horizon,
                   double capital) {
  constexpr double many_claims = 200;
  const insurer recorded = insurer_of(model, terms);
  const double claims = model.rate * horizon;
  // Where any claim is rarer than the target, only their mean counts.
  if (claims <= target) return insurer_of(model, terms, body_form::smooth);
  const bool far = capital + terms.premium * horizon > past_the_body(model, terms);
  const bool many = claims * (1 + 8 * model.rate_variation) >= many_claims;
  return far && (many || recorded.tail_index) ? insurer_of(model, terms, body_form::smooth) : recorded;
}

}  // namespace ruin_capital
