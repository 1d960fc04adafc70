// The measures of claim times that have no closed form, and are found in double. This file only declares them; each
// comment names the file of the definition.
#pragma once

#include <cstdint>
#include <functional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>

namespace ruin::detail {

/// A law that is checked to be one of a time. See renewal_numeric.hpp.
template <on_demand = void>
decomposed_law as_time(const any_law<>& law);

/// (1 + dm) * dB on [0, end], where m is the renewal function of the waits and B the law of the first arrival. See
/// renewal_numeric.hpp.
template <on_demand = void>
measure_parts<double> solve_renewal(const decomposed_law& wait, const decomposed_law& first, double end);

/// The law itself on [0, end], found from its distribution function. See time_laws.hpp, also for the next three.
template <on_demand = void>
measure_parts<double> measure_of(const decomposed_law& x, double end);

/// The law of the sum of two independent times, up to `end`.
template <on_demand = void>
decomposed_law sum_of_times(const decomposed_law& x, const decomposed_law& y, double end);

/// The law whose distribution function is `distort` of the old one.
template <on_demand = void>
decomposed_law distorted(const decomposed_law& x, const std::function<double(double)>& distort);

/// weight(t) times the law, up to `end`. Its total need not be 1, so it serves only as the law of a first arrival.
template <on_demand = void>
decomposed_law reweighted(const decomposed_law& x, const std::function<double(double)>& weight, double end);

/// What a caller knows of the functions that it will integrate. A measure for `smooth` ones is cheaper, and exists
/// however many atoms the claim times have, but is wrong for a function with a kink.
enum class integrands { any, smooth };

/// The relative error that a measure of the first arrivals may have.
inline constexpr double first_arrivals_tolerance = 1e-10;

/// The sum of the laws of the first n claim times on [0, end]. For rising integrands, `faint` is the mass down to which
/// late times keep their relative accuracy; for falling ones it is 0. See convolved_arrivals.hpp.
template <on_demand = void>
measure_parts<double> convolved_arrivals(const any_law<>& wait, std::int64_t n, double end, double time_scale,
                                         integrands kind, double faint);

}  // namespace ruin::detail
