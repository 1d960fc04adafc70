#include <algorithm>

#include "output/chart.hpp"
#include "output/figures.hpp"
#include "output/palette.hpp"

namespace ruin_capital {
namespace {

std::string years_beside_band(const std::string& title, const std::string& measure,
                              const std::vector<year_of_record>& years, double year_of_record::*part,
                              const std::optional<yearly_band>& band) {
  series inside, outside;
  for (const year_of_record& year : years) {
    const bool strays = band && (year.*part < band->lower || year.*part > band->upper);
    (strays ? outside : inside).push_back({year.start, year.*part});
  }
  const double first = years.front().start - 0.5, last = years.back().start + 0.5;
  chart plot(title, {"Start of the year", spacing::years, {first, last}},
             {measure, spacing::linear, gather(&point::y, {inside, outside}, {0, band ? band->upper : 0})});
  if (band) {
    banded_series level;
    for (const double year : {first, last}) level.add(year, 0, band->lower, band->upper);
    plot.band(level, blue, "Model, 95 % band");
  }
  plot.dots(inside, blue, "Recorded");
  plot.dots(outside, red, "Outside the band");
  return plot.svg();
}

figure by_threshold(const assessment& found, const plot_data& data) {
  const std::string title = "The capital by threshold";
  if (data.by_threshold.size() < 2) return {title, "", "Too few losses lie above the threshold to try a higher one."};
  const std::optional<fit_interval>& interval = found.requirements.front().interval;
  const std::vector<double> thresholds = gather(&point::x, {data.by_threshold});
  std::vector<double> capitals = gather(&point::y, {data.by_threshold});
  banded_series doubt;
  if (interval && interval->upper && found.rate_variation == 0) {
    for (const double x : {thresholds.front(), thresholds.back()}) doubt.add(x, 0, interval->lower, *interval->upper);
    capitals.insert(capitals.end(), {interval->lower, *interval->upper});
  }
  const bool above_zero = std::ranges::min(capitals) > 0;
  chart plot(title, {"Threshold (log scale)", spacing::logarithmic, thresholds},
             {above_zero ? "Required capital (log scale)" : "Required capital",
              above_zero ? spacing::logarithmic : spacing::linear, capitals});
  plot.band(doubt, red, "Capital, 95 % interval");
  plot.vertical(found.fit.threshold, "in use");
  plot.line(data.by_threshold, {blue, 1.2});
  plot.dots(data.by_threshold, blue, "Capital");
  return {title, plot.svg(),
          std::string("Each dot is the whole model fitted and priced again") +
              (found.rate_variation > 0 ? ", at a fixed rate" : "") +
              ". Higher thresholds leave fewer losses, so they scatter more. A steady drift means that the tail is not "
              "yet reached."};
}

}  // namespace

std::vector<figure> draw_checks(const assessment& found, const plot_data& data) {
  if (data.years.empty()) return {by_threshold(found, data)};
  const std::string counts = "Yearly counts against the model", totals = "Yearly totals against the model";
  return {{counts, years_beside_band(counts, "Number of claims", data.years, &year_of_record::count, data.counts),
           "The band is that of the coming year. If the book has not changed, about 19 years in 20 lie inside it, in "
           "no order."},
          {totals, years_beside_band(totals, "Total of the losses", data.years, &year_of_record::total, data.totals),
           "Before reinsurance, and after any inflation. Years far above the band are those that the capital would not "
           "cover."},
          by_threshold(found, data)};
}

}  // namespace ruin_capital
