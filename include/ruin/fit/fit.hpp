// Estimation from losses.
#pragma once

#include <ruin/fit/burr.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/goodness_of_fit.hpp>
#include <ruin/fit/hill.hpp>
#include <ruin/fit/lognormal.hpp>
#include <ruin/fit/lomax.hpp>
#include <ruin/fit/pareto.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/fit/spliced.hpp>
#include <ruin/fit/threshold.hpp>
#include <ruin/fit/weibull.hpp>
