#pragma once

#include <ruin/analysis/formula_threshold.hpp>
#include <ruin/analysis/questions.hpp>
