// Whether the capital moves with the threshold. Above any threshold at which losses are generalized Pareto they are so
// too, so fits on a ladder of thresholds differ only by chance. How much that is, is simulated from the lowest fit.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <ruin/laws/generalized_pareto.hpp>

#include "model/attempt.hpp"
#include "model/chance.hpp"
#include "model/checks/checks.hpp"
#include "model/study.hpp"
#include "model/tail_fit.hpp"

namespace ruin_capital {
namespace {

/// The roundest number that has about this many losses above it.
double threshold_below(std::span<const loss> losses, std::size_t count) {
  const double least = losses[losses.size() - std::min(count + 1, losses.size())].amount;
  const std::span<const loss> above = losses_above(losses, least);
  for (int digits = 1; digits < 12 && !above.empty(); ++digits) {
    const double round = rounded((least + above.front().amount) / 2, digits);
    if (round > least && round < above.front().amount) return round;
  }
  return least;
}

/// Increasing thresholds, from `lowest` to one with an eighth as many losses above it. Each leaves enough to fit.
std::vector<double> ladder_from(std::span<const loss> losses, double lowest) {
  constexpr int rungs = 4;
  constexpr double fewest = fewest_in_tail + 4;
  const auto most = static_cast<double>(losses_above(losses, lowest).size());
  std::vector<double> ladder{lowest};
  if (most < 2 * fewest) return ladder;
  for (const double count : log_spaced(most, std::max(most / 8, fewest), rungs)) {
    const double threshold = threshold_below(losses, static_cast<std::size_t>(std::lround(count)));
    if (count < most && threshold > ladder.back() && workable_threshold(losses, threshold) == threshold)
      ladder.push_back(threshold);
  }
  return ladder;
}

/// A threshold that the user chose is tested against higher ones. The default is no better than lower ones either.
std::vector<double> ladder_of(const scenario& subject) {
  const std::span<const loss> losses = subject.record->losses;
  if (!subject.fit.threshold_is_default) return ladder_from(losses, subject.fit.threshold);
  const std::size_t most = std::min(8 * subject.fit.exceedances, 2 * losses.size() / 3);
  return ladder_from(losses, std::min(threshold_below(losses, most), subject.fit.threshold));
}

struct one_sided_spread {
  double distance;  ///< Of the value seen from the sample's mean.
  double squares;   ///< Twice the sum of the squared deviations on that side of the mean.
};

one_sided_spread spread_towards(double seen, const std::vector<double>& sample) {
  const double mean = std::accumulate(sample.begin(), sample.end(), 0.0) / static_cast<double>(sample.size());
  double squares = 0;
  for (const double each : sample) squares += (each > mean) == (seen > mean) ? 2 * (each - mean) * (each - mean) : 0;
  return {std::abs(seen - mean), squares};
}

class drift_test {
 public:
  drift_test(const scenario& subject, const std::vector<double>& ladder)
      : losses_(subject.record->losses),
        lowest_(fit_above(losses_, ladder.front())),
        rarity_(subject.model.rate * subject.horizon() / subject.target() / static_cast<double>(losses_.size())) {
    for (const double threshold : ladder) counts_.push_back(losses_above(losses_, threshold).size());
    const std::vector<double>& limits = subject.record->limits;
    limits_.assign(std::ranges::upper_bound(limits, ladder.front()), limits.end());
    if (limits_.empty())
      limits_.push_back(losses_.back().censored ? subject.asked.max_loss.value_or(HUGE_VAL) : HUGE_VAL);
  }

  /// Whether the record's drift is far from the mean of the simulated ones, in deviations of those to its side of it.
  [[nodiscard]] bool beyond_chance() {
    constexpr double most_deviations = 2.5;
    constexpr std::size_t fewest = 24;
    const std::size_t planned = std::clamp<std::size_t>(40'000 / counts_.front(), fewest, 200);
    const double seen = drift(losses_);
    std::vector<double> drifts;
    for (std::size_t i = 0; i < planned; ++i) {
      failure_of([&] { drifts.push_back(drift(simulated())); });
      if (drifts.size() < fewest) continue;
      // More records can only add to the squares, and will hardly move the mean by three standard errors. If the drift
      // is within chance even so, the rest are spared. A wrong stop would pass a record that only just fails.
      const auto [distance, squares] = spread_towards(seen, drifts);
      const double mean_error = std::sqrt(squares) / static_cast<double>(drifts.size());
      if (distance + 3 * mean_error < most_deviations * std::sqrt(squares / static_cast<double>(planned))) return false;
    }
    const auto [distance, squares] = spread_towards(seen, drifts);
    return squares > 0 && distance > most_deviations * std::sqrt(squares / static_cast<double>(drifts.size()));
  }

 private:
  /// The logarithm of the one claim that is as rare as ruin: by the lowest fit, less its mean by the others, which
  /// count by their losses.
  [[nodiscard]] double drift(std::span<const loss> losses) const {
    const auto others = static_cast<double>(std::accumulate(counts_.begin() + 1, counts_.end(), std::size_t{0}));
    double sum = 0;
    for (const std::size_t count : counts_) {
      const bool lowest = count == counts_.front();
      const tail_fit fit = fit_above(losses, lowest ? lowest_.threshold : losses[losses.size() - count - 1].amount);
      const double hazard = std::log(std::max(rarity_, 1.0) * static_cast<double>(fit.exceedances));
      sum += std::log(law_of(fit).inverse_hazard(hazard)) * (lowest ? 1 : -static_cast<double>(count) / others);
    }
    return sum;
  }

  std::vector<loss> simulated() {
    const auto law = law_of(lowest_);
    std::vector<loss> losses(counts_.front());
    for (loss& each : losses) {
      const double amount = law.inverse_survival(uniform_from(bits_)), limit = limits_[bits_() % limits_.size()];
      each = {std::min(amount, limit), amount >= limit};
    }
    std::ranges::sort(losses, {}, &loss::amount);
    return losses;
  }

  static ruin::generalized_pareto<> law_of(const tail_fit& fit) {
    return ruin::generalized_pareto({.shape = fit.shape, .scale = fit.scale, .location = fit.threshold});
  }

  std::span<const loss> losses_;
  tail_fit lowest_;
  double rarity_;  ///< Of ruin, over that of one loss of the record.
  std::vector<std::size_t> counts_;
  std::vector<double> limits_;
  std::mt19937_64 bits_{1};  // NOLINT(cert-msc*): a verdict on the record must not hang on --seed.
};

bool drifts(const scenario& subject, const std::vector<double>& ladder) {
  return ladder.size() > 1 && drift_test(subject, ladder).beyond_chance();
}

series capitals_at(const scenario& subject, std::vector<double> thresholds) {
  thresholds.push_back(subject.fit.threshold);
  std::ranges::sort(thresholds);
  thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
  settings asked = subject.asked;
  asked.significance.reset(), asked.fit_rate_variation = false, asked.rate_variation = 0;
  series capitals;
  for (const double threshold : thresholds) {
    asked.threshold = threshold;
    failure_of([&] {
      const scenario other(*subject.source, asked, subject.record);
      capitals.push_back({threshold, other.solver(other.target(), other.horizon()).quick_capital()});
    });
  }
  return capitals;
}

}  // namespace

series capital_by_threshold(const scenario& subject) {
  const std::vector<double> ladder = ladder_of(subject);
  std::vector<double> thresholds = ladder;
  for (std::size_t i = 1; i < ladder.size(); ++i) thresholds.push_back(std::sqrt(ladder[i - 1]) * std::sqrt(ladder[i]));
  for (const double higher : ladder_from(subject.record->losses, ladder.back())) thresholds.push_back(higher);
  return capitals_at(subject, thresholds);
}

check check_threshold(const scenario& subject) {
  constexpr double least_ratio = 1.5;
  const std::vector<double> ladder = ladder_of(subject);
  if (ladder.size() < 2) return untested("too few losses lie above the threshold to try a higher one");
  const std::string range = "thresholds from " + rough(ladder.front()) + " to " + rough(ladder.back());
  if (!drifts(subject, ladder)) return passed("the fits at " + range + " differ by no more than chance");

  const series capitals = capitals_at(subject, ladder);
  if (capitals.empty()) return untested("no other threshold gives a capital");
  const auto [least, most] = std::ranges::minmax(capitals, {}, &point::y);
  const std::string seen = "at " + range + " the capital" +
                           (subject.model.rate_variation > 0 ? " for a fixed rate" : "") + " ranges from " +
                           rough(least.y) + " to " + rough(most.y);
  if (most.y <= least_ratio * least.y) return passed(seen);
  // The lowest from which the fits agree has the most losses to fit.
  double stable = ladder[1];
  for (auto higher = ladder_from(subject.record->losses, stable); drifts(subject, higher);
       higher = ladder_from(subject.record->losses, stable))
    stable = higher[1];
  return failed(seen + ", which is more than chance explains; from " + rough(stable) + " up the fits agree",
                {"--threshold", plain(stable)});
}

}  // namespace ruin_capital
