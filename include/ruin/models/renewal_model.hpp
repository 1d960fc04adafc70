// Claims of one law at the times of a renewal process, with a constant premium rate and constant interest.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/dependence/policies.hpp>
#include <ruin/detail/measures/first_arrivals.hpp>
#include <ruin/detail/measures/renewal_measure.hpp>
#include <ruin/detail/measures/retimed_claims.hpp>
#include <ruin/detail/schedules/independent_schedule.hpp>
#include <ruin/detail/schedules/ladder_heights.hpp>
#include <ruin/detail/schedules/paired_schedule.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/markov_form.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace ruin {

template <law Claims, renewal_arrivals Arrivals, detail::claim_dependence Dependence = independent>
class renewal_model {
 public:
  using value_type = detail::real_of<Claims>;
  using claim_law = detail::completed_t<Claims>;
  using wait_law = detail::completed_t<detail::waits_of<Arrivals>>;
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
        waits_(renewal_process(arrivals_.waits()).waits()),
        terms_(detail::checked_terms("renewal_model", terms)),
        dependence_(std::move(dependence)) {
    detail::check_non_negative_law("renewal_model", "the least claim", claims_);
  }

  [[nodiscard]] const claim_law& claims() const { return claims_; }
  [[nodiscard]] const Arrivals& arrivals() const { return arrivals_; }
  [[nodiscard]] const wait_law& waits() const { return waits_; }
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
template <class Model>
concept compound_poisson = independent_claims<Model> && poisson_arrivals<typename Model::arrival_process>;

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

  /// The claims inside the horizon. Not for `ever` without interest.
  template <continuous_horizon Horizon>
  static auto measure(const Model& model, const Horizon& until) {
    const value end = relevant_time(model.claims(), model.interest(), until);
    if constexpr (retimed) {
      const operational_clock clock(model.arrivals(), end);
      return retimed_claims(renewal_measure(model.waits(), clock.total()), clock, model.interest());
    } else if constexpr (first_claims_horizon<Horizon>) {
      value steepest = 50;
      if constexpr (requires { formulas_of(model.claims()).tail_index(); })
        steepest = 2 + 2 * model.claims().tail_index();
      const value time_scale = model.interest() > 0 ? value(1 / model.interest() / steepest) : infinity<value>();
      const auto tail = model.claims().breakpoints().back() > 0 ? integrands::any : integrands::smooth;
      return discounted_claims(first_arrivals_measure(model.waits(), until.count(), end, time_scale, tail),
                               model.interest());
    } else {
      return discounted_claims(renewal_measure(model.waits(), end), model.interest());
    }
  }

  template <continuous_horizon Horizon>
  static path_plan plan(const Model& model, const Horizon& until) {
    if (ever_horizon<Horizon> && model.interest() == 0) return plan_without_interest(model);
    const auto most = most_claims(until);
    const double end = end_time<double>(until);
    std::function<double(double)> reading = [](double time) { return time; };
    if constexpr (retimed)
      reading = [clock = operational_clock(model.arrivals(), end)](double time) { return clock.operational(time); };
    if (most == 0 || (reading(end) == 0 && model.waits().survival(0) == 1)) return {.known_probability = 0};
    return {.streams = {lazy_stream(model.claims(), [model, until] { return measure(model, until); })},
            // A random cut needs claims that come at a steady pace.
            .interest = retimed ? 0 : model.interest(),
            .end = end,
            .typical_claim = typical_amount(model.claims()),
            .claims_until =
                [waits = model.waits(), most, reading](double time) {
                  return std::min(rough_renewals(waits, reading(time)), static_cast<double>(most));
                },
            .make_schedule =
                [model, most, end](const schedule_tuning& tuning) {
                  const renewal_times times(law_kernel(model.waits()), most);
                  if constexpr (retimed) {
                    return make_schedule(
                        model, retimed_clock(times, {model.arrivals(), end}, model.premium(), model.interest()),
                        tuning);
                  } else {
                    static_cast<void>(end);
                    return make_schedule(model, renewal_clock(times, model.premium(), model.interest()), tuning);
                  }
                }};
  }

  static markov_form markov(const Model& model) requires independent_claims<Model> &&(!retimed) && requires {
    markov_waits(model.waits(), model.premium());
  }
  { return markov_waits(model.waits(), model.premium()); }

 private:
  static path_plan plan_without_interest(const Model& model) {
    if (ruin_is_certain(model)) return {.known_probability = 1};
    if constexpr (compound_poisson<Model>) {
      const double mean = model.claims().mean();
      return ladder_plan(model.claims(), mean > 0 ? mean / (model.premium() * model.waits().mean()) : 0);
    } else {
      reject_endless_paths();
    }
  }

  template <claim_clock Clock>
  static std::unique_ptr<schedule> make_schedule(const Model& model, const Clock& clock,
                                                 const schedule_tuning& tuning) {
    if constexpr (independent_claims<Model>) {
      return std::make_unique<independent_schedule<Clock>>(clock, law_kernel(model.claims()));
    } else {
      const auto& pairs = model.dependence().pairs();
      return std::make_unique<paired_schedule<Clock, std::remove_cvref_t<decltype(pairs)>>>(
          clock, law_kernel(model.claims()), pairs, model.claims().survival(tuning.capital), tuning.claims);
    }
  }
};

}  // namespace detail
}  // namespace ruin
