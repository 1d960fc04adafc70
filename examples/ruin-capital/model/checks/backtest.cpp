// Runs the recorded years through the premium and the capital.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <ruin/laws/counts.hpp>

#include "model/attempt.hpp"
#include "model/checks/checks.hpp"
#include "model/shortcuts.hpp"
#include "model/yearly_counts.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

struct past_period {
  double start;
  double size = 1;  ///< Of the book then, over that of the book now.
  double paid = 0;
  double largest = 0;
  double needed = 0;  ///< The capital that would have seen it through.
};

/// Back from the end of the record, one for each horizon. With --rate the book was of another size then.
std::vector<past_period> past_periods(const scenario& subject) {
  const exposure_period& dates = subject.record->exposure.value();
  const double horizon = subject.horizon();
  const auto count = static_cast<std::size_t>(std::floor(dates.years / horizon + 0.01));
  const std::vector<double> expected =
      subject.counts ? subject.counts->expected()
                     : std::vector{static_cast<double>(subject.record->losses.size()) / dates.years};
  std::vector<past_period> periods;
  for (std::size_t i = 0; i < count; ++i) {
    past_period& period = periods.emplace_back(past_period{dates.end - static_cast<double>(count - i) * horizon});
    const double year = period.start + horizon / 2 - (dates.end - static_cast<double>(expected.size()));
    const auto place = std::min(static_cast<std::size_t>(std::max(year, 0.0)), expected.size() - 1);
    if (subject.asked.rate) period.size = expected[place] / *subject.asked.rate;
  }
  return periods;
}

// A smaller book had less premium, but is given all the capital, since one large claim is no smaller for it.
void pay_claims(const scenario& subject, std::vector<past_period>& periods) {
  const book& record = *subject.record;
  const business_terms& terms = subject.terms;
  // A date stands for a day, a quarter or a year, and the premium of all of it is there to pay from.
  const double half_step = std::max(record.exposure.value().step, 1 / 365.0) / 2;
  std::vector<std::pair<double, double>> claims;
  for (std::size_t i = 0; i < record.losses.size(); ++i) {
    if (record.times[i] >= periods.front().start)
      claims.emplace_back(record.times[i], terms.net(record.losses[i].amount));
  }
  std::ranges::sort(claims);
  for (const auto& [time, amount] : claims) {
    past_period& period = periods[std::min(static_cast<std::size_t>((time - periods.front().start) / subject.horizon()),
                                           periods.size() - 1)];
    period.paid += amount * std::exp(-terms.interest * (time - period.start));
    period.largest = std::max(period.largest, amount);
    const double loss = period.paid - period.size * terms.premium * terms.annuity(time + half_step - period.start);
    period.needed = std::max(period.needed, loss / std::max(period.size, 1.0));
  }
}

// One ruin in twenty years is no proof against a target of 0.005: it may be the one large claim that the target
// accepts. But it is ten times the target, so it counts if no one claim did it.
bool too_often(const std::vector<past_period>& ruined, std::size_t periods, double target) {
  constexpr double times_the_target = 8;
  const auto n = static_cast<double>(periods);
  const auto by_many = std::ranges::count_if(ruined, [](const past_period& p) { return p.largest < p.needed / 2; });
  const ruin::binomial_count ruins({.trials = static_cast<std::int64_t>(periods), .probability = target});
  return static_cast<double>(by_many) >= times_the_target * n * target ||
         ruins.survival(std::ssize(ruined) - 1) < 2 * test_level;
}

/// Flags whose capital covers this much: a stricter target or, if its chance is unknown or the model all but rules it
/// out, more uneven years.
std::vector<std::string> flags_to_cover(const scenario& subject, double needed, std::optional<double> chance) {
  constexpr double least_target = 1e-5, margin = 1.1, most_variation = 8;
  if (chance > least_target) return {"--target", plain(rounded(*chance / margin, 2))};
  insurer company = insurer_of(subject.model, subject.terms);
  do {
    company.rate_variation = rounded(std::max(0.01, margin * company.rate_variation), 2);
  } while (company.rate_variation < most_variation &&
           rough_capital(company, subject.target(), subject.horizon()) < margin * needed);
  return {"--rate-variation", plain(company.rate_variation)};
}

}  // namespace

check check_backtest(const scenario& subject, double capital) {
  constexpr double most_periods = 1e6, largest_book = 4;
  const std::optional<exposure_period>& dates = subject.record->exposure;
  if (!dates) return untested(subject.record->no_exposure);
  const double horizon = subject.horizon();
  if (std::abs(std::remainder(horizon, dates->step > 0 ? dates->step : horizon)) > 1e-3 * horizon || horizon < 0.02 ||
      dates->years / horizon > most_periods) {
    return untested("the dates are too coarse for the horizon");
  }
  std::vector<past_period> periods = past_periods(subject);
  if (periods.empty()) return untested("the record is shorter than the horizon");
  pay_claims(subject, periods);
  std::erase_if(periods, [](const past_period& p) { return p.size > largest_book; });
  if (periods.empty()) return untested("the recorded book was far larger than --rate makes it");

  std::vector<past_period> ruined;
  std::ranges::copy_if(periods, std::back_inserter(ruined), [&](const past_period& p) { return p.needed > capital; });
  const past_period worst = std::ranges::max(periods, {}, &past_period::needed);
  const std::string seen = std::to_string(ruined.size()) + " of " +
                           (horizon == 1 ? counted(periods.size(), "year")
                                         : counted(periods.size(), "period") + " of " + years_in_words(horizon)) +
                           " in the record would have ruined this premium and capital";
  const std::string worst_case = worst.needed > 0 ? "; the worst, from " + month_in_words(worst.start) +
                                                        ", needed a capital of " + rough(worst.needed)
                                                  : "";
  if (ruined.empty()) return passed(seen + worst_case);

  // The number of ruins is judged without the solver. Only the depth of the worst needs it.
  std::optional<double> chance;
  const auto failure = failure_of([&] {
    chance = subject.solver(subject.target(), horizon).coarse().curve({worst.needed}, quick_tolerance).front().value;
  });
  const std::string depth = worst_case + (failure ? ", whose chance is unknown (" + *failure + ")" : "");
  const bool too_deep = chance && *chance * static_cast<double>(periods.size()) < test_level;
  if (!too_deep && !too_often(ruined, periods.size(), subject.target()))
    return passed(seen + ", which chance explains" + depth);
  return failed(seen + ", where the target allows " + percent(subject.target()) + depth,
                flags_to_cover(subject, worst.needed, chance));
}

}  // namespace ruin_capital
