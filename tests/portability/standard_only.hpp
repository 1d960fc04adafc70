// Given to the compiler first, this makes the library take the path of a compiler with no GNU extensions, and makes any
// use of one an error. The system's headers need the extensions, so those that it includes come before.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <atomic>
#include <bit>
#include <boost/math/constants/constants.hpp>
#include <boost/math/distributions/complement.hpp>
#include <boost/math/distributions/fwd.hpp>
#include <boost/math/policies/policy.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <boost/math/tools/fraction.hpp>
#include <charconv>
#include <complex>
#include <forward_list>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <numbers>
#include <numeric>
#include <optional>
#include <ranges>
#include <span>
#include <thread>
#include <unordered_map>

#undef __GNUC__
#undef __clang__
#undef __x86_64__
#pragma GCC poison __attribute__ __asm__ asm __restrict __restrict__ __int128 __extension__ gnu vector_size
#pragma GCC poison __builtin_cpu_supports __builtin_expect __builtin_shuffle __builtin_convertvector __builtin_prefetch
