// <ruin/ruin.hpp>, for a program that compiles the engines once, in the one file that includes <ruin/engines.hpp>.
#pragma once

#include <ruin/ruin.hpp>

#define RUIN_DETAIL_ENGINE extern template
#include <ruin/detail/engine_list.hpp>
#undef RUIN_DETAIL_ENGINE
