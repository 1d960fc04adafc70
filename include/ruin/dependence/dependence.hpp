#pragma once

#include <ruin/dependence/ali_mikhail_haq.hpp>
#include <ruin/dependence/fgm.hpp>
#include <ruin/dependence/frank.hpp>
#include <ruin/dependence/gaussian.hpp>
#include <ruin/dependence/policies.hpp>
#include <ruin/dependence/time_dependence.hpp>
