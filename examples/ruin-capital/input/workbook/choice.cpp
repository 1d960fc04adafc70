#include "input/workbook/choice.hpp"

#include <algorithm>
#include <concepts>
#include <map>
#include <numeric>
#include <tuple>

#include "input/cells.hpp"
#include "input/text.hpp"
#include "input/workbook/sheet_text.hpp"
#include "input/workbook/xml.hpp"

namespace ruin_capital::input::workbook {
namespace {

using tab_list = std::vector<std::size_t>;

// Hidden sheets come last, so that a position is the one that the user sees.
tab_list by_position(const book& source) {
  tab_list order(source.tabs().size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_partition(order.begin(), order.end(), [&](std::size_t i) { return !source.tabs()[i].hidden; });
  return order;
}

template <std::predicate<std::size_t> Test>
std::string tabs_listed(const book& source, Test wanted) {
  constexpr std::size_t most = 20;
  std::string text;
  std::size_t position = 0, count = 0;
  for (const std::size_t i : by_position(source)) {
    ++position;
    if (!wanted(i)) continue;
    if (++count > most) return text + ", ...";
    const sheet_tab& tab = source.tabs()[i];
    text += (count == 1 ? "" : ", ") + std::to_string(position) + ' ' + in_quotes(tab.name);
    if (tab.hidden) text += " (hidden)";
  }
  return text;
}

std::string all_tabs(const book& source) {
  return tabs_listed(source, [](std::size_t) { return true; });
}

std::string one_tab(const book& source, std::size_t tab) {
  return tabs_listed(source, [&](std::size_t i) { return i == tab; });
}

std::size_t given_tab(const book& source, const std::string& option, std::vector<std::string>& notices) {
  const auto& tabs = source.tabs();
  const tab_list order = by_position(source);
  const std::string wanted = folded(option);
  const auto matches = [&](std::size_t i) { return folded(tabs[i].name) == wanted; };
  const std::size_t position = whole_number(option).value_or(0);
  const bool is_position = position >= 1 && position <= order.size();

  const auto count = std::ranges::count_if(order, matches);
  if (count > 1)
    fail("several sheets have that name: " + tabs_listed(source, matches) + "; give --sheet the number of one");
  if (count == 0 && !is_position) fail_option("--sheet", option, "the name or number of a sheet: " + all_tabs(source));
  if (count == 0) return order[position - 1];
  const std::size_t named = *std::ranges::find_if(order, matches);
  if (is_position && order[position - 1] != named) {
    notices.push_back("--sheet is taken as the name of sheet " + one_tab(source, named) + ", not as the number of " +
                      one_tab(source, order[position - 1]));
  }
  return named;
}

// The signs that a sheet is a list of losses.
struct sheet_signs {
  std::size_t numbers = 0;  // In its fullest column.
  bool hidden = false;
  bool called_aside = false;  // Its name says that it is a cover, a summary or the like.
  bool has_given_column = false;
  bool has_amount_heading = false;
  bool has_dates = false;
  std::string headings;
  std::vector<cell_kind> kinds;

  auto rank() const { return std::tuple(numbers > 0, has_given_column, !hidden, numbers); }
};

// Garbled numbers count, lest a summary be taken because the losses read "1.5m".
std::size_t most_numbers(const sheet& source) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t most = 0;
  for (const cell& c : source.cells) {
    if (c.kind == content::text && std::ranges::none_of(source.text(c), is_digit)) continue;
    const cell_kind kind = c.kind == content::text ? kind_of(source.text(c)) : cell_kind::number;
    if (kind == cell_kind::number || kind == cell_kind::garbled) most = std::max(most, ++counts[c.column]);
  }
  return most;
}

bool names_aside(const std::string& word) {
  return is_one_of(word,
                   "cover|title|contents|about|readme|info|information|instructions|help|notes|note|legend|"
                   "metadata|summary|overview|totals|pivot|dashboard|chart|charts|statistics|parameters|settings|"
                   "assumptions|lookup|lookups|deckblatt|hinweise|übersicht|zusammenfassung|forside|noter|oversigt|"
                   "résumé|synthèse|resumen|portada");
}

bool heads_amounts(const table_column& column) {
  const auto names_loss = [](const std::string& word) {
    return is_one_of(word, "loss|losses|claim|claims|damage") || word.starts_with("schad") || word.starts_with("skade");
  };
  if (column.named == heading_kind::loss || column.named == heading_kind::amount) return true;
  return column.named == heading_kind::other && column.holds == cell_kind::number &&
         std::ranges::any_of(words_of(column.heading), names_loss);
}

sheet_signs signs_of(const sheet_tab& tab, const sheet& cells, const read_options& options) {
  sheet_signs signs;
  signs.numbers = most_numbers(cells);
  signs.hidden = tab.hidden;
  signs.called_aside = std::ranges::any_of(words_of(tab.name), names_aside);
  const auto layout = signs.numbers > 0 ? preview_of(cells, options).layout : std::nullopt;
  if (!layout) return signs;
  for (const table_column& column : layout->columns) {
    const std::string heading = folded(column.heading);
    signs.has_given_column |= !heading.empty() && heading == folded(options.column);
    signs.has_amount_heading |= heads_amounts(column);
    signs.has_dates |= column.holds == cell_kind::date;
    if (!heading.empty()) signs.headings += heading + '\n';
    if (column.holds != cell_kind::missing) signs.kinds.push_back(column.holds);
  }
  return signs;
}

// Whether `other` may hold the losses, or some of them, although `first` ranks higher. In doubt, it may.
bool rivals(const sheet_signs& other, const sheet_signs& first) {
  constexpr std::size_t few = 5;
  if (other.numbers == 0) return false;
  // One sheet a year, or a list that goes on without its headings.
  const bool alike = other.headings.empty() ? other.kinds == first.kinds : other.headings == first.headings;
  if (first.has_given_column && !other.has_given_column && !alike) return false;
  if (other.hidden && !first.hidden) {
    return first.called_aside ||
           (other.numbers > first.numbers && (other.has_amount_heading || !first.has_amount_heading));
  }
  if (alike || first.called_aside || other.numbers >= first.numbers) return true;
  // "Contents" and "Cover" are also words of insurance.
  if (other.called_aside) return other.has_amount_heading && other.has_dates && other.numbers >= few;
  if (other.has_amount_heading) return true;
  if (other.numbers < few) return false;
  return other.has_dates || !first.has_amount_heading || few * other.numbers > first.numbers;
}

chosen_sheet only_list(book& source, const read_options& options, std::vector<std::string>& notices) {
  const auto& tabs = source.tabs();
  std::vector<sheet_signs> signs(tabs.size());
  std::size_t first = 0, rows = 0;
  sheet kept;
  for (std::size_t i = 0; i < tabs.size(); ++i) {
    if (!tabs[i].has_cells) continue;
    sheet cells = source.read(i);
    rows += cells.cells.empty() ? 0 : cells.cells.back().row;
    if (rows > max_rows)
      fail("the sheets have more than the limit of " + std::to_string(max_rows) + " rows; name one with --sheet");
    signs[i] = signs_of(tabs[i], cells, options);
    if (i != first && signs[i].rank() <= signs[first].rank()) continue;
    first = i;
    kept = std::move(cells);
  }
  if (signs[first].numbers == 0) fail("the workbook holds no losses: no sheet has a number, of " + all_tabs(source));

  const auto may_hold = [&](std::size_t i) { return i == first || rivals(signs[i], signs[first]); };
  if (std::ranges::count_if(by_position(source), may_hold) > 1) {
    fail("several sheets may hold the losses: " + tabs_listed(source, may_hold) + "; choose one with --sheet");
  }
  notices.push_back("the losses are taken from sheet " + one_tab(source, first) + ", not from " +
                    tabs_listed(source, [&](std::size_t i) { return i != first; }) + " (--sheet)");
  return {tabs[first].name, std::move(kept)};
}

}  // namespace

chosen_sheet choose_sheet(book& source, const read_options& options, std::vector<std::string>& notices) {
  const auto& tabs = source.tabs();
  if (tabs.empty()) fail_damaged("it has no sheets");
  if (options.sheet.empty() && tabs.size() > 1) return only_list(source, options, notices);

  const std::size_t tab = options.sheet.empty() ? 0 : given_tab(source, options.sheet, notices);
  sheet cells = tabs[tab].has_cells ? source.read(tab) : sheet();
  if (cells.cells.empty()) {
    fail("sheet " + one_tab(source, tab) + (tabs[tab].has_cells ? " is empty" : " is a chart or macro, with no cells") +
         (tabs.size() > 1 ? "; give --sheet another of " + all_tabs(source) : ""));
  }
  return {tabs[tab].name, std::move(cells)};
}

}  // namespace ruin_capital::input::workbook
