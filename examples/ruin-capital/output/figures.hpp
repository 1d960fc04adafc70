// The plots of the page, with their captions.
#pragma once

#include <string>
#include <vector>

#include "model/assessment.hpp"

namespace ruin_capital {

struct figure {
  std::string title;
  std::string svg;  ///< Empty if there is nothing to draw, for a reason that the caption gives.
  std::string caption;
};

/// The report's plots, for the first horizon and target.
std::vector<figure> draw_figures(const assessment& found, const plot_data& data);
/// Those of them that set the model beside the record: its years, if it has dates, and the capital by threshold.
std::vector<figure> draw_checks(const assessment& found, const plot_data& data);

}  // namespace ruin_capital
