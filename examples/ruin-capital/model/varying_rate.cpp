#include "model/varying_rate.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/laws/gamma.hpp>
#include <utility>

#include "model/bisection.hpp"
#include "model/chance.hpp"

namespace ruin_capital {
namespace {

/// Where a rising function passes 0, between a trillionth of `top` and `top`.
double crossing_below(double top, const std::function<double(double)>& rising) {
  return top * std::exp(bisect([&](double t) { return rising(top * std::exp(t)); }, {std::log(1e-12), 0}, 1e-3).low);
}

}  // namespace

// The fall takes the mean time G(d) / (premium G'(d)).
varying_rate::varying_rate(insurer company, insurer smooth, double gap, double horizon, solver_effort how)
    : company_(std::move(company)), smooth_(std::move(smooth)), gap_(gap), horizon_(horizon), how_(how) {
  constexpr double falls_in_horizon = 32, step = 0.01;
  if (company_.premium == 0) return;
  const double income = company_.premium * horizon;
  busy_fall_ = crossing_below(income, [&](double fall) {
    return falls_in_horizon - income * std::log(mean_within(fall * (1 + step)) / mean_within(fall)) / (step * fall);
  });
  busy_ = company_.premium / mean_within(busy_fall_);
  const double shape = gamma_shape(company_.rate_variation);
  chance_busier_ = ruin::gamma({.shape = shape, .rate = shape / company_.rate}).survival(busy_);
}

std::vector<solved> varying_rate::plain_curve(const insurer& book, std::vector<double> capitals) const {
  const std::size_t count = capitals.size();
  for (std::size_t i = 0; i < count && gap_ > 0; ++i) capitals.push_back(capitals[i] + gap_);
  std::vector<solved> values = book.solve_curve(capitals, horizon_, how_);
  for (std::size_t i = count; i < values.size(); ++i)
    values[i - count].error += std::abs(values[i].value - values[i - count].value);
  values.resize(count);
  return values;
}

solved varying_rate::plain_capital(double target) const {
  const solved found = company_.solve_capital(target, horizon_, how_);
  return {found.value, found.error + gap_};
}

// G(d), by the trapezoid rule in log E.
double varying_rate::mean_within(double fall) const {
  constexpr double step = 0.25;
  double sum = 0;
  for (int i = -56; i <= 14; ++i) {
    const double e = std::exp(step * i);
    sum += step * e * std::exp(-e) * smooth_.claims.limited_mean(fall * e);
  }
  return sum;
}

double varying_rate::fall_at(double capital) const {
  const double span = business_terms{.interest = company_.interest}.annuity(horizon_),
               reach = capital + company_.premium * span;
  const double rate = reach / (span * smooth_.claims.limited_mean(reach));
  return crossing_below(busy_fall_, [&](double fall) { return rate * mean_within(fall) - company_.premium; });
}

std::vector<solved> varying_rate::curve(const std::vector<double>& capitals) const {
  if (company_.premium == 0) return plain_curve(company_, capitals);
  insurer calm = company_, busier = smooth_;
  calm.rate_range.upper = busier.rate_range.lower = busy_;
  std::vector<solved> values = plain_curve(calm, capitals);
  if (chance_busier_ < how_.tolerance / 10 * std::ranges::min(values, {}, &solved::value).value) {
    for (solved& each : values) each.error += chance_busier_;
    return values;
  }

  // Each capital less its fall, and less the most that the fall may be. Near 0, ruin is all but sure at these rates.
  const double discount = std::exp(-company_.interest * horizon_);
  std::vector<double> lessened;
  for (const double capital : capitals) {
    const double fall = fall_at(capital);
    for (const double each : {fall, std::max(busy_fall_, 1.25 * fall) + gap_ / discount})
      lessened.push_back(std::max(0.0, capital - discount * each));
  }
  const std::vector<solved> all = busier.solve_end_curve(lessened, horizon_, how_);
  const std::vector<solved> least = smooth_.at_fixed_rate(busy_).solve_end_curve(lessened, horizon_, how_);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double added = all[2 * i].value - least[2 * i].value, at_most = all[2 * i + 1].value - least[2 * i + 1].value;
    values[i].value = std::clamp(values[i].value + added, 0.0, 1.0);
    values[i].error += all[2 * i].error + least[2 * i].error + std::abs(at_most - added);
  }
  return values;
}

// Newton's method on the logarithms, kept inside what is known of the capital.
solved varying_rate::capital(double target, double guess) const {
  constexpr int most_steps = 12;
  constexpr double beside = 1.005, last_step = 0.01;
  if (guess == 0 || company_.premium == 0 || chance_busier_ < how_.tolerance * target) return plain_capital(target);
  double low = 0, high = HUGE_VAL, now = guess;
  for (int steps = 0; steps < most_steps; ++steps) {
    const std::vector<solved> there = curve({now, now * beside});
    const double slope = std::log(there[0].value / there[1].value) / std::log(beside);
    const double change = std::log(there[0].value / target) / slope;
    if (slope > 0 && std::abs(change) * std::max(1.0, slope / 10) < last_step) {
      const double bend = change * change * std::max(1.0, slope) + std::abs(change) * (beside - 1);
      return {now * std::exp(change), now * (there[0].error / there[0].value / slope + bend)};
    }
    (there[0].value > target ? low : high) = now;
    now *= slope > 0 && std::isfinite(change) ? std::exp(std::clamp(change, -1.0, 1.0)) : low == now ? 2 : 0.5;
    if (!(now > low && now < high)) now = low > 0 ? std::sqrt(low * high) : high / 2;
  }
  return plain_capital(target);
}

}  // namespace ruin_capital
