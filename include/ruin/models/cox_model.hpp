// A Markov chain drives both the claim intensity and the premium rate; the surplus earns constant interest.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <memory>
#include <ruin/detail/measures/modulated_measure.hpp>
#include <ruin/detail/schedules/independent_schedule.hpp>
#include <ruin/detail/schedules/ladder_heights.hpp>
#include <ruin/detail/schedules/modulated_clock.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/markov_form.hpp>
#include <stdexcept>
#include <utility>

namespace ruin {

template <law Claims>
class cox_model;

/// A premium rate for each state: a vector, or a function of the state's claim intensity.
template <real Real = double>
class state_premiums {
 public:
  state_premiums() = default;

  template <class Derived>
  requires std::derived_from<Derived, Eigen::MatrixBase<Derived>> state_premiums(const Derived& by_state)
      : by_state_(by_state.reshaped()) {}

  template <std::invocable<Real> Function>
  requires(!std::derived_from<Function, Eigen::MatrixBase<Function>>) state_premiums(Function of_intensity)
      : of_intensity_(std::move(of_intensity)) {}

 private:
  template <law Claims>
  friend class cox_model;

  [[nodiscard]] detail::column_vector<Real> at(detail::column_vector<Real> intensities) const {
    if (!of_intensity_) return by_state_;
    for (Real& value : intensities) value = of_intensity_(value);
    return intensities;
  }

  detail::column_vector<Real> by_state_;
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
        premiums_(terms.premiums.at(arrivals_.intensities())),
        interest_(terms.interest) {
    detail::check_non_negative_law("cox_model", "the least claim", claims_);
    detail::check_by_state("cox_model", "premiums", premiums_, arrivals_.states());
    detail::check_non_negative("cox_model", "interest", interest_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const markov_modulated_process<value_type>& arrivals() const { return arrivals_; }
  [[nodiscard]] const detail::column_vector<value_type>& premiums() const { return premiums_; }
  [[nodiscard]] const value_type& interest() const { return interest_; }

 private:
  claim_law claims_;
  markov_modulated_process<value_type> arrivals_;
  detail::column_vector<value_type> premiums_;
  value_type interest_;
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
    const auto stationary = stationary_law(model.arrivals().generator());
    if (!stationary) {
      throw std::domain_error("ruin::ever: with no interest, the chain must have a unique stationary law");
    }
    const value rate = stationary->dot(model.arrivals().intensities());
    check(rate > 0, "ruin::ever", "the long-run claim rate", rate, "be positive when there is no interest");
    return stationary->dot(model.premiums()) / rate - model.claims().mean();
  }

  static bool ruin_is_certain(const Model& model) {
    return model.interest() == 0 && margin(model) <= 0 && model.claims().survival(0) > 0;
  }

  template <within_horizon Horizon>
  static auto measure(const Model& model, const Horizon& until) {
    const value end = relevant_time(model.claims(), model.interest(), until);
    return discounted_claims(modulated_measure(model.arrivals(), end), model.interest());
  }

  /// The mean sum of discount^power over the claims inside the horizon.
  static estimate<value> moment(const Model& model, ever_t /*until*/, const value& power) {
    const value sum = discounted_arrivals(model.arrivals(), value(model.interest() * power));
    return {sum, sum * epsilon<value>() * static_cast<value>(4 * model.arrivals().states())};
  }

  static estimate<value> moment(const Model& model, const first_claims& until, const value& power) {
    return discounted_arrivals(model.arrivals(), value(model.interest() * power), until.count());
  }

  static markov_form markov(const Model& model) {
    const auto& process = model.arrivals();
    check_solver_states(process.states());
    return {process.generator(), process.intensities().asDiagonal(), model.premiums(), process.initial()};
  }

  /// The chain, with states merged where they mix too fast to matter.
  template <continuous_horizon Horizon>
  static modulated_book<value> averaged(const Model& model, const Horizon& until, const value& most_blur) {
    const auto& process = model.arrivals();
    const value pace =
        std::max<value>({process.intensities().maxCoeff(), model.interest(), 1 / end_time<value>(until)});
    modulated_book<value> book{process.generator(), process.intensities(), model.premiums(), process.initial()};
    // Once no claim can come, the chain is of no more interest.
    const state_set active = states_reaching<value>(book.generator, book.intensities.array() > 0);
    for (state_index i = 0; i < active.size(); ++i) {
      if (!active[i]) book.generator.row(i).setZero();
    }
    return average_fast_states(book, pace, most_blur);
  }

  template <continuous_horizon Horizon>
  static path_plan plan(const Model& model, const Horizon& until) {
    const auto most = most_claims(until);
    const double end = end_time<double>(until), busiest = model.arrivals().intensities().maxCoeff();
    if (most == 0 || end == 0 || busiest == 0) return {.known_probability = 0};
    if (ever_horizon<Horizon> && model.interest() == 0) return plan_without_interest(model);

    const modulated_book<double> book = averaged(model, until, 1e-3);
    // Killing the chain at rate 1 / time stands in for stopping it at that time.
    const auto events = [book](double time, const column_vector<double>& rates) {
      const killed_chain<double> chain(book.generator, column_vector<double>::Constant(rates.size(), 1 / time));
      return book.initial.dot(chain.solve(rates));
    };
    const double span = std::min({end, 1 / model.interest(), static_cast<double>(most) / busiest});
    const auto chain = std::make_shared<const chain_tables>(book);
    return {.streams = {stream(model, until)},
            .interest = model.interest(),
            .end = end,
            .typical_claim = typical_amount(model.claims()),
            .effort = 1 + events(span, -book.generator.diagonal()) / (1 + events(span, book.intensities)),
            .blur = book.blur,
            .claims_until =
                [events, rates = book.intensities, most](double time) {
                  return std::min(events(std::min(time, 1e30 / rates.maxCoeff()), rates), static_cast<double>(most));
                },
            .make_schedule = [chain, most, claims = model.claims(), interest = model.interest()](
                                 const schedule_tuning& /*tuning*/) -> std::unique_ptr<schedule> {
              return std::make_unique<independent_schedule<modulated_clock>>(modulated_clock(chain, interest, most),
                                                                             law_kernel(claims));
            }};
  }

 private:
  template <continuous_horizon Horizon>
  static path_plan::stream stream(const Model& model, const Horizon& until) {
    if constexpr (within_horizon<Horizon>) {
      return lazy_stream(model.claims(), [model, until] { return measure(model, until); });
    } else {
      return {.log_survival = [claims = model.claims()](double x) { return claims.log_survival(x); },
              .moment = [model, until](double power) { return moment(model, until, power); }};
    }
  }

  static path_plan plan_without_interest(const Model& model) {
    const auto& rates = model.arrivals().intensities();
    const auto& premiums = model.premiums();
    if (ruin_is_certain(model)) return {.known_probability = 1};
    if (rates.minCoeff() < rates.maxCoeff() || premiums.minCoeff() < premiums.maxCoeff()) reject_endless_paths();
    const double mean = model.claims().mean();
    return ladder_plan(model.claims(), mean > 0 ? mean * rates[0] / premiums[0] : 0);
  }
};

}  // namespace detail
}  // namespace ruin
