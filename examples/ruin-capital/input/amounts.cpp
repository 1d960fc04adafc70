#include "input/amounts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "input/block_totals.hpp"

namespace ruin_capital::input {

char named_decimal(std::string_view option) {
  if (option.empty()) return '\0';
  const std::string name = folded(option);
  if (is_one_of(name, "point|dot|.")) return '.';
  if (is_one_of(name, "comma|,")) return ',';
  fail_option("--decimal", option, "point or comma");
}

void amount_column::add(std::string_view cell, const number_readings& number, const row_context& context) {
  if (!number.currency.empty()) note_currency(context.line, number.currency);
  if (number.point != number.comma) {
    witness& kind = !number.comma ? point_only_ : !number.point ? comma_only_ : either_;
    if (kind.count == 0) kind = {0, context.line, cell};
    ++kind.count;
  }
  entries_.push_back({number.point.value_or(0), number.comma.value_or(0), context});
}

void amount_column::note_currency(std::size_t line, const std::string& currency) {
  if (currency_.empty()) {
    currency_ = currency;
    currency_line_ = line;
  } else if (currency != currency_) {
    fail(line, "the currency is " + in_quotes(currency) + ", but " + in_quotes(currency_) + " on line " +
                   std::to_string(currency_line_) + "; all losses must be in one currency");
  }
}

char amount_column::decimal_sign(std::vector<std::string>& notices) const {
  if (given_ != '\0') {
    const witness& against = given_ == '.' ? comma_only_ : point_only_;
    if (against.count == 0) return given_;
    fail(against.line,
         in_quotes(against.cell) + " is not a number under --decimal " + (given_ == '.' ? "point" : "comma"));
  }
  if (point_only_.count > 0 && comma_only_.count > 0) {
    fail("the amounts mix a decimal point, as in " + point_only_.text() + ", with a decimal comma, as in " +
         comma_only_.text() + "; correct the file");
  }
  const char sign = comma_only_.count > 0 ? ',' : '.';
  if (either_.count == 0) return sign;

  const witness& proof = sign == ',' ? comma_only_ : point_only_;
  if (proof.count == 0) {
    fail(either_.line, "the mark in " + in_quotes(either_.cell) +
                           " may separate decimals or thousands, and no other amount tells which; give --decimal point "
                           "or --decimal comma");
  }
  // One mistyped cell could change others by a factor of 1000, so say what the reading rests on.
  const bool as_thousands = either_.cell.find(sign == '.' ? ',' : '.') != std::string_view::npos;
  if (as_thousands || either_.count > proof.count) {
    notices.push_back("the mark in " + either_.text() + " is taken to separate " +
                      (as_thousands ? "thousands" : "decimals") + " because of " + proof.text() + " (--decimal)");
  }
  return sign;
}

std::vector<bool> amount_column::find_totals(const std::vector<double>& values,
                                             std::vector<std::size_t>& doubtful) const {
  const std::size_t size = values.size();
  std::vector<bool> is_total(size);
  const auto is_certain = [&](std::size_t i) { return entries_[i].context.label == total_label::certain; };

  // Rows such as "Total" and "Average" at either end, unless losses in between carry such a label too.
  std::size_t begin = 0, end = size;
  while (end > 0 && is_certain(end - 1) && !entries_[end - 1].context.dated) --end;
  while (begin < end && is_certain(begin) && !entries_[begin].context.dated) ++begin;

  bool label_in_use = false;
  double sum = 0, subtotal = 0;
  const double all = std::accumulate(values.begin(), values.end(), 0.0);
  for (std::size_t i = 0, since = 0; i < size; ++i) {
    const row_context& context = entries_[i].context;
    const bool labelled = context.label != total_label::none;
    const bool sums_all = (i + 1 == end && equals_sum(values[i], sum)) ||
                          (i + 1 == size && equals_sum(values[i], sum)) ||
                          (i == 0 && equals_sum(values[i], all - values[i]));
    const bool sums_part = since >= 2 && equals_sum(values[i], subtotal);
    const bool among_dated = i > 0 && entries_[i - 1].context.dated && !context.dated;
    is_total[i] = labelled ? sums_all || sums_part || (is_certain(i) && since == 1 && values[i] == subtotal)
                           : (sums_all && context.bare && size > 5) || (among_dated && (sums_all || sums_part));
    if (is_total[i]) {
      subtotal = 0;
      since = 0;
      continue;
    }
    if (i < begin || i >= end) continue;
    label_in_use |= is_certain(i);
    if ((is_certain(i) && !context.dated) || (sums_all && size > 5)) doubtful.push_back(i);
    sum += values[i];
    subtotal += values[i];
    ++since;
  }
  for (std::size_t i = 0; i < size; ++i) {
    if (is_total[i] || (i >= begin && i < end)) continue;
    is_total[i] = !label_in_use;
    if (label_in_use) doubtful.push_back(i);
  }
  return is_total;
}

char amount_column::proven_sign() const {
  return given_ != '\0' ? given_ : comma_only_.count > 0 ? ',' : point_only_.count > 0 ? '.' : '\0';
}

std::vector<std::optional<double>> amount_column::amounts(row_tally& totals, std::vector<std::string>& notices) const {
  const char sign = decimal_sign(notices);
  std::vector<double> values(entries_.size());
  std::ranges::transform(entries_, values.begin(), sign == '.' ? &entry::point : &entry::comma);

  std::vector<std::size_t> suspects;
  std::vector<bool> is_total = find_totals(values, suspects);
  find_block_totals(values, is_total);
  row_tally doubtful;
  for (const std::size_t i : suspects) {
    if (!is_total[i]) doubtful.add(entries_[i].context.line);
  }
  std::vector<std::optional<double>> found(values.begin(), values.end());
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (!is_total[i]) continue;
    totals.add(entries_[i].context.line);
    found[i].reset();
  }
  doubtful.report("used as a loss, but may be a total", notices);
  return found;
}

}  // namespace ruin_capital::input
