// Whether the losses were capped, which makes their tail look lighter than it is.
#include <algorithm>
#include <cmath>
#include <span>

#include "model/checks/checks.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

struct pile {
  double amount;
  std::size_t count;
};

/// Among the largest losses, from the top down.
std::vector<pile> equal_losses(std::span<const loss> losses) {
  constexpr std::size_t looked_at = 60;
  std::vector<pile> piles;
  for (auto each = losses.rbegin(); each != losses.rend(); ++each) {
    if (piles.empty() || each->amount != piles.back().amount) {
      if (piles.size() == looked_at) break;
      piles.push_back({each->amount, 0});
    }
    ++piles.back().count;
  }
  return piles;
}

bool has_digits(double amount, int digits) { return std::abs(rounded(amount, digits) - amount) <= 1e-12 * amount; }

// A limit holds a good share of the losses that reach it, and the amounts around it are not as round or as crowded.
std::vector<pile> piles_at_limits(std::span<const loss> losses) {
  constexpr std::size_t neighbours = 8;
  const std::vector<pile> all = equal_losses(losses);
  std::vector<pile> found;
  std::size_t above = 0;
  for (std::size_t i = 0; i + 1 < all.size(); above += all[i++].count) {
    const auto below = std::span(all).subspan(i + 1, std::min(neighbours, all.size() - i - 1));
    const auto as_round = std::ranges::count_if(below, [](const pile& p) { return has_digits(p.amount, 2); });
    const bool stands_out =
        has_digits(all[i].amount, 2) && 2 * as_round <= std::ssize(below) && all[i].count >= (i == 0 ? 2 : 3);
    const bool towers = all[i].count >= 5 && all[i].count > 3 * std::ranges::max(below, {}, &pile::count).count;
    if ((stands_out || towers) && 3 * all[i].count >= above) found.push_back(all[i]);
  }
  return found;
}

}  // namespace

check check_limits(const scenario& subject) {
  const book& record = *subject.record;
  if (!record.limits.empty()) {
    return passed("the policy limits cap future losses; at their limit in the record: " +
                  counted(static_cast<std::size_t>(std::ranges::count_if(record.losses, &loss::censored)), "loss"));
  }
  // Inflation would spread a pile over the years.
  settings at_face_value = subject.asked;
  at_face_value.inflation = 0;
  const auto recorded =
      subject.asked.inflation != 0 ? std::optional(subject.source->load(at_face_value)) : std::nullopt;
  const std::span<const loss> losses = recorded ? recorded->losses : record.losses;
  const std::vector<pile> piles = piles_at_limits(losses);
  std::string seen;
  for (const auto& [amount, count] : piles) {
    seen += (seen.empty() ? "losses pile up as at a limit: " : ", ") + std::to_string(count) + " at " +
            grouped(plain(amount));
  }
  if (!record.unused_limits.empty()) {
    return failed("the column \"" + record.unused_limits + "\" looks like policy limits, but the model has none" +
                      (seen.empty() ? "" : "; " + seen),
                  {"--policy-limit-column", record.unused_limits});
  }
  if (piles.empty()) return passed("no column looks like policy limits, and no large losses pile up");
  if (subject.asked.max_loss) return passed(seen + "; --max-loss caps them");
  const double largest = losses.back().amount;
  if (piles.front().amount == largest)
    return failed(seen + ", but the model has no limit", {"--max-loss", plain(largest)});
  const double decade = std::pow(10.0, std::floor(std::log10(largest)));
  return failed(seen + ", but the model has no limit; the cap below is a guess, and --policy-limit-column is better",
                {"--max-loss", plain(decade * (std::floor(largest / decade) + 1))});
}

}  // namespace ruin_capital
