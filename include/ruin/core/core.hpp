#pragma once

#include <ruin/core/conditions.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/core/real.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/core/version.hpp>
