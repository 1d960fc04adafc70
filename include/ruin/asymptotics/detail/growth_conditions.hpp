// When one large claim still explains ruin in the first n claims, though interest r is negative. Claim k is then
// weighted by e^(|r| t_k), which has no bound unless the waits have one. By Breiman's theorem, and Tang and
// Tsitsiashvili's for dominated variation, the weight must have a moment past the upper index a of the claims' tail:
//
//   E exp(p |r| wait) < infinity for some p > a.
//
// Otherwise ruin comes from a long wait that wears the capital away, and the formula is not the limit.
#pragma once

#include <ruin/arrivals/detail/measures/long_waits.hpp>
#include <ruin/asymptotics/detail/cox_claims.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/models/renewal_model.hpp>
#include <string>

namespace ruin::detail {

/// A moment this close to its pole counts as infinite.
inline constexpr double pole_margin = 1e-9;

template <real Real>
[[noreturn]] void reject_long_waits(const Real& interest, const std::string& rule) {
  reject("asymptotic", "interest", interest,
         rule + ", or long waits rather than large claims cause ruin: use ruin::within(T) or ruin::simulation");
}

template <renewal_type Model>
void check_growth(const Model& model, const first_claims& until) {
  using value = typename Model::value_type;
  if (model.interest() >= 0 || until.count() == 0) return;
  if (!is_finite(model.waits().support().upper)) {
    const far_tail<value> tail = far_tail_of(model.claims());
    if (!tail.dominated || !tail.indices) {
      reject_long_waits(model.interest(),
                        "be non-negative on the horizon first_claims unless the waits are bounded or the claims' tail "
                        "has a known power index");
    }
    const double least =
        -long_waits<>(in_double(model.waits())).decay_rate() / static_cast<double>(tail.indices().upper);
    if (!(model.interest() > least * (1 - pole_margin))) {
      reject_long_waits(
          model.interest(),
          least > -1e-12 * -model.interest()
              ? "be non-negative on the horizon first_claims when the waits are heavy-tailed"
              : "be above " + text(least) +
                    " on the horizon first_claims, so that E exp(tail index * |interest| * wait) is finite");
    }
  }
  check_log_growth("asymptotic", "interest * the mean time of the last claim",
                   value(model.interest() * static_cast<value>(until.count()) * model.waits().mean()));
}

template <cox_type Model>
void check_growth(const Model& model, const first_claims& until) {
  using value = typename Model::value_type;
  if (model.interest() >= 0 || until.count() == 0) return;
  const value index = model.claims().tail_index();
  if (!is_finite(discount_moment(model, first_claims(1), value(index * (1 + pole_margin))).value)) {
    reject_long_waits(model.interest(),
                      "keep E exp(tail index * |interest| * wait) finite on the horizon first_claims");
  }
  check(is_finite(discount_moment(model, until, index).value), "asymptotic", "the number of claims", until.count(),
        "be smaller at this interest, or the growth of discounted amounts overflows");
}

}  // namespace ruin::detail
