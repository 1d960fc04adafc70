// Accidents at the times of a renewal process, each with a main claim and a random number of delayed ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <memory>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/dependence/detail/batch.hpp>
#include <ruin/detail/measures/time_laws.hpp>
#include <ruin/detail/schedules/delayed_schedule.hpp>
#include <ruin/models/accident_claims.hpp>
#include <ruin/models/book.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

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

/// The law of a time given that the claim coupled to it is huge: h(t) times its own.
template <time_dependence Dependence>
time_law given_huge_claim(const time_law& time, const Dependence& dependence, double end) {
  if constexpr (std::same_as<Dependence, time_weight>) {
    return reweighted(time, dependence, end);
  } else if constexpr (copula<Dependence>) {
    return distorted(time, [dependence](double v) {
      // The edge density's integral. Near 0 Gauss's rule keeps the digits that the subtraction would lose.
      const auto density = [&](double x) { return static_cast<double>(dependence.edge_density(v / 2 * (1 + x))); };
      if (v > 0 && v < 1e-3)
        return v * (8 * density(0) + 5 * (density(-std::sqrt(0.6)) + density(std::sqrt(0.6)))) / 18;
      return 1 - static_cast<double>(dependence.conditional_survival(std::clamp(1 - v, 0.0, 1.0), 1));
    });
  } else {
    return time;
  }
}

template <complete_law Law, time_dependence Dependence>
claim_kind make_claim_kind(const Law& claims, const Dependence& dependence) {
  claim_kind kind{law_kernel(claims)};
  if constexpr (copula<Dependence>) {
    kind.survivals = [dependence](auto s, auto v) { conditional_survivals(dependence, s, v); };
    kind.inverse_survivals = [dependence](auto q, auto v) { inverse_conditional_survivals(dependence, q, v); };
  }
  return kind;
}

/// Up to a hazard past any that the generator can draw.
template <count_law Count>
std::vector<double> count_hazards(const Count& count) {
  std::vector<double> hazards;
  while (hazards.empty() || hazards.back() < 40) {
    check(hazards.size() < 2'000'000, "simulation", "the mean number of delayed claims", count.mean(),
          "leave no real chance of two million for one accident");
    hazards.push_back(-std::log(static_cast<double>(count.survival(static_cast<std::int64_t>(hazards.size())))));
  }
  hazards.back() = infinity();
  return hazards;
}

template <delayed_model_type Model>
struct model_traits<Model> {
  using value = typename Model::value_type;
  using main_dependence = typename Model::main_type::dependence_policy;
  using delayed_dependence = typename Model::delayed_type::dependence_policy;
  static constexpr bool discrete = false;
  static constexpr bool only_weights =
      std::same_as<main_dependence, time_weight> || std::same_as<delayed_dependence, time_weight>;

  /// Main claims by time, weighted by h: (1 + dm) * (h G).
  template <continuous_horizon Horizon>
  static auto main_measure(const Model& model, const Horizon& until) {
    const value end = relevant_time(model.main().claims(), model.interest(), until);
    if constexpr (std::same_as<main_dependence, independent>) {
      return discounted_claims(renewal_measure(model.waits(), end), model.interest());
    } else {
      const time_law wait = as_time_law(model.waits());
      const time_law first = given_huge_claim(wait, model.main().dependence(), static_cast<double>(end));
      return discounted_claims(numeric_measure(wait, first, end), model.interest());
    }
  }

  /// One delayed claim an accident by time, weighted by phi: (1 + dm) * (phi K), with K = G * H.
  template <continuous_horizon Horizon>
  static auto delayed_measure(const Model& model, const Horizon& until) {
    const value end = relevant_time(model.delayed().claims(), model.interest(), until);
    if (model.delayed().count().mean() == 0) return discounted_claims(panel_measure<value>(), model.interest());
    const time_law wait = as_time_law(model.waits());
    const time_law lag = sum_of_times(wait, as_time_law(model.delayed().delay()), static_cast<double>(end));
    const time_law first = given_huge_claim(lag, model.delayed().dependence(), static_cast<double>(end));
    return discounted_claims(numeric_measure(wait, first, end), model.interest());
  }

  template <continuous_horizon Horizon>
  requires(!first_claims_horizon<Horizon>) static path_plan plan(const Model& given, const Horizon& until) {
    const auto model = std::make_shared<const Model>(given);
    const double count = model->delayed().count().mean(), end = end_time<double>(until);
    if (end == 0 && model->waits().survival(0) == 1) return {.known_probability = 0};
    if (ever_horizon<Horizon> && model->interest() == 0) {
      const double claims = model->main().claims().mean() + (count > 0 ? count * model->delayed().claims().mean() : 0);
      if (claims > 0 && claims >= model->premium() * model->waits().mean()) return {.known_probability = 1};
      reject_endless_paths();
    }
    auto delayed = lazy_stream(
        model->delayed().claims(), [model, until] { return delayed_measure(*model, until); }, count / (1 + count));
    delayed.moment = [one = delayed.moment, count](double power) {
      const estimate<double> each = one(power);
      return estimate<double>{count * each.value, count * each.error};
    };
    return {.streams = {lazy_stream(
                            model->main().claims(), [model, until] { return main_measure(*model, until); },
                            1 / (1 + count)),
                        delayed},
            .interest = model->interest(),
            .end = end,
            .typical_claim = typical_amount(model->main().claims()),
            .claims_until = [model, count](double time) { return (1 + count) * rough_renewals(model->waits(), time); },
            .make_schedule =
                [model, shared = kernels(model, end)](const schedule_tuning& /*tuning*/) {
                  return std::make_unique<delayed_schedule>(shared, model->premium(), model->interest());
                }};
  }

 private:
  static delayed_kernels kernels(const std::shared_ptr<const Model>& model, double end) {
    delayed_kernels made{law_kernel(model->waits()),
                         law_kernel(model->delayed().delay()),
                         std::make_shared<const std::vector<double>>(count_hazards(model->delayed().count())),
                         make_claim_kind(model->main().claims(), model->main().dependence()),
                         make_claim_kind(model->delayed().claims(), model->delayed().dependence()),
                         std::nullopt};
    if constexpr (copula<delayed_dependence>) {
      // The table's last panel reaches past the horizon.
      const double reach = 2 * std::min(end, 1e4 / model->interest());
      const time_law lag = sum_of_times(as_time_law(model->waits()), as_time_law(model->delayed().delay()), reach);
      made.lag_cdf.emplace([model, lag, reach](double t) { return lag.continuous_cdf(std::min(t, reach)); });
    }
    return made;
  }
};

}  // namespace detail
}  // namespace ruin
