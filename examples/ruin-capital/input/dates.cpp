#include "input/dates.hpp"

#include <algorithm>

#include "input/periods.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

// English, German, French, Spanish, Italian, Dutch and Scandinavian.
int month_named(std::string_view word) {
  constexpr std::string_view names[] = {"jan|january|januar|jän|janv|janvier|ene|enero|gen|gennaio|januari",
                                        "feb|february|februar|févr|février|febrero|febbraio|februari",
                                        "mar|march|mär|mrz|märz|mars|marzo|mrt|maart|marts",
                                        "apr|april|avr|avril|abr|abril|aprile",
                                        "may|mai|mayo|mag|maggio|mei|maj",
                                        "jun|june|juni|juin|junio|giu|giugno",
                                        "jul|july|juli|juil|juillet|julio|lug|luglio",
                                        "aug|august|août|ago|agosto|augustus|augusti",
                                        "sep|sept|september|septembre|septiembre|set|settembre",
                                        "oct|october|okt|oktober|octobre|octubre|ott|ottobre",
                                        "nov|november|novembre|noviembre",
                                        "dec|december|dez|dezember|déc|décembre|dic|diciembre|dicembre|des|desember"};
  for (int month = 1; month <= 12; ++month) {
    if (is_one_of(word, names[month - 1])) return month;
  }
  return 0;
}

bool is_filler(std::string_view word) {
  return is_one_of(word,
                   "st|nd|rd|th|of|de|er|t|at|mon|tue|wed|thu|fri|sat|sun|"
                   "monday|tuesday|wednesday|thursday|friday|saturday|sunday|年|月|日");
}

struct date_part {
  int value = 0;
  std::size_t digits = 0;
};

struct date_parts {
  std::array<date_part, 3> numbers;
  std::size_t count = 0;
  int named_month = 0;
};

std::string_view take_run(std::string_view& text, bool (*belongs)(char)) {
  std::size_t size = 0;
  while (size < text.size() && belongs(text[size]) && leading_blank(text.substr(size)) == 0) ++size;
  const std::string_view run = text.substr(0, size);
  text.remove_prefix(size);
  return run;
}

// Stops at a time of day.
std::optional<date_parts> split_date(std::string_view text) {
  date_parts parts;
  while (!text.empty()) {
    if (is_digit(text[0])) {
      const std::string_view digits = take_run(text, is_digit);
      if (text.starts_with(':') && digits.size() <= 2) break;
      if (digits.size() > 8 || parts.count + (parts.named_month != 0) == 3) return std::nullopt;
      date_part& part = parts.numbers[parts.count++];
      for (const char c : digits) part = {10 * part.value + (c - '0'), part.digits + 1};
      if (text.size() > 1 && text[0] == 'T' && is_digit(text[1])) break;
    } else if (text[0] == '-' || text[0] == '/' || text[0] == '.' || text[0] == ',' || text[0] == '\'') {
      text.remove_prefix(1);
    } else if (const std::size_t blank = leading_blank(text)) {
      text.remove_prefix(blank);
    } else if (!take(text, "–")) {
      const std::string word = folded(take_run(text, is_letter));
      const int month = month_named(word);
      if (month == 0 ? !is_filler(word) : parts.named_month != 0 || parts.count == 3) return std::nullopt;
      if (month != 0) parts.named_month = month;
    }
  }
  return parts;
}

std::optional<date> month_of(date_part year, date_part month) {
  const auto full = full_year(year.value, year.digits);
  if (!full || month.digits > 2 || month.value < 1 || month.value > 12) return std::nullopt;
  return date{*full, month.value, 0};
}

std::optional<date> day_of(date_part year, date_part month, date_part day) {
  auto result = month_of(year, month);
  if (!result || day.digits > 2 || day.value < 1 || day.value > days_in_month(result->year, result->month)) {
    return std::nullopt;
  }
  result->day = day.value;
  return result;
}

date_readings in_any_order(const std::optional<date>& d) { return {{d, d, d}}; }

date_readings from_three(date_part a, date_part b, date_part c) {
  if (a.digits == 4) return in_any_order(day_of(a, b, c));
  return {{day_of(c, b, a), day_of(c, a, b), day_of(a, b, c)}};
}

date_readings from_named_month(const date_parts& parts) {
  const date_part month{parts.named_month, 2}, a = parts.numbers[0], b = parts.numbers[1];
  if (parts.count == 1 && a.digits == 4) return in_any_order(month_of(a, month));
  if (parts.count != 2) return {};
  if (a.digits == 4) return in_any_order(day_of(a, month, b));
  // Spreadsheets write 03-Jan-15 with the day first in every country.
  return in_any_order(day_of(b, month, a));
}

date_readings from_bare_number(date_part number) {
  const int n = number.value;
  if (number.digits == 4 && n >= first_year && n <= last_year) return in_any_order(date{n, 0, 0});
  if (number.digits == 5) return in_any_order(date_of_day(day_number({1899, 12, 30}) + n));
  if (number.digits == 6) return in_any_order(month_of({n / 100, 4}, {n % 100, 2}));
  if (number.digits != 8) return {};
  if (const auto iso = day_of({n / 10000, 4}, {n / 100 % 100, 2}, {n % 100, 2})) return in_any_order(iso);
  return from_three({n / 1000000, 2}, {n / 10000 % 100, 2}, {n % 10000, 4});
}

date_readings from_two(std::string_view cell, date_part a, date_part b) {
  if (a.digits != 4) return in_any_order(month_of(b, a));
  date_readings readings = in_any_order(month_of(a, b));
  readings.under[as_fiscal_year] = read_split_year(cell);
  return readings;
}

}  // namespace

std::optional<int> full_year(int value, std::size_t digits) {
  if (digits == 2) value += value < 50 ? 2000 : 1900;
  return value >= first_year && value <= last_year ? std::optional(value) : std::nullopt;
}

date_readings read_date(std::string_view cell, bool bare_numbers) {
  if (cell.size() > 64) return {};
  const auto parts = split_date(cell);
  if (!parts) return in_any_order(read_period(cell));
  // Spreadsheets show a month as Jan-11.
  if (parts->named_month != 0 && parts->count == 1 && cell.size() == 6 && cell[3] == '-') {
    return in_any_order(month_of(parts->numbers[0], {parts->named_month, 2}));
  }
  if (parts->named_month != 0) return from_named_month(*parts);
  const auto [a, b, c] = parts->numbers;
  if (parts->count == 3) return from_three(a, b, c);
  if (parts->count == 2 && (a.digits == 4 || (b.digits == 4 && a.digits <= 2))) return from_two(cell, a, b);
  // The fraction of a day count is the time of day.
  const bool is_bare = parts->count == 1 || (parts->count == 2 && a.digits == 5);
  return bare_numbers && is_bare && is_digit(cell[0]) ? from_bare_number(a) : date_readings{};
}

int days_in_month(int year, int month) {
  constexpr int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

int day_number(const date& d) {
  const auto leap_years_before = [](int year) { return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400; };
  int days = 365 * (d.year - first_year) + leap_years_before(d.year) - leap_years_before(first_year);
  for (int month = 1; month < d.month; ++month) days += days_in_month(d.year, month);
  return days + std::max(d.day, 1) - 1;
}

date date_of_day(int number) {
  date d{first_year + number / 366, 1, 1};
  while (day_number({d.year + 1, 1, 1}) <= number) ++d.year;
  d.day += number - day_number(d);
  while (d.day > days_in_month(d.year, d.month)) d.day -= days_in_month(d.year, d.month++);
  return d;
}

std::string iso_text(const date& d) {
  std::string text = std::to_string(d.year);
  for (const int part : {d.month, d.day}) {
    if (part > 0) text += (part < 10 ? "-0" : "-") + std::to_string(part);
  }
  return text;
}

}  // namespace ruin_capital::input
