// <ruin/ruin.hpp>, for a program that compiles the engines once, in the one file that includes <ruin/engines.hpp>.
#pragma once

#if !defined(RUIN_DETAIL_COMPILED)
#define RUIN_DETAIL_COMPILED
#endif

#include <ruin/ruin.hpp>
