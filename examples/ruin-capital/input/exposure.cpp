#include "input/exposure.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

constexpr double days_a_year = 365.25;

// A mistyped year or a placeholder such as 1900-01-01 would multiply the exposure. The longest of n Poisson waits
// exceeds log n + 10 mean waits once in 20,000 records.
void refuse_gap(const std::vector<int>& days, const std::unordered_map<int, std::size_t>& line_of_day,
                std::size_t count) {
  if (days.size() < 3) return;
  std::size_t after = 1;
  for (std::size_t i = 2; i < days.size(); ++i) {
    if (days[i] - days[i - 1] > days[after] - days[after - 1]) after = i;
  }
  const int gap = days[after] - days[after - 1];
  const auto n = static_cast<double>(count);
  const double mean_wait = (days.back() - days.front() - gap) / (n - 2);
  if (gap <= 366 || gap <= (std::log(n) + 10) * mean_wait) return;
  const auto described = [&](int day) {
    return iso_text(date_of_day(day)) + " on line " + std::to_string(line_of_day.at(day));
  };
  fail("no date lies between " + described(days[after - 1]) + " and " + described(days[after]) +
       ", so one may be wrong or the record incomplete");
}

exposure_period calendar_years(const date& first, const date& last) {
  const std::string from = std::to_string(first.year), to = std::to_string(last.year);
  return {last.year - first.year + 1.0,
          from == to ? "the calendar year " + from : "the calendar years " + from + " to " + to};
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
    const int months = 12 * (last.year - first.year) + last.month - first.month + 1;
    return {months / 12.0, std::to_string(months) + (months == 1 ? " calendar month" : " calendar months")};
  }
  return {(end - begin + std::max(1.0, 2 * mean_wait)) / days_a_year,
          "the time from the first date to the last, and a mean wait at each end"};
}

}  // namespace

date_column::date_column(std::string_view order_option) {
  if (order_option.empty()) return;
  const auto found = std::ranges::find(date_orders, folded(order_option));
  if (found == date_orders.end()) fail_option("--date-order", order_option, "dmy, mdy or ymd");
  given_ = static_cast<std::size_t>(found - date_orders.begin());
}

void date_column::add(std::size_t line, std::string_view cell, const date_readings& readings) {
  if (!readings && !broken_) broken_ = {line, cell};
  std::optional<date> previous;
  int day = 0;
  for (std::size_t order = 0; order < calendars_.size(); ++order) {
    calendar& dates = calendars_[order];
    const std::optional<date>& reading = readings.under[order];
    if (!reading && !dates.misfit) dates.misfit = {line, cell};
    if (dates.misfit) continue;
    if (reading != previous) {
      if (previous && !ambiguous_) ambiguous_ = {line, cell};
      day = day_number(*reading);
    }
    previous = reading;
    dates.line_of_day.try_emplace(day, line);
    ++dates.count;
    dates.has_days |= reading->day != 0;
    dates.has_months |= reading->month != 0;
  }
}

exposure_period date_column::period_of(const calendar& dates) {
  std::vector<int> days;
  for (const auto& entry : dates.line_of_day) days.push_back(entry.first);
  std::ranges::sort(days);
  if (dates.count < 2 || (days.size() < 2 && dates.has_days)) fail("the file has fewer than two different dates");
  refuse_gap(days, dates.line_of_day, dates.count);

  date first = date_of_day(days.front()), last = date_of_day(days.back());
  // Dates that all fall on the first or the last of a month, or on one day of the year, stand for months or years.
  const auto all_days = [&](auto&& test) {
    return std::ranges::all_of(days, [&](int day) { return test(date_of_day(day)); });
  };
  const bool yearly =
      !dates.has_months ||
      (dates.has_days && all_days([&](const date& d) { return d.month == first.month && d.day == first.day; }));
  const bool monthly = all_days([](const date& d) { return d.day == 1; }) ||
                       all_days([](const date& d) { return d.day == days_in_month(d.year, d.month); });
  if (yearly || monthly) first.day = last.day = 0;
  if (yearly) first.month = last.month = 0;

  exposure_period period = period_between(first, last, dates.count);
  period.derivation += " (dates from " + iso_text(first) + " to " + iso_text(last) + ")";
  return period;
}

exposure_period date_column::exposure() const {
  if (broken_) fail(broken_->line, in_quotes(broken_->cell) + " is not a date");
  if (given_) {
    const auto& misfit = calendars_[*given_].misfit;
    if (!misfit) return period_of(calendars_[*given_]);
    fail(misfit->line,
         in_quotes(misfit->cell) + " is not a date under --date-order " + std::string(date_orders[*given_]));
  }

  std::vector<const calendar*> possible;
  std::string orders, misfits;
  for (std::size_t order = 0; order < calendars_.size(); ++order) {
    const std::string name(date_orders[order]);
    if (const auto& misfit = calendars_[order].misfit) {
      misfits += (misfits.empty() ? "" : ", ") + in_quotes(misfit->cell) + " on line " + std::to_string(misfit->line) +
                 " is not " + name;
    } else {
      possible.push_back(&calendars_[order]);
      orders += (orders.empty() ? "" : " or ") + name;
    }
  }
  if (possible.empty()) fail("the dates follow no single order: " + misfits);
  if (std::ranges::all_of(possible, [&](const calendar* c) { return c->line_of_day == possible[0]->line_of_day; })) {
    return period_of(*possible[0]);
  }
  fail(ambiguous_->line, "the order of day, month and year in " + in_quotes(ambiguous_->cell) +
                             " is ambiguous, and no other date settles it; give --date-order " + orders);
}

}  // namespace ruin_capital::input
