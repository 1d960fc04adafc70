// Several lines of business in discrete time. Each has a net loss of claims less premium a period; period i is
// discounted by i - 1 independent, positive factors; ruin is checked once a period, on the sum of the lines.
#pragma once

#include <concepts>
#include <cstddef>
#include <ruin/dependence/fgm.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/models/book.hpp>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

namespace ruin {

template <real Real = double>
struct line_terms {
  Real premium = detail::missing<Real>();  ///< Per period.
};

/// The claims of one period may be negative, as for a net loss. `link` makes the periods a Markov chain with that
/// copula between neighbours; its density is bounded, as Hua and Yang's condition A1 asks.
template <law Claims>
class line {
 public:
  using value_type = detail::real_of<Claims>;
  using claim_law = detail::completed_t<Claims>;

  line(Claims claims, const line_terms<detail::real_of<Claims>>& terms, fgm<double> link = fgm(0))
      : claims_(completed(std::move(claims))), premium_(terms.premium), link_(link) {
    detail::check_non_negative("line", "premium", premium_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const value_type& premium() const { return premium_; }
  [[nodiscard]] const fgm<double>& link() const { return link_; }

 private:
  claim_law claims_;
  value_type premium_;
  fgm<double> link_;
};

namespace detail {

template <class T>
struct line_group_traits;

template <law Claims>
struct line_group_traits<line<Claims>> {
  using claim_law = completed_t<Claims>;
  static std::span<const line<Claims>> all(const line<Claims>& one) { return {&one, 1}; }
};

template <law Claims>
struct line_group_traits<std::vector<line<Claims>>> {
  using claim_law = completed_t<Claims>;
  static std::span<const line<Claims>> all(const std::vector<line<Claims>>& many) { return many; }
};

/// A line, or a std::vector of lines of one type.
template <class T>
concept line_group = requires {
  typename line_group_traits<T>::claim_law;
};

}  // namespace detail

template <law Factor, detail::line_group... Lines>
class multi_risk_model {
 public:
  using value_type = detail::real_of<Factor>;
  static_assert((std::same_as<value_type, detail::real_of<typename detail::line_group_traits<Lines>::claim_law>> &&
                 ...),
                "ruin: the discount factor and the lines must have the same real type");

  explicit multi_risk_model(Factor discount, Lines... lines)
      : discount_(completed(std::move(discount))), lines_(std::move(lines)...) {
    detail::check_non_negative_law("multi_risk_model", "the least discount factor", discount_);
    detail::check(discount_.cdf(0) == 0, "multi_risk_model", "the chance of a discount factor of 0", discount_.cdf(0),
                  "be 0");
    for_each_line([this](const auto& /*each*/) { ++count_; });
    detail::check(count_ > 0, "multi_risk_model", "the number of lines", count_, "be positive");
  }

  [[nodiscard]] const detail::completed_t<Factor>& discount() const { return discount_; }
  [[nodiscard]] std::size_t lines() const { return count_; }

  /// Calls `visit` with each line, in order.
  template <std::move_constructible Visitor>
  void for_each_line(Visitor visit) const {
    const auto visit_group = [&]<detail::line_group Group>(const Group& group) {
      for (const auto& each : detail::line_group_traits<Group>::all(group)) visit(each);
    };
    std::apply([&](const Lines&... groups) { (visit_group(groups), ...); }, lines_);
  }

 private:
  detail::completed_t<Factor> discount_;
  std::tuple<Lines...> lines_;
  std::size_t count_ = 0;
};

namespace detail {

/// Whether the model is a multi-risk one, all of whose lines have the tail class.
template <class Model, class Tag>
inline constexpr bool lines_have_tail = false;
template <law Factor, line_group... Lines, class Tag>
inline constexpr bool lines_have_tail<multi_risk_model<Factor, Lines...>, Tag> =
    (has_tail<typename line_group_traits<Lines>::claim_law, Tag> && ...);

template <class Model>
inline constexpr bool lines_are_smooth = false;
template <law Factor, line_group... Lines>
inline constexpr bool lines_are_smooth<multi_risk_model<Factor, Lines...>> =
    (smooth_tailed<typename line_group_traits<Lines>::claim_law> && ...);

template <class Model>
concept multi_risk_type = lines_have_tail<Model, tail::unclassified>;

template <multi_risk_type Model>
struct model_traits<Model> {
  static constexpr bool discrete = true;
};

}  // namespace detail
}  // namespace ruin
