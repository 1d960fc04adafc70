// What second_order includes to call solve_period_means on a multi-risk model.
#pragma once

#include <ruin/laws/deterministic.hpp>
#include <ruin/solver/detail/problem/period_terms.hpp>
