#include <nlohmann/json.hpp>

#include "output/report.hpp"

namespace ruin_capital {
namespace {

using json = nlohmann::ordered_json;

json or_null(const std::optional<double>& x) { return x ? json(*x) : json(); }

json with_solver(json object, const std::optional<solved>& found) {
  object["solver"] = found ? json(found->value) : json();
  object["solver_error"] = found ? json(found->error) : json();
  return object;
}

json describe(const std::optional<fit_interval>& interval) {
  if (!interval) return {};
  return {{"lower", interval->lower},
          {"upper", or_null(interval->upper)},
          {"level", 0.95},
          {"resamples", interval->resamples},
          {"failures", interval->failures}};
}

json describe(const probability_row& row) {
  return with_solver({{"capital", row.capital},
                      {"asymptotic", or_null(row.asymptotic)},
                      {"second_order", or_null(row.second_order)},
                      {"simulation", or_null(row.simulation)},
                      {"standard_error", or_null(row.standard_error)},
                      {"ratio", or_null(row.ratio())}},
                     row.solver);
}

json describe_capital(const requirement& answer) {
  const auto simulated = [&](auto member) { return answer.simulation ? json(*answer.simulation.*member) : json(); };
  return with_solver({{"value", answer.capital},
                      {"interval", describe(answer.interval)},
                      {"asymptotic", or_null(answer.asymptotic)},
                      {"second_order", or_null(answer.second_order)},
                      {"simulation", simulated(&simulated_capital::value)},
                      {"standard_error", simulated(&simulated_capital::standard_error)},
                      {"lower", simulated(&simulated_capital::lower)},
                      {"upper", simulated(&simulated_capital::upper)},
                      {"paths", simulated(&simulated_capital::paths)},
                      {"precision_reached", answer.simulation && answer.simulation->precision_reached}},
                     answer.solver);
}

json describe(const requirement& answer) {
  json probabilities = json::array(), given;
  for (const probability_row& row : answer.probabilities) probabilities.push_back(describe(row));
  if (answer.given_capital) {
    given = describe(*answer.given_capital);
    given["probability"] = or_null(answer.given_capital->probability());
  }
  return {{"capital", describe_capital(answer)},
          {"horizon", answer.horizon},
          {"target", answer.target},
          {"probabilities", probabilities},
          {"year_end",
           {{"value_at_risk", or_null(answer.year_end.value_at_risk)},
            {"expected_shortfall", or_null(answer.year_end.expected_shortfall)}}},
          {"given_capital", given}};
}

json describe(const remedy& answer) { return {{"flags", answer.flags}, {"capital", or_null(answer.capital)}}; }

json describe(const std::vector<check>& checks) {
  json all = json::array();
  for (const check& each : checks) {
    all.push_back({{"name", each.name},
                   {"passed", !each.failed()},
                   {"tested", each.result != verdict::untested},
                   {"message", each.message}});
    all.back().update(describe(each.answer));
  }
  return all;
}

json describe(const tail_fit& fit) {
  return {{"threshold", fit.threshold},
          {"threshold_is_default", fit.threshold_is_default},
          {"exceedances", fit.exceedances},
          {"censored", fit.censored},
          {"shape", fit.shape},
          {"shape_standard_error", fit.shape_standard_error},
          {"scale", fit.scale},
          {"scale_standard_error", fit.scale_standard_error},
          {"log_likelihood", fit.log_likelihood},
          {"aic", fit.aic},
          {"tail_anderson_darling", fit.tail_anderson_darling}};
}

json describe(const std::optional<reinsurance>& layer) {
  if (!layer) return {};
  return {{"retention", layer->retention},
          {"limit", or_null(layer->limit)},
          {"loading", layer->loading},
          {"mean_ceded", layer->mean_ceded},
          {"premium", layer->premium}};
}

}  // namespace

void write_json(std::ostream& out, const settings& asked, const assessment& found) {
  json report = describe(found.requirements.front());
  report.update({{"checks", describe(found.checked.checks)},
                 {"with_all_flags", found.checked.together.flags.empty() ? json() : describe(found.checked.together)},
                 {"source", found.source},
                 {"notices", found.notices},
                 {"claims", found.claims},
                 {"years", found.years},
                 {"rate", found.rate},
                 {"rate_variation", found.rate_variation},
                 {"inflation", asked.inflation},
                 {"max_loss", or_null(asked.max_loss)},
                 {"mean_claim", found.price.fitted_mean},
                 {"observed_mean", found.price.observed_mean},
                 {"loading", found.price.loading},
                 {"premium", found.price.premium},
                 {"interest", asked.interest},
                 {"seed", asked.seed},
                 {"fit", describe(found.fit)},
                 {"reinsurance", describe(found.price.layer)}});
  for (const requirement& answer : found.requirements) report["requirements"].push_back(describe(answer));

  // An infinite figure comes out as null.
  out << report.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
}

}  // namespace ruin_capital
