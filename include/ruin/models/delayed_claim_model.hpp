// Accidents at the times of a renewal process, each with a main claim and a random number of delayed ones.
#pragma once

#include <concepts>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/models/accident_claims.hpp>
#include <ruin/models/book.hpp>
#include <stdexcept>
#include <utility>

namespace ruin {

template <detail::main_claims_type Main, detail::delayed_claims_type Delayed, renewal_arrivals Arrivals>
class delayed_claim_model {
 public:
  using value_type = detail::real_of<typename Main::claim_law>;
  using main_type = Main;
  using delayed_type = Delayed;
  using wait_law = detail::completed_t<detail::waits_of<Arrivals>>;
  static_assert(std::same_as<value_type, detail::real_of<wait_law>> &&
                    std::same_as<value_type, detail::real_of<typename Delayed::claim_law>>,
                "ruin: the claims and the arrivals must have the same real type");
  static_assert(!detail::retimed_arrivals<Arrivals>,
                "ruin: arrivals with an operational_time are for renewal_model only");

  delayed_claim_model(Main main, Delayed delayed, const Arrivals& arrivals,
                      const book_terms<detail::real_of<typename Main::claim_law>>& terms)
      : main_(std::move(main)),
        delayed_(std::move(delayed)),
        waits_(renewal_process(arrivals.waits()).waits()),
        terms_(detail::checked_terms("delayed_claim_model", terms)) {
    if (copula<typename Delayed::dependence_policy> && !detail::atoms_of(waits_).empty() &&
        !detail::atoms_of(delayed_.delay()).empty()) {
      throw std::domain_error(
          "delayed_claim_model: both the waits and the delays have atoms, but one of them must be continuous for a "
          "copula on their sum");
    }
  }

  [[nodiscard]] const Main& main() const { return main_; }
  [[nodiscard]] const Delayed& delayed() const { return delayed_; }
  [[nodiscard]] const wait_law& waits() const { return waits_; }
  [[nodiscard]] const value_type& premium() const { return terms_.premium; }
  [[nodiscard]] const value_type& interest() const { return terms_.interest; }

 private:
  Main main_;
  Delayed delayed_;
  wait_law waits_;
  book_terms<value_type> terms_;
};

namespace detail {

template <class T>
inline constexpr bool is_delayed_model = false;
template <main_claims_type Main, delayed_claims_type Delayed, renewal_arrivals Arrivals>
inline constexpr bool is_delayed_model<delayed_claim_model<Main, Delayed, Arrivals>> = true;

template <class Model>
concept delayed_model_type = is_delayed_model<Model>;

template <delayed_model_type Model>
using main_dependence = typename Model::main_type::dependence_policy;

template <delayed_model_type Model>
using delayed_dependence = typename Model::delayed_type::dependence_policy;

/// No claim's size depends on its time.
template <class Model>
concept untimed_sizes =
    std::same_as<main_dependence<Model>, independent> && std::same_as<delayed_dependence<Model>, independent>;

template <delayed_model_type Model>
struct model_traits<Model> {
  static constexpr bool discrete = false;
  static constexpr bool only_weights =
      std::same_as<main_dependence<Model>, time_weight> || std::same_as<delayed_dependence<Model>, time_weight>;

  /// With no interest and no net profit.
  static bool ruin_is_certain(const Model& model) {
    using value = typename Model::value_type;
    if (model.interest() != 0) return false;
    const value count = model.delayed().count().mean();
    const value later = count > 0 ? value(count * model.delayed().claims().mean()) : value(0);
    const value claims = model.main().claims().mean() + later;
    return claims > 0 && claims >= model.premium() * model.waits().mean();
  }
};

}  // namespace detail
}  // namespace ruin
