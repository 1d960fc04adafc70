#include "output/tables.hpp"

#include <algorithm>
#include <cmath>

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

fact_sheet fit_sheet(const tail_fit& fit) {
  return {
      "Generalized Pareto tail",
      {{"threshold", plain(fit.threshold) + (fit.threshold_is_default ? "  (by default)" : "")},
       {"claims above", std::to_string(fit.exceedances) +
                            (fit.censored > 0 ? ", of which " + std::to_string(fit.censored) + " at their limit" : "")},
       {"shape", fit.exponential() ? "0  (an exponential tail)" : with_error(fit.shape, fit.shape_standard_error, 5)},
       {"scale", with_error(fit.scale, fit.scale_standard_error, 5)},
       {"AIC", decimals(fit.aic, 1)},
       {"Anderson-Darling",
        decimals(fit.tail_anderson_darling, 3) + "  (right tail; poor above " + plain(poor_fit) + ")"}}};
}

fact_sheet layer_sheet(const reinsurance& layer) {
  return {"Reinsurance",
          {{"layer", (layer.limit ? plain(*layer.limit) : "unlimited") + " in excess of " + plain(layer.retention)},
           {"ceded", significant(layer.mean_ceded, 5) + " a claim, on average"},
           {"price", significant(layer.premium, 5) + " a year (loading " + plain(layer.loading) + ")"}}};
}

std::string amount_or_infinite(double amount, int digits) {
  return std::isinf(amount) ? "infinite" : significant(amount, digits);
}

fact_sheet book_sheet(const settings& asked, const assessment& found) {
  const pricing& price = found.price;
  const std::string gross = price.layer ? " before reinsurance" : "";
  const std::string basis = asked.premium                   ? "  (by --premium)"
                            : std::isinf(price.fitted_mean) ? "  (on the observed mean)"
                                                            : "";
  table rows{{"claims", std::to_string(found.claims) + " in " + years_in_words(found.years)},
             {"Poisson rate", significant(found.rate, 4) + " a year" + (asked.rate ? "  (by --rate)" : "")}};
  if (found.rate_variation > 0) rows.push_back({"rate variation", significant(found.rate_variation, 3) + "  (gamma)"});
  if (asked.inflation != 0) rows.push_back({"inflation", percent(asked.inflation) + " a year, up to the last"});
  if (asked.max_loss) rows.push_back({"cap on a loss", plain(*asked.max_loss)});
  rows.insert(rows.end(),
              {{"mean claim", amount_or_infinite(price.fitted_mean, 5) + " fitted, " +
                                  significant(price.observed_mean, 5) + " observed" + gross},
               {"loading", plain(asked.premium ? rounded(price.loading, 3) : price.loading) + basis},
               {"premium", significant(price.premium, 5) + (price.layer ? " a year after reinsurance" : " a year")},
               {"interest", plain(asked.interest)}});
  return {"Model", rows};
}

// A formula is no probability where it passes 1.
std::string formula_cell(std::optional<double> value) {
  return !value ? "-" : *value > 1 ? "out of range" : exponential(*value, 3);
}

}  // namespace

std::vector<fact_sheet> model_sheets(const settings& asked, const assessment& found) {
  std::vector<fact_sheet> sheets{book_sheet(asked, found), fit_sheet(found.fit)};
  if (found.price.layer) sheets.push_back(layer_sheet(*found.price.layer));
  return sheets;
}

table method_rows(const requirement& answer) {
  const std::optional<simulated_capital>& simulated = answer.simulation;
  const auto at_end = [](std::optional<double> amount) {
    return amount ? amount_or_infinite(*amount, 4) : "not computed";
  };
  const auto formula = [&](std::optional<double> capital) {
    return capital ? significant(*capital, 4) : "none: " + answer.no_formula;
  };
  return {{"by solver", answer.solver ? significant(answer.solver->value, 5) + "  (error " +
                                            significant(answer.solver->error, 1) + ")"
                                      : "did not converge"},
          {"by simulation", simulated ? with_error(simulated->value, simulated->standard_error, 4) + ", from " +
                                            std::to_string(simulated->paths) + " paths" +
                                            (simulated->precision_reached ? "" : " (precision not reached)")
                                      : "not computed"},
          {"by formula", formula(answer.asymptotic)},
          {"by second order", formula(answer.second_order)},
          {"loss at the end", "value at risk " + at_end(answer.year_end.value_at_risk) + ", expected shortfall " +
                                  at_end(answer.year_end.expected_shortfall)}};
}

table probability_table(const requirement& answer) {
  table rows{{"capital", "formula", "second order", "solver", "simulation", "standard error", "ratio"}};
  for (const probability_row& row : answer.probabilities) {
    const auto ratio = row.asymptotic <= 1.0 ? row.ratio() : std::nullopt;
    rows.push_back({significant(row.capital, 4), formula_cell(row.asymptotic), formula_cell(row.second_order),
                    row.solver ? exponential(row.solver->value, 3) : "-",
                    row.simulation ? exponential(*row.simulation, 3) : "-",
                    row.standard_error ? exponential(*row.standard_error, 1) : "-", ratio ? decimals(*ratio, 3) : "-"});
  }
  return rows;
}

std::string chance_in_words(const probability_row& given) {
  const std::optional<double> chance = given.probability();
  if (!chance) return "not computed";
  const double error = given.solver ? given.solver->error : given.standard_error.value_or(0);
  return error > *chance / 2 ? "below " + percent(rounded(*chance + 2 * error, 1)) : percent(rounded(*chance, 3));
}

std::string remedy_in_words(const remedy& answer) {
  if (!answer.capital) return "Try " + command_words(answer.flags) + ".";
  return "With " + command_words(answer.flags) + " the capital is " + rough(*answer.capital) + ".";
}

std::string verdict_in_words(const check_report& checked) {
  const auto count = [&](verdict result) {
    return static_cast<std::size_t>(std::ranges::count(checked.checks, result, &check::result));
  };
  const std::size_t tested = checked.checks.size() - count(verdict::untested);
  return "The model " +
         (count(verdict::failed) > 0 ? "FAILS " + std::to_string(count(verdict::failed)) + " of the " : "passes all ") +
         counted(tested, "check") +
         (tested < checked.checks.size() ? " that the record allows" : " against the record");
}

bool adds_up_to_more(const check_report& checked) {
  const auto is_all = [&](const check& each) { return each.answer.flags == checked.together.flags; };
  return std::ranges::count_if(checked.checks, &check::failed) > 1 || std::ranges::none_of(checked.checks, is_all);
}

}  // namespace ruin_capital
