#pragma once

#include <concepts>
#include <memory>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <ruin/laws/detail/held_law.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin {

namespace detail {

template <class Class>
concept tail_tag = std::derived_from<Class, tail::unclassified>;

/// `law` without its question whether the type can be copied. That would ask itself, for a type that is constructed
/// from an any_law.
template <class Law, class Class>
concept double_law_of_class = std::derived_from<typename Law::tail_class, Class> && requires(const Law& x) {
  { +x.survival(1.0) } -> std::same_as<double>;
};

template <tail_tag Class>
class any_formulas {
 public:
  using tail_class = Class;
  static constexpr bool smooth_tail = true;  ///< As far as the type can tell: far_out() has the truth.

  template <complete_law Law>
  any_formulas(std::in_place_t /*tag*/, const Law& x)
      : law_(std::make_shared<const held<Law>>(x)), support_(x.support()), members_(members_of(x)) {}

  [[nodiscard]] given_members members() const { return members_; }
  [[nodiscard]] far_tail<double> far_out() const { return law_->far_out(); }
  [[nodiscard]] bounds<double> support() const { return support_; }
  [[nodiscard]] std::vector<double> breakpoints() const { return law_->breakpoints(); }
  [[nodiscard]] double survival(double x) const { return law_->survival(x); }
  [[nodiscard]] double log_survival(double x) const { return law_->log_survival(x); }
  [[nodiscard]] double cdf(double x) const { return law_->cdf(x); }
  [[nodiscard]] double pdf(double x) const { return law_->pdf(x); }
  [[nodiscard]] double quantile(double p) const { return law_->quantile(p); }
  [[nodiscard]] double inverse_survival(double q) const { return law_->inverse_survival(q); }
  [[nodiscard]] double inverse_hazard(double hazard) const { return law_->inverse_hazard(hazard); }
  [[nodiscard]] double limited_mean(double x) const { return law_->limited_mean(x); }
  [[nodiscard]] double stop_loss(double x) const { return law_->stop_loss(x); }
  [[nodiscard]] double mean() const { return law_->mean(); }

  [[nodiscard]] double tail_index() const requires std::derived_from<Class, tail::regularly_varying> {
    return matuszewska_indices().lower;
  }

  /// A law that does not state its indices has the widest.
  [[nodiscard]] bounds<double> matuszewska_indices()
      const requires std::derived_from<Class, tail::dominatedly_varying> {
    const auto indices = far_out().indices;
    return indices ? indices() : bounds<double>{0, infinity()};
  }

  void hazards(std::span<double> values) const { law_->hazards(values); }
  void inverse_hazards(std::span<double> values) const { law_->inverse_hazards(values); }

 private:
  std::shared_ptr<const held_law> law_;
  bounds<double> support_;
  given_members members_;
};

}  // namespace detail

/// Any law in double of the tail class, or of a narrower one, chosen at run time. To the theorems it has just that
/// class. Copies share the law.
template <detail::tail_tag Class = tail::unclassified>
struct any_law : detail::checked_law<detail::any_formulas<Class>> {
  template <detail::double_law_of_class<Class> Law>
  any_law(const Law& x) : any_law::checked_law({std::in_place, completed(x)}) {}
};

}  // namespace ruin
