// The book that most tests of the solver start from. The solver erases a law's type, so one type serves them all.
#pragma once

#include <ruin/laws/any_law.hpp>
#include <ruin/models/renewal_model.hpp>

using poisson_model = ruin::renewal_model<ruin::any_law<>, ruin::poisson_process<>>;

inline poisson_model poisson_book(const ruin::any_law<>& claims, double rate, double premium, double interest = 0) {
  return {claims, ruin::poisson_process({.rate = rate}), {.premium = premium, .interest = interest}};
}
