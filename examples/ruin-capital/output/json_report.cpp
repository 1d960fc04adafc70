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

json describe(const requirement& answer) {
  json probabilities = json::array();
  for (const probability_row& row : answer.probabilities) {
    probabilities.push_back(with_solver({{"capital", row.capital},
                                         {"asymptotic", or_null(row.asymptotic)},
                                         {"simulation", row.simulation},
                                         {"standard_error", row.standard_error},
                                         {"ratio", or_null(row.ratio())}},
                                        row.solver));
  }
  return {{"capital", with_solver({{"value", answer.capital()},
                                   {"interval", describe(answer.interval)},
                                   {"asymptotic", or_null(answer.asymptotic)},
                                   {"simulation", answer.simulation.value},
                                   {"standard_error", answer.simulation.standard_error},
                                   {"lower", answer.simulation.lower},
                                   {"upper", answer.simulation.upper},
                                   {"paths", answer.simulation.paths},
                                   {"precision_reached", answer.simulation.precision_reached}},
                                  answer.solver)},
          {"horizon", answer.horizon},
          {"target", answer.target},
          {"probabilities", probabilities}};
}

json describe(const tail_fit& fit) {
  return {{"threshold", fit.threshold},
          {"threshold_is_default", fit.threshold_is_default},
          {"exceedances", fit.exceedances},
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
  report.update({{"source", found.source},
                 {"notices", found.notices},
                 {"claims", found.claims},
                 {"years", found.years},
                 {"rate", found.rate},
                 {"mean_claim", found.mean_claim},
                 {"loading", asked.loading},
                 {"premium", found.premium},
                 {"interest", asked.interest},
                 {"seed", asked.seed},
                 {"fit", describe(found.fit)},
                 {"reinsurance", describe(found.layer)}});
  for (const requirement& answer : found.requirements) report["requirements"].push_back(describe(answer));

  // A file's name need not be UTF-8.
  out << report.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
}

}  // namespace ruin_capital
