// What is slow to parse. scripts/lint checks that no file depends on it.
#pragma once

#include <random>
#include <ruin/extern_engines.hpp>

#include "support/catch.hpp"
