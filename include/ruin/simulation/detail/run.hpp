// One set of capitals on one stream of paths: shares batches out to threads, and decides when there are enough.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/batch_runner.hpp>
#include <ruin/simulation/detail/design_run.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/moments.hpp>
#include <ruin/simulation/options.hpp>
#include <ruin/simulation/result.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The plan and the options must outlive it.
template <on_demand = void>
class simulation_run {
 public:
  RUIN_DETAIL_COLD simulation_run(const path_plan& plan, std::span<const double> capitals, const simulation& options)
      : simulation_run(plan, design_run(plan, capitals, options), options) {}

  RUIN_DETAIL_COLD simulation_run(const path_plan& plan, run_design design, const simulation& options)
      : plan_(plan),
        options_(options),
        design_(std::move(design)),
        workers_(thread_count("simulation", options.threads)) {}

  void check_affordable(std::int64_t paths) const {
    const double needed = design_.claims_a_path * static_cast<double>(paths);
    check(needed <= options_.max_claims, "simulation", "the number of claims to draw", std::round(needed),
          "be at most max_claims (" + text(options_.max_claims) + "): raise that, or ask for fewer paths");
  }

  /// The most paths that the options allow. Throws if a fixed number is more than the budget.
  [[nodiscard]] RUIN_DETAIL_COLD std::int64_t path_limit() const {
    const bool fixed = options_.relative_error == 0;
    const std::int64_t asked = options_.paths.value_or(fixed ? default_paths : 100'000'000);
    check_affordable(fixed ? asked : std::min(asked, first_round()));
    const double affordable = options_.max_claims / design_.claims_a_path;
    return fixed || static_cast<double>(asked) <= affordable ? asked : static_cast<std::int64_t>(affordable);
  }

  /// Runs the paths from `first`, a multiple of the batch size, up to `last`.
  RUIN_DETAIL_NOT_INLINED void add_paths(std::int64_t first, std::int64_t last) {
    const double work = design_.claims_a_path * static_cast<double>(design_.capitals.size() + 2) + 20;
    const std::int64_t grain = batch_size * std::max<std::int64_t>(1, std::llround(10'000 / work));
    std::atomic<std::int64_t> done{first};
    const auto items = static_cast<std::size_t>((last - first + grain - 1) / grain);
    share_out(items, workers_.size(), [&](std::size_t number, std::size_t item) {
      if (!workers_[number]) workers_[number] = std::make_unique<worker>(plan_, design_, options_.seed);
      worker& self = *workers_[number];
      const std::int64_t from = first + static_cast<std::int64_t>(item) * grain;
      const std::int64_t to = std::min(last, from + grain);
      for (std::int64_t path = from; path < to; path += batch_size) {
        self.runner.run(static_cast<std::uint64_t>(path / batch_size),
                        static_cast<std::size_t>(std::min(batch_size, to - path)), self.sums);
      }
      done += to - from;
      return number > 0 || report({done, last});
    });
    if (!cancelled_ && options_.progress) options_.progress({last, last});
  }

  /// Runs the paths asked for or, with a relative error, at least `fewest` and until `error()` is below it.
  RUIN_DETAIL_COLD void run(function_ref<double()> error, std::int64_t fewest = 0) {
    const std::int64_t limit = path_limit();
    if (options_.relative_error == 0) return add_paths(0, limit);
    // Rounds depend on the sums alone, so the stop is the same on any number of threads.
    for (std::int64_t done = 0, planned = std::min(limit, std::max(first_round(), fewest / batch_size * batch_size));
         ;) {
      add_paths(done, planned);
      done = planned;
      const double excess = error() / options_.relative_error;
      if (cancelled_ || excess <= 1 || done == limit) return;
      const double growth = excess < 4 ? std::clamp(1.1 * excess * excess, 1.25, 8.0) : 8;
      const double batches = std::ceil(std::min(growth * static_cast<double>(done), 1e18) / lanes);
      planned = std::min(limit, batch_size * static_cast<std::int64_t>(batches));
    }
  }

  [[nodiscard]] RUIN_DETAIL_NOT_INLINED moments sums(std::size_t capital) const {
    moments total;
    for (const auto& each : workers_) {
      if (each) total.merge(each->sums[capital]);
    }
    return total;
  }

  [[nodiscard]] RUIN_DETAIL_NOT_INLINED estimate<double> probability(std::size_t capital) const {
    return sums(capital).probability(design_.sum ? *design_.sum : design_.capitals[capital]);
  }

  [[nodiscard]] std::vector<estimate<double>> probabilities() const {
    std::vector<estimate<double>> found(design_.capitals.size());
    for (std::size_t c = 0; c < design_.capitals.size(); ++c) found[c] = probability(c);
    return found;
  }

  [[nodiscard]] std::int64_t paths() const { return sums(0).paths(); }
  [[nodiscard]] const run_design& design() const { return design_; }
  [[nodiscard]] bool cancelled() const { return cancelled_; }

  /// Fewer paths, or fewer claims in all, do not give a standard error that a decision to stop can rest on.
  [[nodiscard]] std::int64_t first_round() const {
    return batch_size * std::max<std::int64_t>(256, std::llround(12'500 / design_.tuning.claims));
  }

 private:
  static constexpr auto batch_size = static_cast<std::int64_t>(lanes);

  struct worker {
    worker(const path_plan& plan, const run_design& design, std::uint64_t seed)
        : runner(plan, design, seed), sums(design.capitals.size()) {}

    batch_runner<> runner;
    std::vector<moments> sums;
  };

  bool report(const simulation_progress& state) {
    if (options_.progress) options_.progress(state);
    cancelled_ = options_.cancel && options_.cancel();
    return !cancelled_;
  }

  const path_plan& plan_;
  const simulation& options_;
  run_design design_;
  std::vector<std::unique_ptr<worker>> workers_;
  bool cancelled_ = false;
};

inline double relative_error_of(const estimate<double>& result) {
  return result.error == 0 ? 0 : result.error / result.value;
}

/// What the runs take for capitals.
inline std::vector<double> with_closing_income(const path_plan& plan, std::span<const double> capitals) {
  std::vector<double> totals(capitals.begin(), capitals.end());
  for (double& each : totals) each += plan.closing_income;
  return totals;
}

template <on_demand>
RUIN_DETAIL_COLD std::vector<simulation_result> simulate_curve(const path_plan& plan, std::span<const double> capitals,
                                                               const simulation& options) {
  std::vector<simulation_result> results(capitals.size(), {{.value = plan.known_probability.value_or(0)}});
  if (plan.known_probability || capitals.empty()) return results;
  simulation_run<> run(plan, with_closing_income(plan, capitals), options);
  run.run([&] {
    double worst = 0;
    for (std::size_t c = 0; c < capitals.size(); ++c) {
      // More paths will not show a probability that is too small for them to hold.
      if (run.design().capitals[c].guard.upper_bound > least_upper_bound)
        worst = std::max(worst, relative_error_of(run.probability(c)));
    }
    return worst;
  });
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    const estimate<double> found = run.probability(c);
    const bool precise =
        is_resolved(found) && (options.relative_error == 0 || relative_error_of(found) <= options.relative_error);
    results[c] = {{found.value, found.error, run.paths(), precise && !run.cancelled(), run.cancelled()}};
  }
  return results;
}

}  // namespace ruin::detail
