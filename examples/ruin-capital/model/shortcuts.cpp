#include "model/shortcuts.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <ruin/laws/gamma.hpp>

#include "model/chance.hpp"

namespace ruin_capital {
namespace {

/// The solver's errors are far below its bound, as a rule under a hundredth of this one.
constexpr double quick_tolerance = 1e-2;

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

/// From here on, an amount sums enough of the body's claims to hide all but their moments.
double past_the_body(const loss_model& model, const business_terms& terms) { return 4 * terms.net(model.threshold); }

double at_fixed_rate(insurer company, double target, double horizon, int threads) {
  company.rate_variation = 0;
  return company.solve_capital(target, horizon, {quick_tolerance, threads}, rough_capital(company, target, horizon))
      .value;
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

std::optional<double> smoothing_gap(const loss_model& model, const business_terms& terms, double target, double horizon,
                                    int threads) {
  const double small = model.rate_variation > 0 ? 1e-2 : 1e-3;
  const insurer recorded = insurer_of(model, terms);
  const double truth = at_fixed_rate(recorded, target, horizon, threads);
  const double gap =
      std::abs(at_fixed_rate(insurer_of(model, terms, body_form::smooth), target, horizon, threads) - truth);
  // Busy years add to the capital, and nothing to the gap.
  const double grown = model.rate_variation > 0 ? rough_capital(recorded, target, horizon) / 2 : 0;
  return gap < small * std::max(truth, grown) ? std::optional(gap) : std::nullopt;
}

book_solver::book_solver(const loss_model& model, const business_terms& terms, double target, double horizon,
                         solver_effort how)
    : company_(insurer_of(model, terms)), target_(target), horizon_(horizon), how_(how) {
  if (model.rate_variation == 0) return;
  smooth_ = insurer_of(model, terms, body_form::smooth);
  if (const auto gap = smoothing_gap(model, terms, target, horizon, how.threads))
    gap_ = *gap, smooth_from_ = past_the_body(model, terms);
}

varying_rate book_solver::mixture(bool smooth) const {
  return {smooth ? smooth_.value() : company_, smooth_.value(), smooth ? gap_ : 0, horizon_, how_};
}

solved book_solver::capital() const {
  if (!smooth_) return company_.solve_capital(target_, horizon_, how_);
  const double guess = rough_capital(company_, target_, horizon_);
  if (guess > smooth_from_ / 2) {
    if (const solved found = mixture(true).capital(target_, guess); found.value > smooth_from_) return found;
  }
  return mixture(false).capital(target_, guess);
}

std::vector<solved> book_solver::curve(const std::vector<double>& capitals) const {
  if (!smooth_) return company_.solve_curve(capitals, horizon_, how_);
  const auto split = std::ranges::upper_bound(capitals, smooth_from_);
  std::vector<solved> values;
  if (split != capitals.begin()) values = mixture(false).curve({capitals.begin(), split});
  if (split != capitals.end())
    std::ranges::copy(mixture(true).curve({split, capitals.end()}), std::back_inserter(values));
  return values;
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
  return far && (many || recorded.heavy) ? insurer_of(model, terms, body_form::smooth) : recorded;
}

double quick_capital(const loss_model& model, const business_terms& terms, double target, double horizon, int threads,
                     body_form body) {
  if (model.rate_variation > 0)
    return book_solver(coarsened(model), terms, target, horizon, {quick_tolerance, threads}).capital().value;
  return at_fixed_rate(insurer_of(coarsened(model), terms, body), target, horizon, threads);
}

}  // namespace ruin_capital
