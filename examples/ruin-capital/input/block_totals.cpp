#include "input/block_totals.hpp"

#include <algorithm>
#include <cstddef>

namespace ruin_capital::input {
namespace {

// Round amounts can meet one short sum by chance, but not one after another through half the file.
void mark_chain(const std::vector<double>& values, const std::vector<std::size_t>& rows, std::vector<bool>& is_total) {
  constexpr std::size_t usual_block = 5;
  std::vector<std::size_t> marks;
  double sum = 0;
  std::size_t since = 0, covered = 0;
  for (const std::size_t i : rows) {
    if (since < 2 || !equals_sum(values[i], sum)) {
      sum += values[i], ++since;
      continue;
    }
    marks.push_back(i);
    covered += since + 1, sum = 0, since = 0;
  }
  if (marks.size() < 2 || 2 * covered < rows.size() || covered < usual_block * marks.size()) return;
  for (const std::size_t i : marks) is_total[i] = true;
}

std::vector<std::size_t> unmarked(const std::vector<bool>& is_total) {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < is_total.size(); ++i) {
    if (!is_total[i]) rows.push_back(i);
  }
  return rows;
}

void mark_grand_total(const std::vector<double>& values, std::vector<bool>& is_total) {
  constexpr std::size_t fewest_rows = 20;
  const std::vector<std::size_t> rows = unmarked(is_total);
  if (rows.size() < fewest_rows) return;
  double all = 0;
  for (const std::size_t i : rows) all += values[i];
  // With a total for each block too, the other rows add up to twice the grand total.
  for (const std::size_t end : {rows.front(), rows.back()}) {
    if (equals_sum(values[end], all - values[end]) || equals_sum(2 * values[end], all - values[end]))
      is_total[end] = true;
  }
}

}  // namespace

void find_block_totals(const std::vector<double>& values, std::vector<bool>& is_total) {
  mark_grand_total(values, is_total);
  mark_chain(values, unmarked(is_total), is_total);
  std::vector<std::size_t> upwards = unmarked(is_total);
  std::ranges::reverse(upwards);
  mark_chain(values, upwards, is_total);
}

}  // namespace ruin_capital::input
