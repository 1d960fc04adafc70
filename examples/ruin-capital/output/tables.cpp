#include "output/tables.hpp"

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

fact_sheet fit_sheet(const tail_fit& fit) {
  return {"Generalized Pareto tail",
          {{"threshold", plain(fit.threshold) + (fit.threshold_is_default ? "  (by default)" : "")},
           {"claims above", std::to_string(fit.exceedances)},
           {"shape", with_error(fit.shape, fit.shape_standard_error, 5)},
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

}  // namespace

std::vector<fact_sheet> model_sheets(const settings& asked, const assessment& found) {
  std::vector<fact_sheet> sheets{
      {"Model",
       {{"claims", std::to_string(found.claims) + " in " + years_in_words(found.years)},
        {"Poisson rate", significant(found.rate, 4) + " a year"},
        {"mean claim", significant(found.mean_claim, 5) + (found.layer ? " before reinsurance" : "")},
        {"loading", plain(asked.loading)},
        {"premium", significant(found.premium, 5) + (found.layer ? " a year after reinsurance" : " a year")},
        {"interest", plain(asked.interest)}}},
      fit_sheet(found.fit)};
  if (found.layer) sheets.push_back(layer_sheet(*found.layer));
  return sheets;
}

table method_rows(const requirement& answer) {
  const simulated_capital& simulated = answer.simulation;
  return {{"by solver", answer.solver ? significant(answer.solver->value, 5) + "  (error " +
                                            significant(answer.solver->error, 1) + ")"
                                      : "did not converge"},
          {"by simulation", with_error(simulated.value, simulated.standard_error, 4) + ", from " +
                                std::to_string(simulated.paths) + " paths" +
                                (simulated.precision_reached ? "" : " (precision not reached)")},
          {"by formula", answer.asymptotic ? significant(*answer.asymptotic, 4) : "none: the layer leaves no tail"}};
}

table probability_table(const requirement& answer) {
  table rows{{"capital", "formula", "solver", "simulation", "standard error", "ratio"}};
  for (const probability_row& row : answer.probabilities) {
    const auto ratio = row.ratio();
    rows.push_back({significant(row.capital, 4), row.asymptotic ? exponential(*row.asymptotic, 3) : "-",
                    row.solver ? exponential(row.solver->value, 3) : "-", exponential(row.simulation, 3),
                    exponential(row.standard_error, 1), ratio ? decimals(*ratio, 3) : "-"});
  }
  return rows;
}

}  // namespace ruin_capital
