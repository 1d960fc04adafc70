// Claims of one law at the times of a renewal or mixed Poisson process, with a constant premium rate and constant
// interest.
#pragma once

#include <concepts>
#include <ruin/arrivals/mixed_poisson_process.hpp>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/dependence/policies.hpp>
#include <ruin/models/book.hpp>
#include <stdexcept>
#include <utility>

namespace ruin {

namespace detail {

template <class Process>
concept claim_arrivals = renewal_arrivals<Process> || mixed_arrivals<Process>;

/// Those of a mixed process are on its own clock, the rate times the time.
template <claim_arrivals Process>
auto checked_waits(const Process& arrivals) {
  if constexpr (mixed_arrivals<Process>) {
    return exponential<real_of<typename Process::rate_law>>({.rate = 1});
  } else {
    return renewal_process(arrivals.waits()).waits();
  }
}

}  // namespace detail

template <law Claims, detail::claim_arrivals Arrivals, detail::claim_dependence Dependence = independent>
class renewal_model {
 public:
  using value_type = detail::real_of<Claims>;
  using claim_law = detail::completed_t<Claims>;
  using wait_law = decltype(detail::checked_waits(std::declval<const Arrivals&>()));
  using arrival_process = Arrivals;
  using dependence_policy = Dependence;
  static_assert(std::same_as<value_type, detail::real_of<wait_law>>,
                "ruin: the claims and the arrivals must have the same real type");
  static_assert(std::same_as<value_type, double> || !detail::retimed_arrivals<Arrivals>,
                "ruin: arrivals with an operational_time work in double");

  renewal_model(Claims claims, Arrivals arrivals, const book_terms<detail::real_of<Claims>>& terms,
                Dependence dependence = {})
      : claims_(completed(std::move(claims))),
        arrivals_(std::move(arrivals)),
        waits_(detail::checked_waits(arrivals_)),
        terms_(detail::checked_terms("renewal_model", terms)),
        dependence_(std::move(dependence)) {
    detail::check_non_negative_law("renewal_model", "the least claim", claims_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const Arrivals& arrivals() const { return arrivals_; }
  [[nodiscard]] const wait_law& waits() const requires renewal_arrivals<Arrivals> { return waits_; }
  [[nodiscard]] const value_type& premium() const { return terms_.premium; }
  [[nodiscard]] const value_type& interest() const { return terms_.interest; }
  [[nodiscard]] const Dependence& dependence() const { return dependence_; }

 private:
  claim_law claims_;
  Arrivals arrivals_;
  wait_law waits_;
  book_terms<value_type> terms_;
  Dependence dependence_;
};

namespace detail {

template <class T>
inline constexpr bool is_renewal_model = false;
template <law Claims, renewal_arrivals Arrivals, claim_dependence Dependence>
inline constexpr bool is_renewal_model<renewal_model<Claims, Arrivals, Dependence>> = true;

template <class Model>
concept renewal_type = is_renewal_model<Model>;

template <law Claims, mixed_arrivals Arrivals, claim_dependence Dependence>
inline constexpr bool is_mixed_model<renewal_model<Claims, Arrivals, Dependence>> = true;

template <mixed_type Model>
struct model_traits<Model> {
  static constexpr bool discrete = false, retimed = false;
};

template <class Model>
concept compound_poisson = independent_claims<Model> && poisson_arrivals<typename Model::arrival_process>;

/// Independent claims, after waits that run on the calendar.
template <class Model>
concept plain_renewal_type =
    renewal_type<Model> && independent_claims<Model> && !retimed_arrivals<typename Model::arrival_process>;

template <renewal_type Model>
struct model_traits<Model> {
  using value = typename Model::value_type;
  static constexpr bool discrete = false;
  static constexpr bool retimed = retimed_arrivals<typename Model::arrival_process>;

  /// The mean gain of the book from one claim to the next.
  static value margin(const Model& model) {
    const value claim = model.claims().mean();
    const value income = model.premium() > 0 ? value(model.premium() * model.waits().mean()) : value(0);
    if (!is_finite(income) && !is_finite(claim)) {
      throw std::domain_error(
          "ruin::ever: with no interest, the mean claim and the mean wait must not both be infinite");
    }
    return income - claim;
  }

  /// With no interest and no net profit, unless nothing is random.
  static bool ruin_is_certain(const Model& model) {
    if (model.interest() > 0) return false;
    const auto constant = [](const auto& x) { return x.support().lower == x.support().upper; };
    const bool still = constant(model.claims()) && (model.premium() == 0 || constant(model.waits()));
    return still ? margin(model) < 0 : margin(model) <= 0;
  }
};

}  // namespace detail
}  // namespace ruin
