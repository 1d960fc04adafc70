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

/// A fit with a smaller shape stands for an exponential tail.
inline constexpr double least_heavy_shape = 1e-6;

struct tail_fit {
  double threshold;
  bool threshold_is_default;
  std::size_t exceedances;
  std::size_t censored;
  double shape;
  double shape_standard_error;
  double scale;
  double scale_standard_error;
  double log_likelihood;
  double aic;
  double tail_anderson_darling;

  [[nodiscard]] bool exponential() const { return shape < least_heavy_shape; }
};

struct reinsurance {
  double retention;
  std::optional<double> limit;
  double loading;
  double mean_ceded;  ///< Of one claim.
  double premium;     ///< A year.
};

/// The means are of one claim, before reinsurance.
struct pricing {
  double fitted_mean = 0;  ///< May be infinite.
  double observed_mean = 0;
  double observed_ceded = 0;
  double loading = 0;  ///< As given, or as --premium implies it.
  double gross_premium = 0;
  double premium = 0;  ///< After reinsurance.
  std::optional<reinsurance> layer{};
};

struct year_of_record {
  double start = 0;  ///< 1980.5 for July 1980.
  double count = 0;
  double total = 0;  ///< Before reinsurance.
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
  std::optional<double> asymptotic{};
  std::optional<double> second_order{};
  std::optional<double> simulation{};
  std::optional<double> standard_error{};
  std::optional<solved> solver{};

  [[nodiscard]] std::optional<double> probability() const { return solver ? solver->value : simulation; }
  [[nodiscard]] std::optional<double> ratio() const {
    return asymptotic && simulation && *simulation > 0 ? std::optional(*asymptotic / *simulation) : std::nullopt;
  }
};

/// Of the discounted claims less premiums at the horizon's end, at the target. Neither is below 0.
struct year_end_loss {
  std::optional<double> value_at_risk{};
  std::optional<double> expected_shortfall{};  ///< May be infinite.
};

/// The answer for one horizon and one target. A notice says why a part is missing.
struct requirement {
  double horizon;
  double target;
  double capital = 0;  ///< The solver's, or else the simulation's.
  std::optional<fit_interval> interval{};
  std::optional<double> asymptotic{};
  std::optional<double> second_order{};
  std::string no_formula{};  ///< Why one of those two is missing.
  std::optional<simulated_capital> simulation{};
  std::optional<solved> solver{};
  year_end_loss year_end{};
  std::vector<probability_row> probabilities{};
  std::optional<probability_row> given_capital{};
};

/// Arguments to add to the command, and the capital that it then gives for the first horizon and target.
struct remedy {
  std::vector<std::string> flags{};
  std::optional<double> capital{};
};

enum class verdict { passed, failed, untested };

/// A check of the model against the record.
struct check {
  std::string name{};
  verdict result;
  std::string message;
  remedy answer{};

  [[nodiscard]] bool failed() const { return result == verdict::failed; }
};

struct check_report {
  std::vector<check> checks{};
  /// The flags of each failed check in turn, each found with the earlier ones given. Empty if none failed.
  remedy together{};
};

/// The middle 95 % of a year under the model.
struct yearly_band {
  double lower;
  double upper;
};

struct plot_data {
  std::vector<double> capitals{};  ///< The next four are at these, or empty.
  series formula{};
  series second_order{};
  series solver{};
  banded_series simulation{};
  series observed_tail{};
  series fitted_tail{};
  banded_series hill{};
  std::vector<series> paths{};
  series ruined_path{};
  int paths_drawn = 0;
  std::vector<year_of_record> years{};
  yearly_band counts{};
  std::optional<yearly_band> totals{};
  series by_threshold{};  ///< The capital, at a fixed rate.
};

struct assessment {
  std::string source;
  std::vector<std::string> notices;
  std::size_t claims;
  double years;
  double rate;
  double rate_variation;
  tail_fit fit;
  pricing price;
  std::vector<requirement> requirements{};
  check_report checked{};
  std::optional<plot_data> plots{};  ///< Only for --report.
};

}  // namespace ruin_capital
