// Estimation from losses.
#pragma once

#include <ruin/fit/fitted.hpp>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/hill.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/fit/spliced.hpp>
#include <ruin/fit/threshold.hpp>
