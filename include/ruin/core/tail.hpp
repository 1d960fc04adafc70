// Tail classes. A law declares one tag, and has every class that the tag derives from.
#pragma once

#include <concepts>
#include <ruin/core/real.hpp>
#include <type_traits>
#include <utility>

namespace ruin {
namespace tail {

/// Light, bounded or unknown: no formula applies, the other methods do.
struct unclassified {};
struct long_tailed : virtual unclassified {};
struct dominatedly_varying : virtual unclassified {};
struct subexponential : long_tailed {};
/// S*. That class also asks for a finite mean, which is checked where a theorem needs it.
struct strongly_subexponential : subexponential {};
struct long_tailed_dominated : strongly_subexponential, dominatedly_varying {};
struct consistently_varying : long_tailed_dominated {};
struct extended_regularly_varying : consistently_varying {};
struct regularly_varying : extended_regularly_varying {};

}  // namespace tail

/// A probability law: `survival(x)` is P(X > x), and `tail_class` is a tag from ruin::tail.
template <class Law>
concept law = std::copy_constructible<Law> && std::derived_from<typename Law::tail_class, tail::unclassified> &&
    real<std::remove_cvref_t<decltype(std::declval<const Law&>().survival(1.0))>>;

namespace detail {

template <law Law>
using real_of = std::remove_cvref_t<decltype(std::declval<const Law&>().survival(1.0))>;

template <class Law, class Tag>
concept has_tail = law<Law> && std::derived_from<typename Law::tail_class, Tag>;

}  // namespace detail

template <class Law>
concept long_tailed = detail::has_tail<Law, tail::long_tailed>;
template <class Law>
concept dominatedly_varying = detail::has_tail<Law, tail::dominatedly_varying>;
template <class Law>
concept subexponential = long_tailed<Law> && detail::has_tail<Law, tail::subexponential>;
template <class Law>
concept strongly_subexponential = subexponential<Law> && detail::has_tail<Law, tail::strongly_subexponential>;
template <class Law>
concept long_tailed_dominated = strongly_subexponential<Law> && dominatedly_varying<Law>;
template <class Law>
concept consistently_varying = long_tailed_dominated<Law> && detail::has_tail<Law, tail::consistently_varying>;
template <class Law>
concept extended_regularly_varying =
    consistently_varying<Law> && detail::has_tail<Law, tail::extended_regularly_varying>;
template <class Law>
concept regularly_varying = extended_regularly_varying<Law> && detail::has_tail<Law, tail::regularly_varying>;

/// Far out, a shift changes the tail to first order: S(x - w) - S(x) ~ w f(x), with a density f that a shift hardly
/// changes. No class implies that, so a law declares it apart, by `static constexpr bool smooth_tail = true;`.
template <class Law>
concept smooth_tailed = law<Law> && requires {
  requires static_cast<bool>(Law::smooth_tail);
};

}  // namespace ruin
