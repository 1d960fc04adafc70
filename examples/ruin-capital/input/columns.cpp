#include "input/columns.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "input/date_column.hpp"
#include "input/numbers.hpp"
#include "input/periods.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

using positions = std::vector<std::size_t>;

constexpr std::size_t most_listed = 20;

positions columns_where(const table& layout, auto&& test) {
  positions found;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (test(i)) found.push_back(i);
  }
  return found;
}

positions columns_named(const table& layout, heading_kind kind) {
  return columns_where(layout, [&](std::size_t i) { return layout.columns[i].named == kind; });
}

// The positive numbers at the head of a column, increasing.
std::vector<double> numbers_in(const table& layout, std::size_t column) {
  std::vector<double> values;
  for (const row& r : layout.sample) {
    const number_readings number = read_number(r.cell(column));
    if (const double value = number.point.value_or(number.comma.value_or(0)); value > 0) values.push_back(value);
  }
  std::ranges::sort(values);
  return values;
}

// Losses have a heading that speaks of money, and are skewed.
positions likeliest_first(const table& layout, const positions& columns) {
  constexpr std::size_t seen_at_a_glance = 6;
  if (columns.size() <= seen_at_a_glance) return columns;
  std::vector<std::tuple<int, std::size_t>> ranked;
  for (const std::size_t i : columns) {
    const std::vector<double> values = numbers_in(layout, i);
    const bool skewed = !values.empty() && values.back() > 5 * values[values.size() / 2];
    const bool money = names_money(layout.columns[i].heading) && layout.columns[i].named != heading_kind::identifier;
    ranked.emplace_back(values.empty() ? 0 : -1 - 2 * money - skewed, i);
  }
  std::ranges::sort(ranked);
  positions ordered;
  for (const auto& [rank, i] : ranked) ordered.push_back(i);
  return ordered;
}

std::string all_listed(const table& layout, bool for_losses) {
  const positions all = columns_where(layout, [](std::size_t) { return true; });
  return listed(layout, for_losses ? likeliest_first(layout, all) : all);
}

std::size_t given_column(const table& layout, const std::string& flag, std::string_view option) {
  const std::string wanted = folded(option);
  const auto found = columns_where(layout, [&](std::size_t i) { return folded(layout.columns[i].heading) == wanted; });
  if (found.size() == 1) return found[0];
  if (found.size() > 1) {
    fail(layout.header_line,
         "several columns have that heading: " + listed(layout, found) + "; give " + flag + " the number of one");
  }
  std::size_t position = 0;
  const char* const end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, position).ptr != end || position < 1 || position > layout.columns.size()) {
    fail_option(flag, option, "the heading or number of a column: " + all_listed(layout, flag == "--column"));
  }
  return position - 1;
}

// Nine cells in ten, to allow for a totals row.
bool mostly(const table& layout, std::size_t column, auto&& test) {
  const auto count = std::ranges::count_if(layout.sample, [&](const row& r) { return test(r.cell(column)); });
  return count >= 3 && 10 * (count + 1) >= 9 * std::ssize(layout.sample);
}

bool is_whole_number(std::string_view cell) { return !cell.empty() && std::ranges::all_of(cell, is_digit); }

// A first column that counts the rows; or R's row names, which have no heading, and gaps where rows were left out.
bool names_rows(const table& layout) {
  const table_column& first = layout.columns[layout.first_column];
  if (first.named != heading_kind::other) return false;
  std::optional<double> previous;
  const auto follows = [&](std::string_view cell) {
    const auto value = read_number(cell).point;
    const bool next = value && (!previous || *value == *previous + 1);
    previous = value;
    return next;
  };
  std::set<std::string_view> seen;
  const auto is_new = [&](std::string_view cell) { return is_whole_number(cell) && seen.insert(cell).second; };
  return mostly(layout, layout.first_column, follows) ||
         (layout.header_line != 0 && (first.heading.empty() || first.heading == "X") &&
          mostly(layout, layout.first_column, is_new));
}

bool holds_dates(const table& layout, std::size_t i) {
  const table_column& column = layout.columns[i];
  if (column.holds == cell_kind::date) return true;
  if (column.named == heading_kind::loss_date || column.named == heading_kind::date) return true;
  if (column.holds != cell_kind::number) return false;
  const date_style style = style_of(column.heading);
  if (column.named == heading_kind::period ||
      (column.named == heading_kind::other && mentions(column.heading, "date"))) {
    return mostly(layout, i, [&](std::string_view cell) { return static_cast<bool>(read_date_as(cell, style)); });
  }
  return column.named == heading_kind::other && mostly(layout, i, [&](std::string_view cell) {
           return (cell.size() == 8 || cell.size() == 6) && is_whole_number(cell) && read_date(cell, true);
         });
}

// A column of garbled numbers counts, lest a column of postcodes be taken because the losses read "1.5m".
bool may_hold_amounts(const table& layout, std::size_t i) {
  const table_column& column = layout.columns[i];
  if (column.named == heading_kind::loss || column.named == heading_kind::amount) return true;
  if (column.named != heading_kind::other || holds_dates(layout, i)) return false;
  return column.holds == cell_kind::number || column.holds == cell_kind::garbled;
}

// The lower, the likelier a column is to date the loss itself.
int date_rank(const table& layout, std::size_t i) {
  const auto& [heading, named, holds] = layout.columns[i];
  if (named == heading_kind::loss_date) return 0;
  if (!holds_dates(layout, i))
    return names_valuation(heading) ? 9 : mentions(heading, "accident|loss|occurrence|ay") ? 5 : 6;
  if (mentions(heading, "policy|inception|expiry|effective|hire|hired")) return 8;
  if (mentions(heading, "loss|accident|acc|occurrence|occurred|event|incident|injury|origin|dol")) return 1;
  if (mentions(heading, "valuation|valued|evaluation|as|asof|snapshot|run|extract")) return 7;
  if (names_valuation(heading) || mentions(heading, "settled|settlement|paid|closed|close|end|last|finalised"))
    return 4;
  return mentions(heading, "claim|begin|start|first") ? 2 : 3;
}

// The likeliest first. When a person was born or a thing was made says nothing of the record.
positions date_columns(const table& layout, std::optional<std::size_t> amount) {
  positions found = columns_where(layout, [&](std::size_t i) {
    if (mentions(layout.columns[i].heading, "birth|dob|born|birthdate|model|vehicle|veh|built|construction"))
      return false;
    return i != amount && (holds_dates(layout, i) || layout.columns[i].named == heading_kind::year);
  });
  std::ranges::stable_sort(found, {}, [&](std::size_t i) { return date_rank(layout, i); });
  return found;
}

std::size_t find_amounts(const table& layout, std::optional<std::size_t> date) {
  const std::size_t first = layout.first_column;
  const bool alone = layout.columns.size() == first + 1 && (first == 0 || layout.columns[first - 1].heading.empty());
  if (alone && layout.columns[first].holds != cell_kind::date) return first;
  auto found = columns_where(layout, [&](std::size_t i) { return i != date && may_hold_amounts(layout, i); });
  if (found.size() > 1 && found[0] == first && names_rows(layout)) found.erase(found.begin());
  if (found.empty()) {
    fail(layout.first_line,
         "no column looks like amounts; check --delimiter, or give --column one of: " + all_listed(layout, true));
  }
  const auto losses = columns_named(layout, heading_kind::loss);
  if (found.size() > 1 && (losses.size() != 1 || losses[0] == date)) {
    const positions likely = likeliest_first(layout, found);
    const std::size_t line = layout.header_line != 0 ? layout.header_line : layout.first_line;
    throw several_columns("line " + std::to_string(line) + ": several columns may hold the losses: " +
                              listed(layout, likely) + "; choose one with --column",
                          likely.front());
  }
  return found.size() == 1 ? found[0] : losses[0];
}

void report_other_numbers(const table& layout, const chosen_columns& chosen, std::vector<std::string>& notices) {
  const auto others = columns_where(layout, [&](std::size_t i) {
    return i != chosen.amount && i != chosen.date && layout.columns[i].holds == cell_kind::number;
  });
  if (others.empty()) return;
  notices.push_back("the losses are taken from column " + listed(layout, {chosen.amount}) + ", not from " +
                    listed(layout, likeliest_first(layout, others)) + " (--column)");
}

// A column such as "ClaimNb" may count the claims instead, and then has only a few values.
bool numbers_claims(const table& layout, std::size_t i) {
  const table_column& column = layout.columns[i];
  if (!names_claim_number(column.heading) ||
      (column.named != heading_kind::identifier && column.holds == cell_kind::number))
    return false;
  std::set<std::string_view> seen;
  for (const row& r : layout.sample) seen.insert(r.cell(i));
  const auto has_digit = [](std::string_view cell) { return std::ranges::any_of(cell, is_digit); };
  const bool long_numbers = std::ranges::any_of(seen, [](std::string_view cell) { return cell.size() > 2; });
  return std::ranges::any_of(seen, has_digit) && (long_numbers || 4 * seen.size() > layout.sample.size());
}

// By a date, or by a count such as the year of development.
bool dates_valuations(const table& layout, std::size_t i) {
  const auto& [heading, named, holds] = layout.columns[i];
  if (!names_valuation(heading)) return false;
  return holds_dates(layout, i) ||
         (holds == cell_kind::number && mentions(heading, "year|month|quarter|period|development|dev|lag"));
}

// Under a heading that is not known: the dates that differ most often between rows of one claim, or else the fewest.
std::optional<std::size_t> likely_valuation(const table& layout, const chosen_columns& chosen) {
  positions dated = chosen.other_dates;
  std::erase_if(dated, [&](std::size_t i) { return layout.columns[i].holds != cell_kind::date; });
  if (dated.empty() || !chosen.claim) return std::nullopt;
  return std::ranges::max(dated, {}, [&](std::size_t i) {
    std::set<std::pair<std::string_view, std::string_view>> by_claim;
    std::set<std::string_view> all;
    for (const row& r : layout.sample) by_claim.emplace(r.cell(*chosen.claim), r.cell(i)), all.insert(r.cell(i));
    return std::pair(by_claim.size(), -std::ssize(all));
  });
}

// Months from 1 to 12 or quarters from 1 to 4, beside a column of years.
void find_part_of_year(const table& layout, chosen_columns& chosen) {
  if (!chosen.date || layout.columns[*chosen.date].named != heading_kind::year) return;
  for (const int months : {3, 1}) {
    for (const std::size_t i : columns_named(layout, heading_kind::period)) {
      const std::string& heading = layout.columns[i].heading;
      if (names_valuation(heading) || !mentions(heading, months == 1 ? "month|monat" : "quarter|qtr|quartal")) continue;
      if (mostly(layout, i, [&](std::string_view cell) { return read_part_of_year(cell, months) > 0; }))
        chosen.part_of_year = {i, months};
    }
  }
}

// A "limit" that many losses pass is something else.
bool limits_losses(const table& layout, std::size_t i, std::size_t amount) {
  if (layout.columns[i].named != heading_kind::limit || numbers_in(layout, i).empty()) return false;
  const auto passed = std::ranges::count_if(layout.sample, [&](const row& r) {
    const number_readings limit = read_number(r.cell(i)), loss = read_number(r.cell(amount));
    const double most = std::max(limit.point.value_or(0), limit.comma.value_or(0));
    return most > 0 && std::min(loss.point.value_or(HUGE_VAL), loss.comma.value_or(HUGE_VAL)) > most && loss;
  });
  return 5 * passed < std::ssize(layout.sample);
}

}  // namespace

std::string listed(const table& layout, const positions& columns) {
  std::string text;
  for (std::size_t k = 0; k < std::min(columns.size(), most_listed); ++k) {
    const std::size_t i = columns[k];
    text += (k == 0 ? "" : ", ") + std::to_string(i + 1);
    if (!layout.columns[i].heading.empty()) {
      text += ' ' + in_quotes(layout.columns[i].heading);
    } else {
      const cell_kind holds = layout.columns[i].holds;
      text += holds == cell_kind::number ? " (numbers)" : holds == cell_kind::date ? " (dates)" : " (text)";
    }
  }
  return columns.size() > most_listed ? text + " and " + std::to_string(columns.size() - most_listed) + " more" : text;
}

chosen_columns choose_columns(const table& layout, const read_options& options, std::vector<std::string>& notices) {
  chosen_columns chosen;
  if (!options.date_column.empty()) chosen.date = given_column(layout, "--date-column", options.date_column);
  chosen.amount =
      options.column.empty() ? find_amounts(layout, chosen.date) : given_column(layout, "--column", options.column);
  if (chosen.date == chosen.amount) fail_option("--date-column", options.date_column, "another column than the losses");
  chosen.other_dates = date_columns(layout, chosen.amount);
  if (!chosen.date && !chosen.other_dates.empty()) chosen.date = chosen.other_dates.front();
  std::erase(chosen.other_dates, chosen.date);
  if (options.column.empty()) report_other_numbers(layout, chosen, notices);
  const auto currencies = columns_named(layout, heading_kind::currency);
  if (currencies.size() == 1 && layout.columns[currencies[0]].holds == cell_kind::text) chosen.currency = currencies[0];

  const auto choose = [&](const char* flag, const std::string& option, auto&& test) -> std::optional<std::size_t> {
    if (option.empty()) {
      const positions found = columns_where(layout, [&](std::size_t i) { return i != chosen.amount && test(i); });
      // "Claim ID" says more than "ID" does.
      const auto is_explicit = [&](std::size_t i) { return mentions(layout.columns[i].heading, "claim|policy"); };
      return found.empty() ? std::nullopt : std::optional(std::ranges::max(found, {}, is_explicit));
    }
    const std::size_t given = given_column(layout, flag, option);
    if (given == chosen.amount) fail_option(flag, option, "another column than the losses");
    return given;
  };
  chosen.claim = choose("--id-column", options.id_column, [&](std::size_t i) { return numbers_claims(layout, i); });
  chosen.limit = choose("--policy-limit-column", options.limit_column,
                        [&](std::size_t i) { return limits_losses(layout, i, chosen.amount); });
  chosen.valuation = choose("", "", [&](std::size_t i) { return dates_valuations(layout, i); });
  if (!chosen.valuation) chosen.valuation = likely_valuation(layout, chosen);
  find_part_of_year(layout, chosen);
  return chosen;
}

}  // namespace ruin_capital::input
