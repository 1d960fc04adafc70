// Compiles the engines, which depend on no type of yours, for the files that include <ruin/extern_engines.hpp>. Include
// it in exactly one source file of a program.
#pragma once

#include <ruin/ruin.hpp>

#define RUIN_DETAIL_ENGINE template
#include <ruin/detail/engine_list.hpp>
#undef RUIN_DETAIL_ENGINE
