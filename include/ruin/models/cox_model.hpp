// A Markov chain drives both the claim intensity and the premium rate; the surplus earns constant interest.
#pragma once

#include <concepts>
#include <functional>
#include <ruin/arrivals/markov_modulated_process.hpp>
#include <ruin/detail/numerics/eigen_boundary.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/models/book.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

namespace ruin {

template <law Claims>
class cox_model;

/// A premium rate for each state: a vector, or a function of the state's claim intensity.
template <real Real = double>
class state_premiums {
 public:
  state_premiums() = default;

  template <detail::eigen_expression Derived>
  state_premiums(const Eigen::MatrixBase<Derived>& by_state) : by_state_(detail::vector_from_eigen(by_state)) {}

  template <std::invocable<Real> Function>
  requires(!detail::eigen_object<Function>) state_premiums(Function of_intensity)
      : of_intensity_(std::move(of_intensity)) {}

 private:
  template <law Claims>
  friend class cox_model;

  [[nodiscard]] std::vector<Real> at(std::vector<Real> intensities) const {
    if (!of_intensity_) return by_state_;
    for (Real& value : intensities) value = of_intensity_(value);
    return intensities;
  }

  std::vector<Real> by_state_;
  std::function<Real(Real)> of_intensity_;
};

template <real Real = double>
struct cox_terms {
  state_premiums<Real> premiums{};
  Real interest = 0;
};

template <law Claims>
class cox_model {
 public:
  using value_type = detail::real_of<Claims>;
  using claim_law = detail::completed_t<Claims>;
  using dependence_policy = independent;

  cox_model(Claims claims, markov_modulated_process<detail::real_of<Claims>> arrivals,
            const cox_terms<detail::real_of<Claims>>& terms)
      : claims_(completed(std::move(claims))),
        arrivals_(std::move(arrivals)),
        premiums_(terms.premiums.at(chain_of(arrivals_).intensities)),
        interest_(terms.interest) {
    detail::check_non_negative_law("cox_model", "the least claim", claims_);
    detail::check_by_state("cox_model", "premiums", premiums_, chain_of(arrivals_).states());
    detail::check_finite("cox_model", "interest", interest_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const markov_modulated_process<value_type>& arrivals() const { return arrivals_; }
  [[nodiscard]] RUIN_DETAIL_INLINE const detail::eigen_vector<value_type>& premiums() const {
    return shown_premiums_.shown();
  }
  [[nodiscard]] const value_type& interest() const { return interest_; }

  friend detail::modulated_book<value_type> book_of(const cox_model& model) {
    return {chain_of(model.arrivals_), model.premiums_};
  }

 private:
  claim_law claims_;
  markov_modulated_process<value_type> arrivals_;
  std::vector<value_type> premiums_;
  value_type interest_;
  detail::eigen_mirror<detail::eigen_vector<value_type>> shown_premiums_{premiums_};
};

namespace detail {

template <class T>
inline constexpr bool is_cox_model = false;
template <law Claims>
inline constexpr bool is_cox_model<cox_model<Claims>> = true;

template <class Model>
concept cox_type = is_cox_model<Model>;

template <cox_type Model>
struct model_traits<Model> {
  using value = typename Model::value_type;
  static constexpr bool discrete = false;

  /// The mean gain of the book from one claim to the next, in the long run.
  static value margin(const Model& model) {
    const modulated_book<value> book = book_of(model);
    const auto stationary = stationary_law(book.generator);
    if (!stationary) {
      throw std::domain_error("ruin::ever: with no interest, the chain must have a unique stationary law");
    }
    const value rate = dot(*stationary, book.intensities);
    check(rate > 0, "ruin::ever", "the long-run claim rate", rate, "be positive when there is no interest");
    return dot(*stationary, book.premiums) / rate - model.claims().mean();
  }

  static bool ruin_is_certain(const Model& model) {
    const bool has_claims = largest_of(chain_of(model.arrivals()).intensities) > 0 && model.claims().survival(0) > 0;
    return model.interest() == 0 && has_claims && margin(model) <= 0;
  }
};

}  // namespace detail
}  // namespace ruin
