// What is known of a tail far out. A law's type tells that, unless it is or holds an any_law, whose class may say much
// less than the held law's type does.
#pragma once

#include <algorithm>
#include <functional>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/decay.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <vector>

namespace ruin::detail {

template <class Law>
concept has_indices = requires(const Law& x) {
  x.matuszewska_indices();
};

template <real Real>
struct far_tail {
  decay pace = decay::unknown;
  bool dominated = false;  ///< Known to be in D.
  /// Empty if they are not known. Put off, since measuring an index can fail. It refers to the law.
  std::function<bounds<Real>()> indices{};
  bool smooth = false;
  bool heavy = false;  ///< Known to be in L or in D.
};

template <complete_law Law>
far_tail<real_of<Law>> far_tail_of([[maybe_unused]] const Law& x) {
  if constexpr (known_at_run_time<Law>) {
    return formulas_of(x).far_out();
  } else {
    far_tail<real_of<Law>> far{.pace = decay_of<Law>,
                               .dominated = dominatedly_varying<Law>,
                               .smooth = smooth_tailed<Law>,
                               .heavy = long_tailed<Law> || dominatedly_varying<Law>};
    if constexpr (has_indices<Law>) far.indices = [&x] { return x.matuszewska_indices(); };
    return far;
  }
}

/// The indices of a mixture. A part is left out if it surely falls faster than another.
template <real Real>
bounds<Real> mixed_indices(const std::vector<bounds<Real>>& parts) {
  const bounds<Real> heaviest = std::ranges::min(parts, {}, &bounds<Real>::upper);
  bounds<Real> indices = heaviest;
  for (const auto& [lower, upper] : parts) {
    if (lower <= heaviest.upper) indices = {std::min<Real>(indices.lower, lower), std::max<Real>(indices.upper, upper)};
  }
  return indices;
}

/// The rules of mixture_tail.hpp, at run time.
template <real Real>
far_tail<Real> mixed_far_tail(std::vector<far_tail<Real>> parts) {
  far_tail<Real> mixed{.pace = std::ranges::max(parts, {}, &far_tail<Real>::pace).pace};
  mixed.smooth =
      std::ranges::all_of(parts, [&](const far_tail<Real>& part) { return part.smooth || part.pace < mixed.pace; });
  const bool any_heavy = std::ranges::any_of(parts, &far_tail<Real>::heavy);
  std::erase_if(parts, [](const far_tail<Real>& part) { return part.pace != decay::unknown; });
  mixed.heavy = any_heavy && std::ranges::all_of(parts, &far_tail<Real>::heavy);
  mixed.dominated = !parts.empty() && std::ranges::all_of(parts, &far_tail<Real>::dominated);
  if (mixed.dominated && std::ranges::all_of(parts, [](const far_tail<Real>& part) { return bool(part.indices); })) {
    mixed.indices = [parts] {
      std::vector<bounds<Real>> each;
      for (const far_tail<Real>& part : parts) each.push_back(part.indices());
      return mixed_indices(each);
    };
  }
  return mixed;
}

}  // namespace ruin::detail
