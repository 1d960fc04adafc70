// Estimation from losses.
#pragma once

#include <ruin/fit/fitted.hpp>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/fit/spliced.hpp>
