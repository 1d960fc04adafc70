#pragma once

#include <ruin/arrivals/markov_modulated_process.hpp>
#include <ruin/arrivals/mixed_poisson_process.hpp>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/arrivals/renewal_function.hpp>
#include <ruin/arrivals/renewal_process.hpp>
