#pragma once

#include <ruin/analysis/capital_interval.hpp>
#include <ruin/analysis/expected_shortfall.hpp>
#include <ruin/analysis/formula_threshold.hpp>
#include <ruin/analysis/questions.hpp>
#include <ruin/analysis/simulate_paths.hpp>
