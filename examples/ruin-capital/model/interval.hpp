// The interval that the doubt about the fit gives the capital: a percentile bootstrap.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "model/study.hpp"

namespace ruin_capital {

/// The models that resamples of the losses give. They serve every horizon and target.
struct refits {
  std::size_t resamples = 0;
  std::vector<loss_model> models{};  ///< Fewer, if some resamples have no fit.
  std::string first_failure{};
};

refits refit_resamples(const study& work);

/// Empty if no resamples were asked for, or for a reason that it notes.
std::optional<fit_interval> find_interval(const study& work, const refits& fits, const requirement& answer);

}  // namespace ruin_capital
