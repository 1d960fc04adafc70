#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

#include "report.hpp"

namespace ruin_capital {
namespace {

std::string exponential(double value, int places) {
  return (std::ostringstream() << std::scientific << std::setprecision(places) << value).str();
}

// Falls back on an exponent where the digits would run out of their column.
std::string decimals(double value, int places) {
  if (value >= 1e14 || places > 12) return exponential(value, 4);
  return (std::ostringstream() << std::fixed << std::setprecision(places) << value).str();
}

// Losses come in any unit, so the decimal places follow the size of the number.
int places_for(double value, int digits) {
  return value > 0 ? std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(value)))) : 0;
}

std::string significant(double value, int digits) { return decimals(value, places_for(value, digits)); }

std::string with_error(double value, double standard_error, int digits) {
  const int places = places_for(value, digits);
  return decimals(value, places) + "  (standard error " +
         decimals(standard_error, std::max(places, places_for(standard_error, 1))) + ")";
}

std::ostream& item(std::ostream& out, const char* label) {
  return out << "  " << std::left << std::setw(16) << label << std::right;
}

void write_model(std::ostream& out, const settings& asked, const assessment& found) {
  out << "Losses: " << found.source << '\n';
  item(out, "claims") << found.claims << " in " << asked.years << " years\n";
  item(out, "Poisson rate") << significant(found.rate, 4) << " a year\n";

  out << "\nGeneralized Pareto tail above " << asked.threshold << '\n';
  item(out, "claims above") << found.fit.exceedances << '\n';
  item(out, "shape") << with_error(found.fit.shape, found.fit.shape_standard_error, 5) << '\n';
  item(out, "scale") << with_error(found.fit.scale, found.fit.scale_standard_error, 5) << '\n';

  out << "\nModel\n";
  item(out, "mean claim") << significant(found.mean_claim, 5) << '\n';
  item(out, "premium") << significant(found.premium, 5) << " a year (loading " << asked.loading << ")\n";
  item(out, "interest") << asked.interest << '\n';
}

void write_capital(std::ostream& out, const settings& asked, const capital_estimates& capital) {
  out << "\nRequired capital for a ruin probability of " << asked.target << " within " << asked.horizon
      << (asked.horizon == 1 ? " year\n" : " years\n");
  item(out, "by formula") << significant(capital.asymptotic, 4) << '\n';
  item(out, "by simulation") << with_error(capital.simulation, capital.standard_error, 4) << '\n';
  item(out, "95 % interval") << significant(capital.lower, 4) << " to " << significant(capital.upper, 4) << ", from "
                             << capital.paths << " paths"
                             << (capital.precision_reached ? "\n" : " (precision not reached)\n");
}

void write_solver_capital(std::ostream& out, const solver_estimate& capital) {
  item(out, "by solver");
  if (capital.value && capital.error) {
    out << significant(*capital.value, 5) << "  (error " << significant(*capital.error, 1) << ")\n";
  } else {
    out << "did not converge\n";
  }
}

void write_table(std::ostream& out, const std::vector<probability_row>& rows) {
  const auto line = [&out](const auto&... cells) { ((out << ' ' << std::setw(14) << cells), ...) << '\n'; };
  out << "\nRuin probabilities (the ratio is formula over simulation)\n";
  line("capital", "formula", "solver", "simulation", "standard error", "ratio");
  for (const auto& row : rows) {
    line(significant(row.capital, 4), exponential(row.asymptotic, 3),
         row.solver.value ? exponential(*row.solver.value, 3) : "-", exponential(row.simulation, 3),
         exponential(row.standard_error, 1), std::isfinite(row.ratio()) ? decimals(row.ratio(), 3) : "-");
  }
}

}  // namespace

void write_text(std::ostream& out, const settings& asked, const assessment& found) {
  out << std::setprecision(12);
  write_model(out, asked, found);
  write_capital(out, asked, found.capital);
  write_solver_capital(out, found.solver_capital);
  write_table(out, found.probabilities);
}

}  // namespace ruin_capital
