#include <ruin/detail/numerics/fourier.hpp>  // SHIM
