#include <initializer_list>

#include "output/report.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

template <class Record>
std::optional<double> part(const std::optional<Record>& record, double Record::*member) {
  return record ? std::optional(*record.*member) : std::nullopt;
}

void write_row(std::ostream& out, std::initializer_list<std::optional<double>> cells) {
  for (const auto& cell : cells) out << (&cell == cells.begin() ? "" : ",") << (cell ? plain(*cell) : "");
  out << '\n';
}

}  // namespace

void write_csv(std::ostream& out, const assessment& found) {
  out << "horizon,target,required_capital,required_lower,required_upper,"
         "capital,asymptotic,solver,simulation,standard_error,ratio\n";
  for (const requirement& answer : found.requirements) {
    std::vector<probability_row> rows = answer.probabilities;
    if (answer.given_capital) rows.push_back(*answer.given_capital);
    for (const probability_row& row : rows) {
      write_row(out, {answer.horizon, answer.target, answer.capital, part(answer.interval, &fit_interval::lower),
                      answer.interval ? answer.interval->upper : std::nullopt, row.capital, row.asymptotic,
                      part(row.solver, &solved::value), row.simulation, row.standard_error, row.ratio()});
    }
  }
}

}  // namespace ruin_capital
