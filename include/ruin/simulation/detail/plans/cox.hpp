// The Cox model.
#pragma once

#include <algorithm>
#include <memory>
#include <ruin/arrivals/detail/measures/modulated_measure.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/averaged_chain.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/modulated_clock.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <ruin/simulation/detail/schedules/tilted_chain_clock.hpp>
#include <ruin/simulation/detail/tilts/chain_tilts.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Roughly, the events up to a time that come at these rates, by state. Killing the chain at the rate 1 / time stands
/// in for stopping it at that time.
template <on_demand = void>
double rough_events(const modulated_book<double>& book, double time, const std::vector<double>& rates) {
  const killed_chain<double> chain(book.generator, std::vector<double>(rates.size(), 1 / time));
  return dot(book.initial, chain.solve(rates));
}

template <plan_needs Needs>
class chain_source final : public path_source {
 public:
  explicit chain_source(modulated_terms terms) : terms_(std::move(terms)), chain_(terms_.book, terms_.until.at_end) {}

  [[nodiscard]] double claims_until(double time) const override {
    const std::vector<double>& rates = terms_.book.intensities;
    return std::min(rough_events(terms_.book, std::min(time, 1e30 / largest_of(rates)), rates),
                    static_cast<double>(terms_.until.most_claims));
  }

  [[nodiscard]] RUIN_DETAIL_COLD std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const override {
    const any_law<> claims = for_drawing<Needs.tables>(terms_.claims);
    if (tuning.tilted == nullptr) {
      return new_schedule<independent_schedule<modulated_clock<>>>(
          modulated_clock<>(chain_, terms_.interest, terms_.until.most_claims), claims);
    }
    return new_schedule<independent_schedule<tilted_chain_clock<>>>(
        tilted_chain_clock<>(chain_, terms_.interest, terms_.until.most_claims, *tuning.tilted), claims);
  }

  [[nodiscard]] std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const override {
    return new_tilts<chain_tilts<>>(terms_, scope);
  }

 private:
  modulated_terms terms_;
  chain_tables<> chain_;
};

template <plan_needs Needs>
RUIN_DETAIL_COLD path_plan plan_chain(modulated_terms terms, const discount_moments& moments) {
  // States are merged only where that moves a probability by less than a simulation would show.
  constexpr double most_bias = 1e-3;
  const horizon_terms& until = terms.until;
  const modulated_book<double> given = terms.book;
  if (until.most_claims == 0 || until.end == 0 || largest_of(given.intensities) == 0) return {.known_probability = 0};
  modulated_book<double>& book = terms.book = average_fast_states(given, terms.interest, until.end, most_bias);
  const double time = std::min(until.end, 1 / fading_interest(terms.interest));
  // At the end each path has the usual income, and what its own states have added to that.
  double usual = 0;
  if (until.at_end) {
    const bool constant = *std::min_element(book.premiums.begin(), book.premiums.end()) == largest_of(book.premiums);
    usual = constant ? book.premiums[0] : rough_events(book, time, book.premiums) / time;
    for (double& premium : book.premiums) premium -= usual;
  }
  path_plan plan = start_plan(terms.claims, usual, terms.interest, until);
  const double span = std::min(time, static_cast<double>(until.most_claims) / largest_of(given.intensities));
  plan.effort =
      1 + rough_events(book, span, leaving_rates(book.generator)) / (1 + rough_events(book, span, book.intensities));
  plan.bias = book.blur;
  plan.streams = {{terms.claims, moments}};
  plan.source = std::make_shared<const chain_source<Needs>>(terms);
  if constexpr (Needs.counted) {
    if (until.counted() && terms.interest < 0) {
      add_counted_growth(plan, terms.interest,
                         [&](double after) { return log_chance_after(given, after, until.most_claims); });
    }
  }
  return plan;
}

}  // namespace ruin::detail
