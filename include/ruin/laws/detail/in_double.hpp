// A law of any real type as an any_law<>, for the engines that work in double only.
#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/core/real.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A law of a wider type, with its breakpoints and its values rounded to double.
template <complete_law Law>
class rounded_formulas {
 public:
  using tail_class = tail::unclassified;

  explicit rounded_formulas(Law x) : law_(std::move(x)), points_(law_.breakpoints()) {
    for (const wide& point : points_) rounded_points_.push_back(rounded(point));
  }

  [[nodiscard]] given_members members() const { return members_of(law_); }

  /// The indices are left out, since no engine in double asks for them.
  [[nodiscard]] far_tail<double> far_out() const {
    const far_tail<wide> far = far_tail_of(law_);
    return {.pace = far.pace, .dominated = far.dominated, .smooth = far.smooth, .heavy = far.heavy};
  }

  [[nodiscard]] bounds<double> support() const {
    return {rounded(law_.support().lower), rounded(law_.support().upper)};
  }
  [[nodiscard]] std::vector<double> breakpoints() const { return rounded_points_; }
  [[nodiscard]] double survival(double x) const { return rounded(law_.survival(widened(x))); }
  [[nodiscard]] double log_survival(double x) const { return rounded(law_.log_survival(widened(x))); }
  [[nodiscard]] double cdf(double x) const { return rounded(law_.cdf(widened(x))); }

 private:
  using wide = real_of<Law>;

  static double rounded(const wide& x) { return static_cast<double>(x); }

  /// A rounded breakpoint stands for the true one. Otherwise an atom that is rounded down would lie just past its
  /// breakpoint, where atoms_of does not look.
  [[nodiscard]] wide widened(double x) const {
    const auto past = std::ranges::upper_bound(rounded_points_, x);
    if (past == rounded_points_.begin() || past[-1] != x) return wide(x);
    return points_.begin()[past - rounded_points_.begin() - 1];
  }

  Law law_;
  std::vector<wide> points_;
  std::vector<double> rounded_points_;
};

template <complete_law Law>
any_law<> in_double(const Law& x) {
  if constexpr (std::same_as<real_of<Law>, double>) {
    return x;
  } else {
    return rounded_formulas<Law>(x);
  }
}

}  // namespace ruin::detail
