// What is slow to parse.
#pragma once

#include <random>
#include <ruin/ruin.hpp>

#include "support/catch.hpp"
