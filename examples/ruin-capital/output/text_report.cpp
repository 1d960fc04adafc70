#include <iomanip>

#include "output/report.hpp"
#include "output/tables.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

void write_facts(std::ostream& out, const table& rows) {
  for (const auto& row : rows) out << "  " << std::left << std::setw(18) << row[0] << std::right << row[1] << '\n';
}

std::string interval_in_words(const std::optional<fit_interval>& interval) {
  if (!interval) return "not computed";
  if (!interval->upper) return "unbounded: too many resamples gave no capital";
  return significant(interval->lower, 3) + " to " + significant(*interval->upper, 3) + "  (doubt about the fit, from " +
         std::to_string(interval->resamples) + " resamples of the losses)";
}

void write_capital(std::ostream& out, const requirement& answer) {
  out << "Required capital for a ruin probability of " << plain(answer.target) << " within "
      << years_in_words(answer.horizon) << ": " << significant(answer.capital(), 3) << '\n';
  write_facts(out, {{"95 % interval", interval_in_words(answer.interval)}});
  write_facts(out, method_rows(answer));
  out << '\n';
}

void write_probabilities(std::ostream& out, const requirement& answer) {
  out << "\nRuin probabilities within " << years_in_words(answer.horizon)
      << " (the ratio is formula over simulation)\n";
  for (const auto& row : probability_table(answer)) {
    for (const std::string& cell : row) out << ' ' << std::setw(14) << cell;
    out << '\n';
  }
}

}  // namespace

void write_text(std::ostream& out, const settings& asked, const assessment& found) {
  for (const requirement& answer : found.requirements) write_capital(out, answer);
  out << "Losses: " << found.source << '\n';
  for (const fact_sheet& sheet : model_sheets(asked, found))
    write_facts(out << '\n' << sheet.title << '\n', sheet.rows);
  for (const requirement& answer : found.requirements) write_probabilities(out, answer);
}

}  // namespace ruin_capital
