#include "input/exposure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

constexpr double days_a_year = 365.25;

int month_number(const date& d) { return 12 * d.year + std::max(d.month, 1) - 1; }
date month_at(int number) { return {number / 12, number % 12 + 1, 0}; }

// The longest of n Poisson waits exceeds log n + 10 mean waits once in 20,000 records. A few quiet years are believed.
// A mistyped year or a placeholder such as 1900-01-01 is not, since it would multiply the exposure.
void judge_gap(const std::vector<int>& days, const date_set& dates, std::vector<std::string>& notices) {
  constexpr double years_beside_strays = 3.1, most_quiet_years = 10.1;
  if (days.size() < 3) return;
  std::size_t after = 1;
  for (std::size_t i = 2; i < days.size(); ++i) {
    if (days[i] - days[i - 1] > days[after] - days[after - 1]) after = i;
  }
  const int gap = days[after] - days[after - 1];
  const auto n = static_cast<double>(dates.count);
  const double mean_wait = (days.back() - days.front() - gap) / (n - 2);
  if (gap <= 366 || gap <= (std::log(n) + 10) * mean_wait) return;
  const auto described = [&](int day) {
    return iso_text(date_of_day(day)) + " on line " + std::to_string(dates.line_of_day.at(day));
  };
  const std::string seen = "no date lies between " + described(days[after - 1]) + " and " + described(days[after]);
  std::size_t before = 0;
  for (std::size_t i = 0; i < after; ++i) before += dates.rows_of_day.at(days[i]);
  const bool strays = std::min(before, dates.count - before) <= std::max<std::size_t>(2, dates.count / 100);
  if (gap > days_a_year * (strays ? years_beside_strays : most_quiet_years)) {
    fail(seen + ", so one may be wrong or the record incomplete");
  }
  notices.push_back(seen + "; that time counts as quiet, so give --years if it is missing or a date is wrong");
}

exposure_period calendar_years(const date& first, const date& last) {
  const std::string from = std::to_string(first.year), to = std::to_string(last.year);
  return {last.year - first.year + 1.0,
          from == to ? "the calendar year " + from : "the calendar years " + from + " to " + to, last.year + 1.0};
}

// A record starts before its first loss and ends after its last. It is taken to cover whole years, or else whole
// months, if the quiet time that this adds at each end is no surprise.
exposure_period period_between(const date& first, const date& last, std::size_t count) {
  if (first.month == 0) return calendar_years(first, last);
  const int last_day = last.day != 0 ? last.day : days_in_month(last.year, last.month);
  const int begin = day_number(first), end = day_number({last.year, last.month, last_day});
  const double mean_wait = (end - begin) / static_cast<double>(count - 1);
  const double slack = std::max(7.0, 4 * mean_wait);
  if (begin - day_number({first.year, 1, 1}) <= slack && day_number({last.year, 12, 31}) - end <= slack) {
    return calendar_years(first, last);
  }
  const bool fills_months = first.day - 1 <= slack && days_in_month(last.year, last.month) - last_day <= slack;
  if (first.day == 0 || (fills_months && mean_wait < 15)) {
    const int months = month_number(last) - month_number(first) + 1;
    return {months / 12.0, std::to_string(months) + (months == 1 ? " calendar month" : " calendar months"),
            (month_number(last) + 1) / 12.0};
  }
  const double margin = std::max(0.5, mean_wait);
  return {(end - begin + 2 * margin) / days_a_year,
          "the time from the first date to the last, and a mean wait at each end",
          timeline().time_of(last) + margin / days_a_year};
}

// Dates that all fall on the first or the last of a month stand for months, and for longer periods if they skip
// months evenly. So do those on one other day of every third, sixth or twelfth month.
timeline periods_of(const std::vector<int>& days, const date_set& dates) {
  if (!dates.has_months) return {.period = {}, .months = 12};
  const date first = date_of_day(days.front());
  bool same_day = true, month_ends = true;
  int step = 12;
  for (const int day : days) {
    const date d = date_of_day(day);
    same_day &= d.day == first.day;
    month_ends &= d.day == days_in_month(d.year, d.month);
    step = std::gcd(step, month_number(d) - month_number(first));
  }
  if (step % 3 != 0 || days.size() < 2) step = 1;
  if (dates.months > 1) return {.period = {}, .months = std::gcd(dates.months, 12)};
  if (!month_ends && !(same_day && (first.day == 1 || step > 1))) return {};
  if (step == 12) return {.period = {}, .months = 12};
  // A quarter may be dated by its first, its middle or its last month; a half-year from April starts there.
  const int into = month_ends && dates.has_days       ? step - 1
                   : dates.has_days && first.day == 1 ? 0
                                                      : (first.month - 1) % step;
  return {.period = {}, .months = step, .lead = into};
}

}  // namespace

void date_set::add(const date& d, int day, std::size_t line) {
  line_of_day.try_emplace(day, line);
  ++rows_of_day[day], ++count;
  has_days |= d.day != 0;
  has_months |= d.month != 0;
  months = std::max(months, d.months);
}

double timeline::time_of(const date& d) const {
  if (months == 12 || d.month == 0) return d.year + 0.5;
  if (months > 0) return (month_number(d) - lead + months / 2.0) / 12;
  return (month_number(d) + (d.day == 0 ? 0.5 : (d.day - 0.5) / days_in_month(d.year, d.month))) / 12;
}

timeline timeline_of(const date_set& dates, std::vector<std::string>& notices) {
  std::vector<int> days;
  days.reserve(dates.line_of_day.size());
  for (const auto& entry : dates.line_of_day) days.push_back(entry.first);
  std::ranges::sort(days);
  if (dates.count < 2 || (days.size() < 2 && dates.has_days)) fail("the file has fewer than two different dates");
  judge_gap(days, dates, notices);

  timeline found = periods_of(days, dates);
  date first = date_of_day(days.front()), last = date_of_day(days.back());
  if (found.months == 12) {
    first = {first.year}, last = {last.year};
  } else if (found.months > 0) {
    first = month_at(month_number(first) - found.lead);
    last = month_at(month_number(last) - found.lead + found.months - 1);
  }
  found.period = period_between(first, last, dates.count);
  const char* const unit = found.months == 3 ? "quarters" : found.months == 6 ? "half-years" : "dates";
  found.period.derivation += " (" + (unit + (" from " + iso_text(first))) + " to " + iso_text(last) + ")";
  found.period.step = found.months / 12.0;
  found.period.last_year = last.year;
  return found;
}

}  // namespace ruin_capital::input
