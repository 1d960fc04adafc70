// What is slow to parse. scripts/lint checks that no file depends on it.
#pragma once

#include <random>
#include <ruin/ruin.hpp>

#include "support/catch.hpp"
