#include "model/interval.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <functional>
#include <mutex>
#include <numeric>
#include <random>
#include <tuple>

#include "model/attempt.hpp"
#include "model/chance.hpp"
#include "model/resampling.hpp"
#include "model/shortcuts.hpp"
#include "model/tail_fit.hpp"
#include "model/yearly_counts.hpp"

namespace ruin_capital {
namespace {

/// A solve that fails is slow, so only a few are sat through, however many resamples there are.
constexpr std::size_t most_failed_solves = 4;

/// One less than a multiple of 40, which puts each end of a 95 % interval on a resample. A refit costs in proportion to
/// its losses, and the interval from very many is narrow, so then fewer resamples serve.
std::size_t default_resamples(const scenario& subject) {
  const std::size_t cost = std::max(40 * subject.fit.exceedances, subject.record->losses.size());
  return 40 * std::clamp<std::size_t>(2'000'000 / cost, 1, 5) - 1;
}

// Resampling losses gives their number only a Poisson's doubt. Where the rate varies, the years are drawn afresh too.
void redraw_years(const scenario& subject, loss_model& model) {
  std::mt19937_64 bits(subject.asked.seed ^ std::bit_cast<std::uint64_t>(model.scale));
  const auto gamma_of_mean_one = [&](double shape) {
    return boost::random::gamma_distribution<>(shape, 1 / shape)(bits);
  };
  const double shape = gamma_shape(subject.model.rate_variation);
  if (!subject.asked.fit_rate_variation) {
    if (!subject.asked.rate)
      model.rate *= std::max(gamma_of_mean_one(shape * std::max(subject.record->years, 1.0)), 1e-6);
    return;
  }
  std::vector<double> counts = subject.counts.value().expected();
  const double expected = std::accumulate(counts.begin(), counts.end(), 0.0);
  double drawn = 0;
  for (double& count : counts) {
    const double mean = std::max(count * gamma_of_mean_one(shape), 1e-6);
    drawn += mean;
    count = static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(bits));
  }
  if (!subject.asked.rate) model.rate *= drawn / expected;
  model.rate_variation = fit_counts(counts).variation();
}

// What the user stated stays as it is: the rate, its variation, the limits and the threshold.
loss_model refit(const scenario& subject, std::span<const loss> losses) {
  const double threshold =
      subject.fit.threshold_is_default ? workable_threshold(losses, subject.fit.threshold) : subject.fit.threshold;
  loss_model model = coarsened(model_of(losses, fit_above(losses, threshold)));
  model.limits = threshold == subject.fit.threshold ? subject.model.limits : mix_of(subject.record->limits, threshold);
  model.rate = subject.asked.rate.value_or(static_cast<double>(losses.size()) / subject.record->years);
  model.rate_variation = subject.model.rate_variation;
  if (model.rate_variation > 0) redraw_years(subject, model);
  return model;
}

struct ranked_model {
  double rough;
  const loss_model* model;
};

/// Finds the capital of a given rank from one end, and solves only the resamples near that end.
class end_search {
 public:
  end_search(const study& work, const requirement& answer) : work_(work), answer_(answer) {
    const scenario& subject = work.subject;
    const auto smooth = [&] {
      return smoothing_gap(coarsened(subject.model), subject.terms, answer.target, answer.horizon, work.asked.threads);
    };
    if (work.company.rate_variation == 0)
      failure_of([&] { body_ = smooth() ? body_form::smooth : body_form::recorded; });
  }

  /// `sign` is 1 for the upper end and -1 for the lower, and `ranked` starts at that end.
  double find(const std::vector<ranked_model>& ranked, std::size_t rank, double sign) {
    // With a varying rate a solve takes seconds, and the rough order moves the end less than another seed would.
    if (work_.company.rate_variation > 0) return capital_of(ranked[rank - 1], sign);
    constexpr std::size_t fewest_beyond = 4;
    std::vector<double> outermost;
    double least = HUGE_VAL, most = 0;
    for (const ranked_model& next : ranked) {
      // The ratio of true to rough capital may stray by a quarter more than it has so far.
      const double reach = next.rough * (sign > 0 ? most : least) * std::pow(most / least, sign / 4);
      if (outermost.size() >= rank + fewest_beyond && sign * reach <= outermost[rank - 1]) break;
      const double capital = capital_of(next, sign);
      outermost.insert(std::ranges::upper_bound(outermost, sign * capital, std::greater()), sign * capital);
      if (std::isfinite(capital) && next.rough > 0) {
        least = std::min(least, capital / next.rough), most = std::max(most, capital / next.rough);
      }
    }

    return sign * outermost[rank - 1];
  }

  std::size_t failed_solves = 0;

 private:
  /// The premium stays as it was set: it is what will be charged, whichever law is the true one. A failure counts
  /// against the end.
  double capital_of(const ranked_model& each, double sign) {
    double capital = sign > 0 ? HUGE_VAL : 0;
    const auto failure = failure_of([&] { capital = solve(coarsened(*each.model)); });
    if (failure && ++failed_solves > most_failed_solves) {
      throw std::domain_error("the solver did not converge on more than " + std::to_string(most_failed_solves) +
                              " resamples");
    }
    return capital;
  }

  [[nodiscard]] double solve(const loss_model& model) const {
    const business_terms& terms = work_.subject.terms;
    const int threads = work_.asked.threads;
    if (model.rate_variation > 0)
      return book_solver(model, terms, answer_.target, answer_.horizon, threads).capital(quick_tolerance).value;
    return capital_at_mean_rate(insurer_of(model, terms, body_), answer_.target, answer_.horizon, threads);
  }

  const study& work_;
  const requirement& answer_;
  body_form body_ = body_form::recorded;
};

fit_interval search_ends(const study& work, const refits& fits, const requirement& answer) {
  const std::size_t unfitted = fits.resamples - fits.models.size(), rank = (fits.resamples + 1) / 40;
  if (unfitted >= rank) return {0, std::nullopt, fits.resamples, unfitted};
  const business_terms& terms = work.subject.terms;
  std::vector<ranked_model> ranked;
  ranked.reserve(fits.models.size());
  for (const loss_model& model : fits.models) {
    ranked.push_back({rough_capital(insurer_of(model, terms), answer.target, answer.horizon), &model});
  }
  std::ranges::stable_sort(ranked, {}, &ranked_model::rough);
  end_search search(work, answer);
  const double lower = search.find(ranked, rank - unfitted, -1);
  std::ranges::reverse(ranked);
  const double upper = search.find(ranked, rank - unfitted, 1);
  return {lower, std::isfinite(upper) ? std::optional(upper) : std::nullopt, fits.resamples,
          unfitted + search.failed_solves};
}

}  // namespace

refits refit_resamples(const study& work) {
  refits fits{.resamples = work.asked.resamples.value_or(default_resamples(work.subject))};
  if (fits.resamples == 0) return fits;
  work.progress.begin("Resampling the losses");
  std::mutex mutex;
  const auto keep = [&](const std::vector<loss>& losses) {
    loss_model model = refit(work.subject, losses);
    const std::scoped_lock lock(mutex);
    fits.models.push_back(std::move(model));
  };
  const auto show = [&](std::size_t done) {
    work.progress.advance(static_cast<std::int64_t>(done), static_cast<std::int64_t>(fits.resamples));
  };
  const ruin::bootstrap how{.resamples = fits.resamples,
                            .level = 0.95,
                            .seed = work.asked.seed,
                            .threads = work.asked.threads,
                            .progress = show};
  const auto failure =
      failure_of([&] { fits.first_failure = for_each_resample(work.subject.record->losses, how, keep); });
  fits.first_failure = cause_of(std::domain_error(failure.value_or(fits.first_failure)));
  // The threads finish in any order.
  std::ranges::sort(fits.models, {}, [](const loss_model& m) { return std::tie(m.scale, m.shape, m.rate, m.body); });
  return fits;
}

std::optional<fit_interval> find_interval(const study& work, const refits& fits, const requirement& answer) {
  if (fits.resamples == 0 || !answer.solver) return std::nullopt;
  work.progress.begin("Solving the resamples");
  fit_interval found{};
  if (const auto failure = failure_of([&] { found = search_ends(work, fits, answer); })) {
    work.note(answer, "the capital has no interval: " + *failure);
    return std::nullopt;
  }
  if (found.failures > 0) {
    work.note(answer, std::to_string(found.failures) + " of " + std::to_string(fits.resamples) +
                          " resamples gave no capital, which widens the interval (" +
                          (fits.first_failure.empty() ? "the solver did not converge"
                                                      : fits.first_failure + "; lower --threshold") +
                          ")");
  }
  return found;
}

}  // namespace ruin_capital
