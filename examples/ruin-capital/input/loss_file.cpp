// The reader's steps in their order, from bytes to one amount for each claim.
#include "input/loss_file.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>
#include <utility>

#include "input/decoding.hpp"
#include "input/delimiter.hpp"
#include "input/side_columns.hpp"

namespace ruin_capital {
namespace input {
namespace {

// Many claims may share a placeholder.
bool is_claim_number(std::string_view cell) {
  if (cell.find_first_of("123456789") != std::string_view::npos) return true;
  return !is_missing(cell) &&
         !is_one_of(folded(cell), "-|--|?|0|unknown|unk|none|tba|tbc|tbd|pending|various|missing|unassigned");
}

// One for each amount; that of a total is NaN.
std::vector<claim_row> claim_rows(const read_table& from, row_tally& totals, loss_file& file) {
  const auto amounts = from.rows.amounts.amounts(totals, file.notices);
  std::vector<claim_row> claims;
  claims.reserve(amounts.size());
  row_tally undated;
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    const side_cells& cells = from.rows.beside[i];
    claims.push_back({.amount = amounts[i].value_or(NAN),
                      .line = cells.line,
                      .claim = is_claim_number(cells.claim) ? cells.claim : "",
                      .valued = NAN,
                      .time = NAN,
                      .limit = std::numeric_limits<double>::infinity()});
    if (from.chosen.date && !cells.dated && claims.back().amount > 0) undated.add(cells.line, cells.date);
  }
  undated.report("has an amount but no date", file.notices);
  if (!from.options.limit_column.empty()) add_limits(from, claims, file.notices);
  return claims;
}

// Valuations and copies of a row replace one another, and payments add up.
std::string likely_rule(const read_table& from, const repeats_seen& seen) {
  const auto& columns = from.layout.columns;
  const std::string& amounts = columns[from.chosen.amount].heading;
  const bool valued = from.chosen.valuation && names_valuation(columns[*from.chosen.valuation].heading) &&
                      !mentions(columns[*from.chosen.valuation].heading, "transaction|payment|booked|booking");
  const bool running = valued || mentions(amounts, "incurred|cumulative|cum|ultimate|estimate|reserve|date");
  const bool moves = 20 * seen.negatives > seen.rows || mentions(amounts, "incremental|movement|change");
  return seen.rows > 0 && !moves && (running || 2 * seen.copies > seen.rows) ? "last" : "sum";
}

// Numbers that start again each year, or that stand only on a claim's first row, would merge wrongly.
void report_doubtful_numbers(const std::vector<claim_row>& claims, std::vector<std::string>& notices) {
  row_tally unnumbered, other_year;
  std::unordered_map<std::string_view, double> year_of;
  for (const claim_row& r : claims) {
    if (r.claim.empty()) {
      unnumbered.add(r.line);
    } else if (std::abs(year_of.try_emplace(r.claim, std::floor(r.time)).first->second - std::floor(r.time)) > 0) {
      other_year.add(r.line);
    }
  }
  unnumbered.report("taken as a claim of its own, it has no number", notices);
  other_year.report("merged with a row of another year, which is wrong if the numbers start again each year", notices);
}

void settle_repeats(const read_table& from, std::vector<claim_row>& claims, loss_file& file) {
  repeats_seen& seen = file.repeats = count_repeats(claims);
  if (from.chosen.claim) seen.column = from.layout.flag_value(*from.chosen.claim);
  seen.rule = from.options.repeats.empty() ? likely_rule(from, seen) : folded(from.options.repeats);
  seen.merged = !from.options.repeats.empty() || !from.options.id_column.empty();
  if (seen.merged && from.chosen.claim) report_doubtful_numbers(claims, file.notices);
  if (!seen.merged || seen.rows + seen.reversals == 0) return;
  const std::size_t before = claims.size();
  claims = merge_repeats(claims, seen.rule == "sum");
  std::string how = "each negative amount cancels an equal loss";
  if (seen.rows > 0) {
    const std::string last =
        from.chosen.valuation ? "the latest by " + listed(from.layout, {*from.chosen.valuation}) : "the last";
    how = "of the amounts with one number in " + listed(from.layout, {from.chosen.claim.value()}) + ", " +
          (seen.rule == "sum" ? "the sum" : last) + " is taken";
  }
  file.notices.push_back(std::to_string(before) + " rows make " + std::to_string(claims.size()) + " claims: " + how +
                         " (--repeats " + seen.rule + ")");
}

void keep_losses(const std::vector<claim_row>& claims, bool limited, loss_file& file) {
  row_tally zeros, negatives;
  for (const claim_row& claim : claims) {
    if (claim.amount <= 0) {
      (claim.amount == 0 ? zeros : negatives).add(claim.line);
      continue;
    }
    if (std::isinf(claim.amount)) fail(claim.line, "the sum of the claim's amounts is not finite; check --id-column");
    file.amounts.push_back(claim.amount);
    if (file.exposure) file.times.push_back(claim.time);
    if (limited) file.limits.push_back(claim.limit);
  }
  zeros.report("not used, the amount is zero", file.notices);
  negatives.report("not used, the amount is negative", file.notices);
}

void read_claims(const read_table& from, loss_file& file) {
  from.rows.titles.report("not used, above the data", file.notices);
  row_tally totals = from.rows.totals;
  std::vector<claim_row> claims = claim_rows(from, totals, file);
  from.rows.empty.report("not used, the amount is empty", file.notices);
  totals.report("not used, a total or other summary", file.notices);
  from.rows.notes.report("not used, a note or repeated headings", file.notices);
  from.rows.spanning.report("read as one row, with a line break inside quotes", file.notices);

  const bool any = std::ranges::any_of(claims, [](const claim_row& claim) { return claim.amount > 0; });
  if (any) add_times(from, claims, file);
  if (!from.options.repeats.empty() || !from.options.id_column.empty()) add_valuations(from, claims);
  std::erase_if(claims, [](const claim_row& claim) { return std::isnan(claim.amount); });
  settle_repeats(from, claims, file);
  const bool limited = !from.options.limit_column.empty();
  if (from.chosen.limit && !limited) file.unused_limits = from.layout.flag_value(*from.chosen.limit);
  keep_losses(claims, limited, file);
  if (!file.amounts.empty()) return;
  std::string message = "the file holds no losses: " + in_quotes(file.column) + " has no positive amount (--column)";
  for (const std::string& notice : file.notices) message += "; " + notice;
  fail(message);
}

void read_columns(std::string_view text, char delimiter, const table& layout, const read_options& options,
                  loss_file& file) {
  const chosen_columns chosen = choose_columns(layout, options, file.notices);
  file.column = layout.name_of(chosen.amount);
  const sorted_rows rows = sort_rows(text, delimiter, layout, chosen, options);
  read_claims({layout, chosen, options, rows}, file);
}

// So that one message names all the flags that are needed.
std::string faults_after_choice(std::string_view text, char delimiter, const table& layout, read_options options,
                                std::size_t column) {
  options.column = std::to_string(column + 1);
  try {
    loss_file trial;
    read_columns(text, delimiter, layout, options, trial);
    return "";
  } catch (const input_error& error) {
    return ". Besides, with column " + options.column + ": " + error.what();
  }
}

}  // namespace
}  // namespace input

loss_source::loss_source(std::istream& in, const read_options& options) {
  input::decoded_text decoded = input::read_text(in, options, notices_);
  text_ = std::move(decoded.text);
  sheet_ = std::move(decoded.sheet);
  delimiter_ = decoded.delimiter;
}

loss_file loss_source::parse(const read_options& options) const {
  using namespace input;
  if (!options.repeats.empty() && !is_one_of(folded(options.repeats), "sum|last"))
    fail_option("--repeats", options.repeats, "sum or last");
  named_order(options.date_order);
  loss_file file;
  file.notices = notices_;
  std::string_view text = text_;
  const char declared = take_declared_delimiter(text);
  const char delimiter = delimiter_ != '\0' ? delimiter_ : choose_delimiter(text, declared, options);
  const input::table layout = find_table(text, delimiter, options);
  try {
    read_columns(text, delimiter, layout, options, file);
  } catch (const several_columns& doubt) {
    fail(doubt.what() + faults_after_choice(text, delimiter, layout, options, doubt.likeliest));
  }
  return file;
}

loss_file read_losses(std::istream& in, const read_options& options) { return loss_source(in, options).parse(options); }

}  // namespace ruin_capital
