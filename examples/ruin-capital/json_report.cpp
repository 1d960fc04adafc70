#include <nlohmann/json.hpp>

#include "report.hpp"

namespace ruin_capital {

void write_json(std::ostream& out, const settings& asked, const assessment& found) {
  using json = nlohmann::ordered_json;

  const auto or_null = [](const std::optional<double>& x) { return x ? json(*x) : json(); };

  json probabilities = json::array();
  for (const auto& row : found.probabilities) {
    probabilities.push_back({{"capital", row.capital},
                             {"asymptotic", row.asymptotic},
                             {"simulation", row.simulation},
                             {"standard_error", row.standard_error},
                             {"solver", or_null(row.solver.value)},
                             {"solver_error", or_null(row.solver.error)},
                             {"ratio", row.ratio()}});
  }
  const json report{{"source", found.source},
                    {"claims", found.claims},
                    {"years", asked.years},
                    {"rate", found.rate},
                    {"mean_claim", found.mean_claim},
                    {"loading", asked.loading},
                    {"premium", found.premium},
                    {"interest", asked.interest},
                    {"horizon", asked.horizon},
                    {"target", asked.target},
                    {"seed", asked.seed},
                    {"fit",
                     {{"threshold", asked.threshold},
                      {"exceedances", found.fit.exceedances},
                      {"shape", found.fit.shape},
                      {"shape_standard_error", found.fit.shape_standard_error},
                      {"scale", found.fit.scale},
                      {"scale_standard_error", found.fit.scale_standard_error},
                      {"log_likelihood", found.fit.log_likelihood}}},
                    {"capital",
                     {{"asymptotic", found.capital.asymptotic},
                      {"simulation", found.capital.simulation},
                      {"standard_error", found.capital.standard_error},
                      {"lower", found.capital.lower},
                      {"upper", found.capital.upper},
                      {"paths", found.capital.paths},
                      {"precision_reached", found.capital.precision_reached},
                      {"solver", or_null(found.solver_capital.value)},
                      {"solver_error", or_null(found.solver_capital.error)}}},
                    {"probabilities", probabilities}};

  // A file's name or heading need not be UTF-8.
  out << report.dump(2, ' ', false, json::error_handler_t::replace) << '\n';
}

}  // namespace ruin_capital
