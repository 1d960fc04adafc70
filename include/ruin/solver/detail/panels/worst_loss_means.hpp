// What second_order includes to call solve_worst_loss_means on a model with Markovian arrivals.
#pragma once

#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/problem/markov_form.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/solver/detail/panels/mean_solver.hpp>
#endif
