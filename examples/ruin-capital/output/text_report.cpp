#include <iomanip>
#include <sstream>
#include <utility>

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

void write_wrapped(std::ostream& out, std::string label, const std::string& text) {
  constexpr std::size_t longest_line = 88;
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word; line += (line.empty() ? "" : " ") + word) {
    if (line.size() + word.size() >= longest_line && word != "%")
      write_facts(out, {{std::exchange(label, ""), std::exchange(line, "")}});
  }
  write_facts(out, {{label, line}});
}

void write_failures(std::ostream& out, const check_report& checked) {
  write_facts(out, {{"checks", verdict_in_words(checked)}});
  if (checked.together.flags.empty()) return;
  for (const check& each : checked.checks) {
    if (!each.failed()) continue;
    write_wrapped(out, "! " + each.name, each.message + ".");
    write_facts(out, {{"", remedy_in_words(each.answer)}});
  }
  if (adds_up_to_more(checked)) write_facts(out, {{"all together", remedy_in_words(checked.together)}});
}

/// The checks are those of the first capital, and stand with it.
void write_capital(std::ostream& out, const requirement& answer, const check_report* checked) {
  out << "Required capital for a ruin probability of " << plain(answer.target) << " within "
      << years_in_words(answer.horizon) << ": " << significant(answer.capital, 3) << '\n';
  write_facts(out, {{"95 % interval", interval_in_words(answer.interval)}});
  if (const auto& given = answer.given_capital) {
    write_facts(out,
                {{"capital held", plain(given->capital) + ", whose chance of ruin is " + chance_in_words(*given)}});
  }
  if (checked != nullptr) write_failures(out, *checked);
  write_facts(out, method_rows(answer));
  out << '\n';
}

void write_other_checks(std::ostream& out, const check_report& checked) {
  out << "\nChecks\n";
  for (const check& each : checked.checks)
    write_wrapped(out, each.name, each.failed() ? "FAILED, as above" : each.message);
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
  for (const requirement& answer : found.requirements)
    write_capital(out, answer, &answer == found.requirements.data() ? &found.checked : nullptr);
  out << "Losses: " << found.source << '\n';
  for (const fact_sheet& sheet : model_sheets(asked, found))
    write_facts(out << '\n' << sheet.title << '\n', sheet.rows);
  write_other_checks(out, found.checked);
  for (const requirement& answer : found.requirements) write_probabilities(out, answer);
}

}  // namespace ruin_capital
