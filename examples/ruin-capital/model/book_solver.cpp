#include "model/book_solver.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "model/shortcuts.hpp"
#include "model/varying_rate.hpp"

namespace ruin_capital {

book_solver::book_solver(loss_model model, const business_terms& terms, double target, double horizon, int threads)
    : model_(std::move(model)), terms_(terms), target_(target), horizon_(horizon), threads_(threads) {
  if (model_.rate_variation > 0) gap_ = smoothing_gap(model_, terms, target, horizon, threads);
}

book_solver book_solver::coarse() const {
  book_solver other = *this;
  other.model_ = coarsened(model_);
  return other;
}

double book_solver::smooth_from() const { return gap_ ? past_the_body(model_, terms_) : HUGE_VAL; }

varying_rate book_solver::mixture(body_form body, double tolerance) const {
  return {insurer_of(model_, terms_, body),
          insurer_of(model_, terms_, body_form::smooth),
          body == body_form::smooth ? gap_.value() : 0,
          horizon_,
          {tolerance, threads_}};
}

solved book_solver::capital(double tolerance) const {
  const insurer company = insurer_of(model_, terms_);
  if (model_.rate_variation == 0) return company.solve_capital(target_, horizon_, {tolerance, threads_});
  const double guess = rough_capital(company, target_, horizon_);
  if (guess > smooth_from() / 2) {
    const solved found = mixture(body_form::smooth, tolerance).capital(target_, guess);
    if (found.value > smooth_from()) return found;
  }
  return mixture(body_form::recorded, tolerance).capital(target_, guess);
}

std::vector<solved> book_solver::curve(const std::vector<double>& capitals, double tolerance) const {
  if (model_.rate_variation == 0)
    return insurer_of(model_, terms_).solve_curve(capitals, horizon_, {tolerance, threads_});
  const auto split = std::ranges::upper_bound(capitals, smooth_from());
  std::vector<solved> values;
  if (split != capitals.begin()) values = mixture(body_form::recorded, tolerance).curve({capitals.begin(), split});
  if (split != capitals.end())
    std::ranges::copy(mixture(body_form::smooth, tolerance).curve({split, capitals.end()}), std::back_inserter(values));
  return values;
}

double book_solver::quick_capital() const {
  if (model_.rate_variation > 0) return coarse().capital(quick_tolerance).value;
  return capital_at_mean_rate(insurer_of(coarsened(model_), terms_), target_, horizon_, threads_);
}

}  // namespace ruin_capital
