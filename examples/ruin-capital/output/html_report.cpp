#include "output/figures.hpp"
#include "output/page_style.hpp"
#include "output/report.hpp"
#include "output/tables.hpp"
#include "support/version.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

/// All text reaches the page through here, and so is escaped.
std::string element(const std::string& tag, const std::string& text, const std::string& attributes = "") {
  return "<" + tag + attributes + ">" + escaped(text) + "</" + tag + ">";
}

std::string amount(double value) { return grouped(significant(value, 3)); }

std::string range(const std::optional<fit_interval>& interval) {
  if (!interval) return "not computed";
  return interval->upper ? amount(interval->lower) + " to " + amount(*interval->upper) : "unbounded";
}

std::string aim(const requirement& answer) {
  return percent(answer.target) + " within " + years_in_words(answer.horizon);
}

void write_fact_table(std::ostream& out, const table& rows) {
  out << "<table>\n";
  for (const auto& row : rows)
    out << "<tr>" << element("th", row[0], " scope=row") << element("td", row[1]) << "</tr>\n";
  out << "</table>\n";
}

void write_table(std::ostream& out, const table& rows) {
  out << "<div class=scroll><table>\n";
  for (const auto& row : rows) {
    out << "<tr>";
    for (const std::string& cell : row) out << element(&row == rows.data() ? "th" : "td", cell);
    out << "</tr>\n";
  }
  out << "</table></div>\n";
}

void write_card(std::ostream& out, const std::string& label, const std::string& value, const std::string& meaning) {
  out << "<div>" << element("h3", label) << element("p", value, " class=amount") << element("p", meaning) << "</div>\n";
}

std::string doubt_in_words(const assessment& found) {
  const requirement& first = found.requirements.front();
  const double error = first.solver ? first.solver->error : first.simulation.value().standard_error;
  return "The tail is fitted to the " + grouped(std::to_string(found.fit.exceedances)) + " largest of " +
         grouped(std::to_string(found.claims)) + " losses. " +
         (first.interval ? "The interval shows how far the capital moves when the losses are resampled and the model "
                           "is fitted again, and is the doubt to weigh in a decision. "
                         : "The doubt about that fit is not measured here, and is usually large. ") +
         "The numerical error of the capital is about " + grouped(significant(error, 1)) +
         ". Neither allows for a model that is wrong: the checks look for that.";
}

void write_remedy(std::ostream& out, const remedy& answer) {
  out << "<p class=remedy>" << (answer.capital ? "With " : "Try ") << element("code", command_words(answer.flags));
  if (answer.capital) out << " the capital is " << element("strong", rough(*answer.capital));
  out << ".</p>";
}

void write_verdict(std::ostream& out, const check_report& checked) {
  const bool sound = checked.together.flags.empty();
  out << "<section class=\"verdict " << (sound ? "sound" : "failed") << "\">"
      << element("h3", verdict_in_words(checked)) << '\n';
  if (!sound) {
    out << "<table>\n";
    for (const check& each : checked.checks) {
      if (!each.failed()) continue;
      write_remedy(
          out << "<tr><th scope=row>" << element("code", each.name) << "</th><td>" << element("p", each.message + "."),
          each.answer);
      out << "</td></tr>\n";
    }
    if (adds_up_to_more(checked)) {
      write_remedy(out << "<tr><th scope=row>all together</th><td>", checked.together);
      out << "</td></tr>\n";
    }
    out << "</table>";
  }
  out << "</section>\n";
}

void write_checks(std::ostream& out, const check_report& checked) {
  out << element("h2", "The checks") << "\n<table class=checks>\n";
  for (const check& each : checked.checks) {
    const char* const result = each.failed() ? "failed" : each.result == verdict::passed ? "passed" : "–";
    out << "<tr><th scope=row>" << element("code", each.name) << "</th>"
        << element("td", result, each.failed() ? " class=failed" : "") << element("td", each.message) << "</tr>\n";
  }
  out << "</table>\n";
}

void write_summary(std::ostream& out, const assessment& found) {
  const requirement& first = found.requirements.front();
  out << "<section class=\"headline columns\">\n";
  write_card(out, "Required capital", amount(first.capital),
             "keeps the chance of ruin to " + aim(first) + (found.price.layer ? ", after reinsurance" : ""));
  write_card(out, "95 % interval", range(first.interval), "from the doubt about the fitted model");
  if (const auto& given = first.given_capital) {
    write_card(out, "Capital held", grouped(plain(given->capital)), "as stated");
    write_card(out, "Its chance of ruin", chance_in_words(*given), "within " + years_in_words(first.horizon));
  }
  out << "</section>\n";
  write_verdict(out, found.checked);
  out << element("p", doubt_in_words(found)) << '\n';
  if (found.requirements.size() == 1) return;
  table rows{{"horizon", "chance of ruin", "required capital", "95 % interval"}};
  for (const requirement& answer : found.requirements) {
    rows.push_back(
        {years_in_words(answer.horizon), percent(answer.target), amount(answer.capital), range(answer.interval)});
  }
  write_table(out, rows);
}

void write_notices(std::ostream& out, const std::vector<std::string>& notices) {
  if (notices.empty()) return;
  out << element("h2", "Notices") << "\n<ul>\n";
  for (const std::string& notice : notices) out << element("li", notice) << '\n';
  out << "</ul>\n";
}

void write_figures(std::ostream& out, const std::vector<figure>& figures) {
  out << element("h2", "The evidence") << "\n<div class=columns>\n";
  for (const figure& each : figures) {
    out << "<figure>" << element("h3", each.title) << '\n'
        << each.svg << '\n'
        << element("figcaption", each.caption) << "</figure>\n";
  }
  out << "</div>\n";
}

void write_basis(std::ostream& out, const std::vector<fact_sheet>& sheets) {
  out << element("h2", "The basis") << "\n<div class=columns>\n";
  for (const fact_sheet& sheet : sheets) {
    write_fact_table(out << "<div>" << element("h3", sheet.title), sheet.rows);
    out << "</div>\n";
  }
  out << "</div>\n";
}

void write_methods(std::ostream& out, const std::vector<requirement>& requirements) {
  out << element("h2", "The calculation")
      << element(
             "p",
             "The solver gives the capital, the simulation checks it, and the two formulas approximate it. The errors "
             "here treat the fitted model as true. The ratio is formula over simulation.",
             " class=aside");
  for (const requirement& answer : requirements) {
    write_fact_table(out << element("h3", "Capital for " + aim(answer) + ", and ruin probabilities around it"),
                     method_rows(answer));
    write_table(out, probability_table(answer));
  }
}

}  // namespace

void write_html(std::ostream& out, const settings& asked, const assessment& found) {
  out << "<!DOCTYPE html>\n<html lang=en>\n<head>\n<meta charset=utf-8>\n"
         "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
         "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      << element("title", "Capital report: " + found.source) << "\n<style>" << page_style << "</style>\n</head>\n"
      << "<body>\n<header>" << element("h1", "Capital report")
      << element("p", "Losses: " + found.source + ". All amounts are in the unit of the losses.") << "</header>\n";
  write_summary(out, found);
  write_notices(out, found.notices);
  if (found.plots) write_figures(out, draw_figures(found, *found.plots));
  write_checks(out, found.checked);
  write_basis(out, model_sheets(asked, found));
  write_methods(out, found.requirements);
  out << element("footer", "Written by " + program_version() + " with seed " + std::to_string(asked.seed) + ".")
      << "\n</body>\n</html>\n";
}

}  // namespace ruin_capital
