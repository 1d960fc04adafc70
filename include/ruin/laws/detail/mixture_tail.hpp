// The tail class of a mixture, from the types of its parts.
//
// Every class is closed under tail equivalence, so negligible parts are set aside. L, D and the classes within both
// are closed under mixing. S and S* are not, but they are among Weibull, lognormal and Benktander tails: one of those
// dominates, and a tail in L that is of the order of one in S* is in S*.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <ruin/core/tail.hpp>
#include <ruin/laws/detail/decay.hpp>
#include <tuple>
#include <type_traits>

namespace ruin::detail {

template <complete_law... Laws>
struct mixture_tail {
  static constexpr decay slowest = std::max({decay_of<Laws>...});
  static constexpr decay negligible = (dominatedly_varying<Laws> || ...) ? decay::rapid : decay::light;

  /// Whether a part can matter far out.
  template <complete_law Law>
  static constexpr bool counts = decay_of<Law> > negligible;

  template <class Tag>
  static constexpr bool all_are = ((!counts<Laws> || has_tail<Laws, Tag>)&&...);

  static constexpr bool smooth = (counts<Laws> || ...) && ((!counts<Laws> || smooth_tailed<Laws>)&&...);

  static constexpr auto pick() {
    constexpr std::array counted{counts<Laws>...};
    constexpr auto number = std::count(counted.begin(), counted.end(), true);
    if constexpr (number == 0) {
      return std::type_identity<tail::unclassified>{};
    } else if constexpr (number == 1) {
      constexpr auto only = static_cast<std::size_t>(std::find(counted.begin(), counted.end(), true) - counted.begin());
      return std::type_identity<typename std::tuple_element_t<only, std::tuple<Laws...>>::tail_class>{};
    } else if constexpr (slowest == decay::rapid && (strongly_subexponential<Laws> || ...)) {
      return std::type_identity<tail::strongly_subexponential>{};
    } else {
      return first_shared<tail::regularly_varying, tail::extended_regularly_varying, tail::consistently_varying,
                          tail::long_tailed_dominated, tail::long_tailed, tail::dominatedly_varying,
                          tail::unclassified>();
    }
  }

  /// Whether the class holds as soon as this part has a positive weight.
  template <complete_law Law>
  static constexpr bool upholds() {
    if (slowest == decay::rapid) return strongly_subexponential<Law>;
    const bool outweighs_rapid = negligible == decay::rapid && ((decay_of<Laws> == decay::rapid) || ...);
    return outweighs_rapid ? dominatedly_varying<Law> : counts<Law>;
  }

 private:
  template <class Tag, class... Weaker>
  static constexpr auto first_shared() {
    if constexpr (all_are<Tag>) {
      return std::type_identity<Tag>{};
    } else {
      return first_shared<Weaker...>();
    }
  }
};

}  // namespace ruin::detail
