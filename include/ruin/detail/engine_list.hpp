// The entry points of all that is worth compiling once. RUIN_DETAIL_ENGINE is defined by the header that includes this
// list, which may do so more than once.
#if defined(RUIN_DETAIL_ENGINE)

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a specialisation.
#define RUIN_DETAIL_FUNCTION(...) RUIN_DETAIL_ENGINE decltype(__VA_ARGS__) __VA_ARGS__
// NOLINTEND(bugprone-macro-parentheses)

namespace ruin::detail {

// Vector kernels and general numerics.
RUIN_DETAIL_FUNCTION(vector_log<>);
RUIN_DETAIL_FUNCTION(vector_log1p_positive<>);
RUIN_DETAIL_FUNCTION(vector_exp<>);
RUIN_DETAIL_FUNCTION(vector_expm1<>);
RUIN_DETAIL_FUNCTION(vector_affine<>);
RUIN_DETAIL_FUNCTION(vector_log_ratio<>);
RUIN_DETAIL_FUNCTION(share_out<>);
RUIN_DETAIL_FUNCTION(narrow_crossing<double>);
RUIN_DETAIL_FUNCTION(positive_crossing<double>);
RUIN_DETAIL_FUNCTION(integrate_falling<double>);
RUIN_DETAIL_FUNCTION(stationary_law<double>);
RUIN_DETAIL_FUNCTION(average_fast_states<double>);

// Special functions.
RUIN_DETAIL_FUNCTION(gamma_survival<double>);
RUIN_DETAIL_FUNCTION(gamma_cdf<double>);
RUIN_DETAIL_FUNCTION(gamma_pdf<double>);
RUIN_DETAIL_FUNCTION(gamma_log_survival<double>);
RUIN_DETAIL_FUNCTION(gamma_log_cdf<double>);
RUIN_DETAIL_FUNCTION(gamma_inverse_hazard<double>);
RUIN_DETAIL_FUNCTION(gamma_stop_loss<double>);
RUIN_DETAIL_FUNCTION(normal_survival<double>);
RUIN_DETAIL_FUNCTION(normal_log_survival<double>);
RUIN_DETAIL_FUNCTION(normal_inverse_survival<double>);
RUIN_DETAIL_FUNCTION(normal_inverse_hazard<double>);

// Totals.
RUIN_DETAIL_FUNCTION(tabulate_total<>);

// Measures.
RUIN_DETAIL_FUNCTION(solve_renewal<>);
RUIN_DETAIL_FUNCTION(sum_of_times<>);
RUIN_DETAIL_FUNCTION(distorted<>);
RUIN_DETAIL_FUNCTION(reweighted<>);
RUIN_DETAIL_FUNCTION(gamma_renewal_measure<double>);
RUIN_DETAIL_FUNCTION(first_gamma_arrivals<double>);
RUIN_DETAIL_FUNCTION(as_measure<double>);
RUIN_DETAIL_FUNCTION(modulated_measure<double>);
RUIN_DETAIL_FUNCTION(discounted_arrivals<double>);
RUIN_DETAIL_FUNCTION(discounted_first_arrivals<double>);
RUIN_DETAIL_FUNCTION(walk::first_claim_times<>);
RUIN_DETAIL_FUNCTION(walk::walk_of<>);

// The simulation.
RUIN_DETAIL_FUNCTION(tabulate_hazards<>);
RUIN_DETAIL_FUNCTION(tabulate_draws<>);
RUIN_DETAIL_FUNCTION(make_independent_schedule<renewal_clock<>>);
RUIN_DETAIL_FUNCTION(make_independent_schedule<geometric_clock<>>);
RUIN_DETAIL_FUNCTION(make_period_schedule<>);
RUIN_DETAIL_FUNCTION(make_delayed_schedule<>);
RUIN_DETAIL_FUNCTION(make_renewal_tilts<>);
RUIN_DETAIL_FUNCTION(make_period_tilts<>);
RUIN_DETAIL_FUNCTION(make_delayed_tilts<>);
RUIN_DETAIL_FUNCTION(plan_chain<>);
RUIN_DETAIL_FUNCTION(simulate_curve<>);
RUIN_DETAIL_FUNCTION(simulate_capital<>);
RUIN_DETAIL_FUNCTION(simulate_shortfall<>);
RUIN_DETAIL_FUNCTION(tally_paths<>);

// The solver, and what is built on both.
RUIN_DETAIL_FUNCTION(set_chain<>);
RUIN_DETAIL_FUNCTION(pose_markov<>);
RUIN_DETAIL_FUNCTION(steps::pose_periods<>);
RUIN_DETAIL_FUNCTION(steps::pose_waits<>);
RUIN_DETAIL_FUNCTION(steps::solve_period_means<>);
RUIN_DETAIL_FUNCTION(solve_worst_loss_means<>);
RUIN_DETAIL_FUNCTION(pose_mixture<>);
RUIN_DETAIL_FUNCTION(pose_clusters<>);
RUIN_DETAIL_FUNCTION(solve_at<>);
RUIN_DETAIL_FUNCTION(solve_capital<>);
RUIN_DETAIL_FUNCTION(solve_shortfall<>);
RUIN_DETAIL_FUNCTION(keep_solution<>);
RUIN_DETAIL_FUNCTION(shift_by_chain<>);
RUIN_DETAIL_FUNCTION(chain_level_shift<>);
RUIN_DETAIL_FUNCTION(accident_shift<>);
RUIN_DETAIL_FUNCTION(find_threshold<>);

RUIN_DETAIL_ENGINE class adaptive_sum<double>;

}  // namespace ruin::detail

#undef RUIN_DETAIL_FUNCTION
#endif
