// Solves  integral of K(t - s) x(s) ds = y(t)  over [0, t], for a positive, falling kernel K.
//
// The kernel is tabulated once. The solution is marched by collocation at Radau points, on panels as wide as the
// residual between those points allows. A panel far wider than the kernel is stable, so panels grow without limit
// once the solution has settled.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/detail/panels/piecewise_polynomial.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

struct panel_fit {
  legendre::block series;
  double excess;      ///< The error over what is allowed. NaN gives up.
  bool last = false;  ///< The function is negligible past this panel.
};

/// Where a march goes.
struct march_plan {
  double end;
  double scale;              ///< The time over which the function first changes much.
  std::vector<double> cuts;  ///< Known kinks, in increasing order.
};

/// Errors close to 0 matter only through their integral, so a singular start needs few panels.
inline double leniency(double t, double scale) { return std::max(1.0, 1e-4 * scale / t); }

/// Appends panels to f up to the plan's end, and says whether it got there. A panel at a singularity is accepted
/// once it is narrower than `finest` times the scale or its own position.
template <on_demand = void>
bool march(piecewise_polynomial<>& f, const march_plan& plan, double finest,
           const std::function<panel_fit(double, double)>& fit) {
  for (double width = plan.scale; f.end() < plan.end;) {
    const double from = f.end();
    const double least = finest * std::max(from, plan.scale);
    const auto cut = std::upper_bound(plan.cuts.begin(), plan.cuts.end(), from + least / 4);
    const double stop = cut != plan.cuts.end() && *cut * (1 + finest / 4) < plan.end ? *cut : plan.end;
    width = std::max(width, least);
    const bool reaches = stop - from <= 1.25 * width;
    const double to = reaches ? stop : from + std::min(width, (stop - from) / 2);
    const panel_fit trial = fit(from, to);
    if (is_nan(trial.excess)) return false;
    const double factor = std::min(0.85 * std::pow(trial.excess, -1.0 / legendre::terms), 8.0);
    if (trial.excess > 1 && width > least) {
      width = (to - from) * (from == 0 ? 0.25 : std::clamp(factor, 0.25, 0.6));
      continue;
    }
    f.append(to, trial.series);
    if (trial.last) break;
    // Far below the tolerance the error is rounding noise, which says nothing of how wide a panel could be.
    const double growth = trial.excess < 1e-4 ? 4 : trial.excess < 1e-2 ? 2 : trial.excess < 0.3 ? 1.3 : 1;
    width = std::max((to - from) * std::max(growth, factor), reaches ? width : 0);
  }
  return true;
}

/// The kernel, to 1e-12 of its mean so far. Empty if it is too rough for that.
template <on_demand = void>
std::optional<piecewise_polynomial<>> tabulate_kernel(const std::function<double(double)>& kernel,
                                                      const march_plan& plan) {
  piecewise_polynomial<> table;
  std::size_t trials_left = 10'000 + 4 * plan.cuts.size();
  const auto fit = [&](double from, double to) -> panel_fit {
    if (trials_left-- == 0) return {{}, missing()};
    legendre::block samples = legendre::stretch(legendre::gauss().nodes, from, to);
    for (double& x : samples) x = kernel(x);
    const legendre::block series = legendre::interpolate(samples);
    // Probes just inside the ends show a drop that the nodes would miss.
    const double width = to - from;
    const double inset = std::min(2 * epsilon() * to / width, 1e-3);
    const double first = kernel(from + inset * width);
    const double last = kernel(to - inset * width);
    const double error = std::max(std::abs(first - legendre::value(series, 2 * inset - 1)),
                                  std::abs(last - legendre::value(series, 1 - 2 * inset)));
    const auto cut = std::lower_bound(plan.cuts.begin(), plan.cuts.end(), from - 1e-10 * to);
    const bool at_cut = cut != plan.cuts.end() && *cut <= to * (1 + 1e-10);
    // A jump that no cut announces would be chased through every one of its sums.
    if (!at_cut && width < 1e-12 * to && first - last > 1e-6) return {{}, missing()};
    const double area = table.integral() + series[0] * width;
    const double rounding = 64 * epsilon() * (first - last) * (to / width);
    const double allowed = 1e-12 * leniency(to, plan.scale) * (area / to) + std::abs(rounding);
    return {series, error == 0 ? 0 : error / allowed, last * (plan.end - to) < 1e-14 * area};
  };
  if (!march(table, plan, 1e-13, fit)) return std::nullopt;
  return table;
}

/// One equation for the series on a panel: dot(row, series) = target.
struct collocation_row {
  legendre::block row;
  double target;
};

template <on_demand = void>
legendre::block solve_rows(const std::array<collocation_row, legendre::terms>& rows) {
  dense_system<double> system(rows.size(), 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) system.add(i, j, rows[i].row[j]);
    system.add(i, rows.size(), rows[i].target);
  }
  system.solve();
  legendre::block series{};
  for (std::size_t i = 0; i < rows.size(); ++i) series[i] = system(i, rows.size());
  return series;
}

/// The right side at one time, and the residual that may be left there.
struct volterra_target {
  double value;
  double allowed;
};

template <on_demand = void>
class volterra_solver {
 public:
  /// A target of NaN gives up.
  volterra_solver(piecewise_polynomial<> kernel, std::function<volterra_target(double)> target)
      : kernel_(std::move(kernel)), target_(std::move(target)) {}

  /// Whether the end was reached within a fixed amount of work, of a second or two.
  bool solve(const march_plan& plan) {
    return march(solution_, plan, 1e-12, [&](double from, double to) { return fit(from, to, plan.scale); });
  }

  [[nodiscard]] const piecewise_polynomial<>& solution() const { return solution_; }

 private:
  static constexpr std::size_t most_work = 4'000'000;

  collocation_row equation(double from, double to, double t, double target) {
    collocation_row result{{}, target - convolution(kernel_, solution_, t, work_)};
    kernel_.for_rules(0, t - from, [&](const legendre::interval& lags, const legendre::block& weights) {
      legendre::add_moments(result.row, legendre::nodes_within(lags, {t - from, t - to}), weights);
      ++work_;
    });
    return result;
  }

  panel_fit fit(double from, double to, double scale) {
    if (work_ > most_work) return {{}, missing()};
    legendre::block times = legendre::stretch(radau_nodes<legendre::terms>(), from, to);
    times.back() = to;
    std::array<collocation_row, legendre::terms> rows{};
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = equation(from, to, times[i], target_(times[i]).value);
    panel_fit result{solve_rows(rows), 0};
    for (const std::size_t gap : {0U, 1U, 4U, 8U, 12U, 15U}) {
      const double t = times[gap] - (times[gap] - (gap == 0 ? from : times[gap - 1])) / 2;
      const volterra_target target = target_(t);
      const collocation_row probe = equation(from, to, t, target.value);
      const double residual = std::abs(probe.target - legendre::dot(probe.row, result.series));
      if (!is_finite(residual)) return {{}, missing()};
      result.excess = std::max(result.excess, residual / (target.allowed * leniency(to, scale)));
    }
    return result;
  }

  piecewise_polynomial<> kernel_;
  std::function<volterra_target(double)> target_;
  piecewise_polynomial<> solution_;
  std::size_t work_ = 0;
};

}  // namespace ruin::detail
