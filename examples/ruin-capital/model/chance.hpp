// The two pieces of chance that the model's parts share.
#pragma once

#include <cmath>
#include <random>

namespace ruin_capital {

/// Of the gamma law with this coefficient of variation, which is positive.
inline double gamma_shape(double variation) { return std::pow(variation, -2); }

/// Strictly between 0 and 1. The standard fixes the generator's bits, but not what its distributions make of them.
inline double uniform_from(std::mt19937_64& bits) { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

}  // namespace ruin_capital
