#include "output/figures.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "output/chart.hpp"
#include "output/palette.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

// A formula is no probability where it passes 1.
series up_to_one(series formula) {
  std::erase_if(formula, [](const point& p) { return p.y > 1; });
  return formula;
}

const series& truth(const plot_data& data) { return data.solver.empty() ? data.simulation.centre : data.solver; }

axis capital_axis(const plot_data& data) {
  return {"Starting capital (log scale)", spacing::logarithmic, data.capitals};
}

figure ruin_curves(const requirement& first, const plot_data& data) {
  const std::string title = "How the chance of ruin falls with capital";
  chart plot(title, capital_axis(data),
             {"Probability of ruin within " + years_in_words(first.horizon), spacing::logarithmic,
              gather(&point::y, {truth(data), up_to_one(data.formula)}, {first.target})});
  plot.horizontal(first.target, "target " + percent(first.target));
  plot.line(truth(data), {blue}, data.solver.empty() ? "Truth (simulation)" : "Truth (solver)");
  plot.band(data.simulation, blue, "Simulation, 95 % band");
  plot.line(up_to_one(data.formula), {orange, 2, true}, "Formula");
  plot.line(up_to_one(data.second_order), {green, 1.6, true}, "Second order");
  if (first.interval && first.interval->upper) {
    const double least = std::max(first.interval->lower, data.capitals.front() / 2);
    const double most = std::min(*first.interval->upper, data.capitals.back() * 2);
    plot.line({{least, first.target}, {most, first.target}}, {red, 3}, "Capital, 95 % interval");
  }
  return {title, plot.svg(),
          "The required capital is where the true curve crosses the target. Both axes are logarithmic. The band is "
          "the error of the simulation alone, and is often thinner than the line."};
}

figure ratio(const requirement& first, const plot_data& data) {
  const std::string title = "How far the formula is from the truth";
  if (up_to_one(data.formula).empty() || truth(data).empty()) {
    return {title, "",
            "Here there is no formula to compare" + (first.asymptotic ? "." : ": " + first.no_formula + ".")};
  }
  series ratios, second;
  banded_series band;
  for (std::size_t i = 0; i < data.formula.size(); ++i) {
    const auto [capital, formula] = data.formula[i];
    if (!data.second_order.empty() && data.second_order[i].y <= 1)
      second.push_back({capital, data.second_order[i].y / truth(data)[i].y});
    if (formula > 1) continue;
    ratios.push_back({capital, formula / truth(data)[i].y});
    if (!data.simulation.lower.empty() && data.simulation.lower[i].y > 0) {
      band.add(capital, ratios.back().y, formula / data.simulation.upper[i].y, formula / data.simulation.lower[i].y);
    }
  }
  chart plot(title, capital_axis(data), {"Formula ÷ truth", spacing::linear, gather(&point::y, {ratios}, {0, 1.1})});
  plot.horizontal(1, "exact");
  if (first.capital >= ratios.front().x) plot.vertical(first.capital, "required capital");
  plot.line(ratios, {blue}, "Formula");
  plot.line(second, {green, 1.6, true}, "Second order");
  plot.band(band, blue, "Simulation, 95 % band");
  return {title, plot.svg(),
          "The formula counts only ruin by one large claim, and is exact only in the limit of large capital. Below 1 "
          "it understates the risk; above 1 it overstates it. The second order adds the other claims and the premium."};
}

figure fitted_tail(const assessment& found, const plot_data& data) {
  const std::string title = "The fitted tail over the losses";
  const std::vector<series> both{data.observed_tail, data.fitted_tail};
  chart plot(title, {"Size of loss (log scale)", spacing::logarithmic, gather(&point::x, both)},
             {"Share of losses that are larger", spacing::logarithmic, gather(&point::y, both)});
  plot.vertical(found.fit.threshold, "threshold");
  plot.dots(data.observed_tail, grey, "Recorded losses");
  plot.line(data.fitted_tail, {blue}, found.fit.exponential() ? "Exponential fit" : "Generalized Pareto fit");
  return {title, plot.svg(),
          "Losses before any reinsurance. Above the threshold the dots should follow the line; the last few always "
          "scatter. Beyond the largest loss the line is an extrapolation."};
}

figure hill(const assessment& found, const plot_data& data) {
  const std::string title = "Hill plot of the tail index";
  if (data.hill.centre.empty()) return {title, "", "Too few distinct positive losses for a Hill plot."};
  const double fitted = found.fit.exponential() ? 0 : 1 / found.fit.shape;
  const auto used = static_cast<double>(found.fit.exceedances);
  chart plot(title,
             {"Number of largest losses used (log scale)", spacing::logarithmic,
              gather(&point::x, {data.hill.centre}, {used})},
             {"Tail index", spacing::linear, gather(&point::y, {data.hill.centre}, {0, std::min(1.4 * fitted, 20.0)})});
  if (fitted > 0 && fitted < 20) plot.horizontal(fitted, "fit: " + significant(fitted, 3));
  plot.vertical(used, "threshold");
  plot.line(data.hill.centre, {blue, 1.6}, "Hill estimate");
  plot.band(data.hill, blue, "95 % band");
  return {title, plot.svg(),
          "A second view of the tail: the lower the index, the heavier it is. A level stretch near the fitted index "
          "supports the fit; a steady drift means that the result depends on the threshold."};
}

figure surplus(const requirement& first, const plot_data& data) {
  const std::string title = "Sample paths of the surplus";
  std::vector<double> levels = gather(&point::y, data.paths, {0});
  // One huge claim would otherwise flatten every path.
  const double floor = -0.3 * std::ranges::max(levels);
  levels = gather(&point::y, {data.ruined_path}, levels);
  for (double& level : levels) level = floor < 0 ? std::max(level, floor) : level;
  chart plot(title, {"Years from now", spacing::linear, {0, first.horizon}}, {"Surplus", spacing::linear, levels});
  plot.horizontal(0, "ruin");
  for (const series& path : data.paths) plot.line(path, {grey, 0.9}, &path == data.paths.data() ? "Random paths" : "");
  plot.line(data.ruined_path, {red}, "First path ruined");
  const std::string drawn = grouped(std::to_string(data.paths_drawn));
  return {title, plot.svg(),
          "Each path starts from the required capital, earns premium and interest, and pays claims drawn from the "
          "model. The first " +
              std::to_string(data.paths.size()) + " are shown. " +
              (data.ruined_path.empty() ? "None of the " + drawn + " drawn was ruined."
                                        : "The red one, number " + drawn + ", was the first to be ruined.")};
}

}  // namespace

std::vector<figure> draw_figures(const assessment& found, const plot_data& data) {
  const requirement& first = found.requirements.front();
  std::vector<figure> figures{ruin_curves(first, data), ratio(first, data)};
  for (figure& each : draw_checks(found, data)) figures.push_back(std::move(each));
  figures.insert(figures.end(), {fitted_tail(found, data), hill(found, data), surplus(first, data)});
  return figures;
}

}  // namespace ruin_capital
