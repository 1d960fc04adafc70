// Compiles the engines, which depend on no type of yours, for the files that include <ruin/extern_engines.hpp>. Include
// it in exactly one source file of a program. With CMake, the target ruin::compiled does the same, in less time.
#pragma once

#include <ruin/engines/detail/measures.hpp>
#include <ruin/engines/detail/numerics.hpp>
#include <ruin/engines/detail/samplers.hpp>
#include <ruin/engines/detail/second_order.hpp>
#include <ruin/engines/detail/simulation.hpp>
#include <ruin/engines/detail/solver.hpp>
#include <ruin/engines/detail/solver_steps.hpp>
#include <ruin/engines/detail/totals.hpp>
#include <ruin/ruin.hpp>
