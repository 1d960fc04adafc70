#include "input/repeats.hpp"

#include <cmath>
#include <unordered_map>

namespace ruin_capital::input {
namespace {

// The rows that cancel in pairs. A reversal takes back the nearest equal payment above it, or else the first below.
std::vector<bool> reversed_rows(const std::vector<claim_row>& rows) {
  std::vector<bool> reversed(rows.size());
  std::unordered_map<double, std::vector<std::size_t>> open;
  for (const claim_row& r : rows) {
    if (r.amount < 0) open.try_emplace(-r.amount);
  }
  for (std::size_t i = 0; i < rows.size() && !open.empty(); ++i) {
    const auto equal = open.find(std::abs(rows[i].amount));
    if (equal == open.end()) continue;
    std::vector<std::size_t>& waiting = equal->second;
    if (waiting.empty() || rows[waiting.back()].amount == rows[i].amount) {
      waiting.push_back(i);
    } else {
      reversed[i] = reversed[waiting.back()] = true;
      waiting.pop_back();
    }
  }
  return reversed;
}

}  // namespace

repeats_seen count_repeats(const std::vector<claim_row>& rows) {
  repeats_seen seen;
  std::unordered_map<std::string_view, double> first_amount;
  first_amount.reserve(rows.size());
  const std::vector<bool> reversed = reversed_rows(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const claim_row& r = rows[i];
    if (reversed[i] && r.amount < 0 && seen.reversals++ == 0) seen.first_reversal = r.line;
    if (r.claim.empty()) continue;
    const auto [first, fresh] = first_amount.try_emplace(r.claim, r.amount);
    if (fresh) continue;
    if (seen.rows++ == 0) seen.first_row = r.line;
    if (first->second == r.amount) ++seen.copies;
    if (r.amount < 0) ++seen.negatives;
  }
  return seen;
}

std::vector<claim_row> merge_repeats(const std::vector<claim_row>& rows, bool sum) {
  // Decimal amounts that cancel leave a few units of rounding.
  constexpr double rounding = 1e-12;
  std::vector<claim_row> claims;
  std::vector<double> largest;
  std::unordered_map<std::string_view, std::size_t> place;
  for (const claim_row& r : rows) {
    const std::size_t i = r.claim.empty() ? claims.size() : place.try_emplace(r.claim, claims.size()).first->second;
    if (i == claims.size()) {
      claims.push_back(r);
      largest.push_back(std::abs(r.amount));
      continue;
    }
    claim_row& kept = claims[i];
    const claim_row before = kept;
    if (!(r.valued < kept.valued)) kept = r;
    kept.time = std::fmin(before.time, r.time);
    kept.limit = std::isfinite(kept.limit) ? kept.limit : std::fmin(before.limit, r.limit);
    largest[i] = std::fmax(largest[i], std::abs(r.amount));
    if (sum) kept.amount = std::abs(before.amount + r.amount) > rounding * largest[i] ? before.amount + r.amount : 0;
  }
  const std::vector<bool> reversed = reversed_rows(claims);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < claims.size(); ++i) {
    if (!reversed[i]) claims[kept++] = claims[i];
  }
  claims.resize(kept);
  return claims;
}

}  // namespace ruin_capital::input
