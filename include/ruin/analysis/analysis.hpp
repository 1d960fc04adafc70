#pragma once

#include <ruin/analysis/questions.hpp>
