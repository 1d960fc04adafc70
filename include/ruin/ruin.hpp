#pragma once

#include <ruin/analysis/analysis.hpp>
#include <ruin/arrivals/arrivals.hpp>
#include <ruin/asymptotics/asymptotics.hpp>
#include <ruin/core/core.hpp>
#include <ruin/dependence/dependence.hpp>
#include <ruin/diagnostics.hpp>
#include <ruin/fit/fit.hpp>
#include <ruin/laws/laws.hpp>
#include <ruin/models/models.hpp>
#include <ruin/second_order/second_order.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/solver/solver.hpp>
