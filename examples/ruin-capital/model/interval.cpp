#include <algorithm>
#include <atomic>
#include <cmath>
#include <ruin/analysis/capital_interval.hpp>
#include <ruin/core/errors.hpp>

#include "model/study.hpp"

namespace ruin_capital {
namespace {

constexpr solver_effort quick{.tolerance = 1e-3, .threads = 1};

/// A solve that fails is slow, so only a few are sat through, however many resamples there are.
constexpr int most_failed_solves = 4;

/// Of a type that the bootstrap lets through.
struct too_many_failures : std::exception {};

/// One less than a multiple of 40, which puts each end of a 95 % interval on a resample. A refit costs in proportion to
/// its losses, and the interval from very many is narrow, so then fewer resamples serve.
std::size_t default_resamples(const study& work) {
  const std::size_t cost = std::max(40 * work.model.exceedances, work.losses.size());
  return 40 * std::clamp<std::size_t>(2'000'000 / cost, 1, 5) - 1;
}

/// From one solve near a guess, where a search takes three. Empty if the capital is not there, or the curve so steep
/// that a straight line between two points would not do.
std::optional<double> capital_near(const insurer& company, const requirement& answer, double guess) {
  const std::vector<double> capitals = log_spaced(guess / 2, 3 * guess, 400);
  std::vector<solved> curve;
  try {
    curve = company.solve_curve(capitals, answer.horizon, quick);
  } catch (const ruin::convergence_error&) {
    return std::nullopt;
  }
  for (std::size_t i = 1; i < curve.size(); ++i) {
    const double before = curve[i - 1].value, after = curve[i].value;
    if (before <= answer.target || after > answer.target || after < before / 2) continue;
    return std::lerp(capitals[i - 1], capitals[i], std::log(before / answer.target) / std::log(before / after));
  }
  return std::nullopt;
}

double capital_for(const insurer& company, const requirement& answer) {
  // The formula follows the resample's tail, and misses by about as much as it does for the losses themselves.
  const double guess = company.formula_capital(answer.target, answer.horizon).value_or(0) +
                       std::max(0.0, answer.capital() - answer.asymptotic.value_or(0));
  const auto found = guess > 0 ? capital_near(company, answer, guess) : std::nullopt;
  return found ? *found : company.solve_capital(answer.target, answer.horizon, quick).value;
}

ruin::bootstrap_interval resample(const study& work, const requirement& answer, std::size_t count) {
  std::atomic<int> failed_solves = 0;
  // The premium stays as it was set: it is what will be charged, whichever law is the true one.
  const auto capital_of = [&](std::vector<double> losses) {
    if (!std::ranges::is_sorted(losses)) std::ranges::sort(losses);
    const auto company = make_insurer(refit(losses, work.model.threshold, work.years), work.terms);
    try {
      return capital_for(*company, answer);
    } catch (const ruin::convergence_error&) {
      if (++failed_solves > most_failed_solves) throw too_many_failures();
      throw;
    }
  };
  const auto show = [&](std::size_t done) {
    work.progress.advance(static_cast<std::int64_t>(done), static_cast<std::int64_t>(count));
  };
  return ruin::capital_interval(
      work.losses, capital_of,
      {.resamples = count, .level = 0.95, .seed = work.asked.seed, .threads = work.asked.threads, .progress = show});
}

}  // namespace

std::optional<fit_interval> find_interval(const study& work, const requirement& answer) {
  const std::size_t count = work.asked.resamples.value_or(default_resamples(work));
  if (count == 0 || !answer.solver) return std::nullopt;
  work.progress.begin("Resampling the losses");
  try {
    const auto found = resample(work, answer, count);
    if (found.failures > 0) {
      work.note(answer, std::to_string(found.failures) + " of " + std::to_string(count) + " resamples gave no " +
                            "capital, which widens the interval (" + found.first_failure + ")");
    }
    return fit_interval{found.lower, std::isfinite(found.upper) ? std::optional(found.upper) : std::nullopt, count,
                        found.failures};
  } catch (const too_many_failures&) {
    work.note(answer, "the capital has no interval: the solver did not converge on more than " +
                          std::to_string(most_failed_solves) + " resamples");
    return std::nullopt;
  }
}

}  // namespace ruin_capital
