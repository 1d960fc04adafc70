#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/counts.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/gamma.hpp>
#include <ruin/laws/generalized_pareto.hpp>
#include <ruin/laws/heavy_weibull.hpp>
#include <ruin/laws/log_periodic_pareto.hpp>
#include <ruin/laws/lognormal.hpp>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/pareto.hpp>
#include <ruin/laws/spliced.hpp>
#include <ruin/laws/uniform.hpp>
#include <ruin/laws/weibull.hpp>
