// The two kinds of claim that an accident brings in the delayed-claims model.
#pragma once

#include <ruin/arrivals/renewal_process.hpp>
#include <ruin/dependence/time_dependence.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/counts.hpp>
#include <utility>

namespace ruin {

/// Paid at the accident. `dependence` couples the size to the wait before the accident.
template <law Claims, detail::time_dependence Dependence = independent>
class main_claims {
 public:
  using claim_law = detail::completed_t<Claims>;
  using dependence_policy = Dependence;

  explicit main_claims(Claims claims, Dependence dependence = {})
      : claims_(completed(std::move(claims))), dependence_(std::move(dependence)) {
    detail::check_non_negative_law("main_claims", "the least claim", claims_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const Dependence& dependence() const { return dependence_; }

 private:
  claim_law claims_;
  Dependence dependence_;
};

/// A random number for each accident, each paid after its own delay. `dependence` couples the size to the wait before
/// the accident plus that delay.
template <law Claims, count_law Count, law Delay, detail::time_dependence Dependence = independent>
class delayed_claims {
 public:
  using claim_law = detail::completed_t<Claims>;
  using dependence_policy = Dependence;
  using count_type = Count;

  delayed_claims(Claims claims, Count count, Delay delay, Dependence dependence = {})
      : claims_(completed(std::move(claims))),
        count_(std::move(count)),
        delay_(completed(std::move(delay))),
        dependence_(std::move(dependence)) {
    detail::check_non_negative_law("delayed_claims", "the least claim", claims_);
    detail::check_non_negative_law("delayed_claims", "the least delay", delay_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const Count& count() const { return count_; }
  [[nodiscard]] const detail::completed_t<Delay>& delay() const { return delay_; }
  [[nodiscard]] const Dependence& dependence() const { return dependence_; }

 private:
  claim_law claims_;
  Count count_;
  detail::completed_t<Delay> delay_;
  Dependence dependence_;
};

namespace detail {

template <class T>
inline constexpr bool is_main_claims = false;
template <law Claims, time_dependence Dependence>
inline constexpr bool is_main_claims<main_claims<Claims, Dependence>> = true;

template <class T>
inline constexpr bool is_delayed_claims = false;
template <law Claims, count_law Count, law Delay, time_dependence Dependence>
inline constexpr bool is_delayed_claims<delayed_claims<Claims, Count, Delay, Dependence>> = true;

template <class T>
concept main_claims_type = is_main_claims<T>;
template <class T>
concept delayed_claims_type = is_delayed_claims<T>;

}  // namespace detail
}  // namespace ruin
