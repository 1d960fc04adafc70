#pragma once

#include <boost/math/policies/policy.hpp>

namespace ruin::detail {

/// For every call of Boost.Math. Promotion to long double is five times slower and no more accurate, and infinity is
/// the right value of a density at its pole.
using math_policy =
    boost::math::policies::policy<boost::math::policies::promote_double<false>,
                                  boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

}  // namespace ruin::detail
