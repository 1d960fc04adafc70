// Which members a law has formulas for. Its type tells that, unless it is or holds an any_law: then the members exist
// whatever is held, and the formulas say at run time which of them are the real thing.
#pragma once

#include <ruin/laws/checked_law.hpp>
#include <span>
#include <type_traits>

namespace ruin::detail {

template <class Law>
concept complete_in_double = complete_law<Law> && std::is_same_v < real_of<Law>,
double > ;

template <class Law>
concept has_vector_tail = complete_in_double<Law> && requires(const Law& x, std::span<double> values) {
  formulas_of(x).hazards(values);
};

template <class Law>
concept has_vector_sampler = complete_in_double<Law> && requires(const Law& x, std::span<double> values) {
  formulas_of(x).inverse_hazards(values);
};

struct given_members {
  bool vector_tail = true;
  bool vector_sampler = true;
  bool small_cdf = true;  ///< A cdf or log_survival, which keep the digits that 1 - survival loses.
  bool stop_loss = true;
  bool tail_index = true;
};

template <class Law>
concept known_at_run_time = complete_law<Law> && requires(const Law& x) {
  formulas_of(x).members();
};

template <class Law>
concept has_cdf_formula = requires(const Law& x, real_of<Law> at) {
  formulas_of(x).cdf(at);
};

template <class Law>
concept has_log_survival_formula = requires(const Law& x, real_of<Law> at) {
  formulas_of(x).log_survival(at);
};

template <class Law>
concept has_stop_loss_formula = requires(const Law& x, real_of<Law> at) {
  formulas_of(x).stop_loss(at);
};

template <class Law>
concept has_tail_index_formula = requires(const Law& x) {
  formulas_of(x).tail_index();
};

template <complete_law Law>
given_members members_of([[maybe_unused]] const Law& x) {
  constexpr given_members by_type{.vector_tail = has_vector_tail<Law>,
                                  .vector_sampler = has_vector_sampler<Law>,
                                  .small_cdf = has_cdf_formula<Law> || has_log_survival_formula<Law>,
                                  .stop_loss = has_stop_loss_formula<Law>,
                                  .tail_index = has_tail_index_formula<Law>};
  if constexpr (known_at_run_time<Law>) {
    const given_members held = formulas_of(x).members();
    return {by_type.vector_tail && held.vector_tail, by_type.vector_sampler && held.vector_sampler, held.small_cdf,
            held.stop_loss, by_type.tail_index && held.tail_index};
  } else {
    return by_type;
  }
}

/// For a combinator, which writes every member out, but is on the vector path only if all its parts are.
template <complete_law... Parts>
given_members members_of_combination(const Parts&... parts) {
  return {.vector_tail = (members_of(parts).vector_tail && ...),
          .vector_sampler = (members_of(parts).vector_sampler && ...)};
}

}  // namespace ruin::detail
