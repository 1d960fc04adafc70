// What is slow to parse, and the promise that the engines are linked.
#pragma once

#include <random>
#include <ruin/extern_engines.hpp>

#include "support/catch.hpp"
