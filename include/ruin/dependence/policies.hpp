// How the claims of a renewal model depend on each other.
#pragma once

#include <concepts>
#include <ruin/core/detail/checks.hpp>
#include <ruin/dependence/copula.hpp>
#include <utility>

namespace ruin {

struct independent {};

/// Couples claims 1 and 2, 3 and 4, and so on. A chain of such links would be positively dependent at lag two.
template <copula Copula>
class negatively_dependent {
 public:
  explicit negatively_dependent(Copula pairs) : pairs_(std::move(pairs)) {
    detail::check(pairs_.parameter() <= 0, "negatively_dependent", "the copula's parameter", pairs_.parameter(),
                  "not be positive");
  }

  [[nodiscard]] const Copula& pairs() const { return pairs_; }

 private:
  Copula pairs_;
};

namespace detail {

template <class T>
inline constexpr bool is_negatively_dependent = false;
template <copula Copula>
inline constexpr bool is_negatively_dependent<negatively_dependent<Copula>> = true;

template <class T>
concept claim_dependence = std::same_as<T, independent> || is_negatively_dependent<T>;

}  // namespace detail
}  // namespace ruin
