// What the program finds, as plain numbers, so that the reports compile without the library's methods.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/point.hpp"

namespace ruin_capital {

/// The tail Anderson-Darling statistic above which a fit is called poor.
inline constexpr double poor_fit = 0.5;

struct tail_fit {
  double threshold;
  bool threshold_is_default;
  std::size_t exceedances;
  double shape;
  double shape_standard_error;
  double scale;
  double scale_standard_error;
  double log_likelihood;
  double aic;
  double tail_anderson_darling;
};

struct reinsurance {
  double retention;
  std::optional<double> limit;
  double loading;
  double mean_ceded;  ///< Of one claim.
  double premium;     ///< A year.
};

struct simulated_capital {
  double value;
  double standard_error;
  double lower;  ///< With `upper`, the simulation's 95 % interval.
  double upper;
  std::int64_t paths;
  bool precision_reached;
};

struct solved {
  double value;
  double error;
};

/// The 95 % interval that the doubt about the fit gives the capital.
struct fit_interval {
  double lower;
  std::optional<double> upper;  ///< Empty if too many resamples failed to bound it.
  std::size_t resamples;
  std::size_t failures;
};

struct probability_row {
  double capital;
  std::optional<double> asymptotic;
  double simulation;
  double standard_error;
  std::optional<solved> solver;

  [[nodiscard]] std::optional<double> ratio() const {
    return asymptotic && simulation > 0 ? std::optional(*asymptotic / simulation) : std::nullopt;
  }
};

/// The answer for one horizon and one target. A notice says why a part is missing.
struct requirement {
  double horizon;
  double target;
  std::optional<fit_interval> interval{};
  std::optional<double> asymptotic{};
  simulated_capital simulation{};
  std::optional<solved> solver{};
  std::vector<probability_row> probabilities{};

  [[nodiscard]] double capital() const { return solver ? solver->value : simulation.value; }
};

struct plot_data {
  series formula{};  ///< This and `solver` are empty, or at the capitals of `simulation`.
  series solver{};
  banded_series simulation{};
  series observed_tail{};
  series fitted_tail{};
  banded_series hill{};
  std::vector<series> paths{};
  series ruined_path{};
  int paths_drawn = 0;
};

struct assessment {
  std::string source;
  std::vector<std::string> notices;
  std::size_t claims;
  double years;
  double rate;
  tail_fit fit{};
  double mean_claim = 0;  ///< Before reinsurance.
  double premium = 0;     ///< After it.
  std::optional<reinsurance> layer{};
  std::vector<requirement> requirements{};
  std::optional<plot_data> plots{};  ///< Only for --report.
};

}  // namespace ruin_capital
