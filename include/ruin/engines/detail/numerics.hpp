// The vector kernels, the general numerics and the special functions.
#pragma once

#include <ruin/detail/numerics/averaged_chain.hpp>
#include <ruin/detail/numerics/block_product.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/detail/special/normal_tail.hpp>
#include <ruin/detail/vector/vector_math.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(vector_log<>);
RUIN_DETAIL_COMPILE(vector_log1p_positive<>);
RUIN_DETAIL_COMPILE(vector_exp<>);
RUIN_DETAIL_COMPILE(vector_expm1<>);
RUIN_DETAIL_COMPILE(vector_affine<>);
RUIN_DETAIL_COMPILE(vector_log_ratio<>);
RUIN_DETAIL_COMPILE(add_block_product<>);
RUIN_DETAIL_COMPILE(share_out<>);
RUIN_DETAIL_COMPILE(narrow_crossing<double>);
RUIN_DETAIL_COMPILE(positive_crossing<double>);
RUIN_DETAIL_COMPILE(integrate_falling<double>);
RUIN_DETAIL_COMPILE(stationary_law<double>);
RUIN_DETAIL_COMPILE(average_fast_states<double>);
RUIN_DETAIL_COMPILE(gamma_survival<double>);
RUIN_DETAIL_COMPILE(gamma_cdf<double>);
RUIN_DETAIL_COMPILE(gamma_pdf<double>);
RUIN_DETAIL_COMPILE(gamma_log_survival<double>);
RUIN_DETAIL_COMPILE(gamma_log_cdf<double>);
RUIN_DETAIL_COMPILE(gamma_inverse_hazard<double>);
RUIN_DETAIL_COMPILE(gamma_stop_loss<double>);
RUIN_DETAIL_COMPILE(normal_survival<double>);
RUIN_DETAIL_COMPILE(normal_log_survival<double>);
RUIN_DETAIL_COMPILE(normal_inverse_survival<double>);
RUIN_DETAIL_COMPILE(normal_inverse_hazard<double>);

template class adaptive_sum<double>;

}  // namespace ruin::detail
