#include "input/rows.hpp"

#include <algorithm>
#include <string>

#include "input/loss_file.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {

std::size_t row::filled_cells() const {
  return static_cast<std::size_t>(std::ranges::count_if(cells, [](std::string_view c) { return !c.empty(); }));
}

bool row_reader::next(row& result) {
  while (!rest_.empty()) {
    if (line_ > max_rows) fail_many_rows();
    split(result);
    if (result.filled_cells() > 0) return true;
  }
  return false;
}

void row_reader::split(row& result) {
  const std::string_view start = rest_;
  result.line = line_;
  result.cells.clear();
  for (bool more = true; more;) {
    skip_padding(rest_);
    if (!take_quoted(result)) {
      std::size_t size = 0;
      while (size < rest_.size() && rest_[size] != delimiter_ && rest_[size] != '\n') ++size;
      result.cells.push_back(trimmed(rest_.substr(0, size)));
      rest_.remove_prefix(size);
    }
    result.text = start.substr(0, start.size() - rest_.size());
    if (result.text.size() > max_row_bytes) fail_long_row(result.line);
    if (delimiter_ == ' ') skip_padding(rest_);
    more = !rest_.empty() && rest_[0] != '\n';
    if (!rest_.empty() && !(more && delimiter_ == ' ')) rest_.remove_prefix(1);
  }
  result.last_line = line_++;
}

void row_reader::skip_padding(std::string_view& text) const {
  while (!text.empty() && (text[0] == ' ' || (text[0] == '\t' && delimiter_ != '\t'))) text.remove_prefix(1);
}

bool row_reader::take_quoted(row& result) {
  std::string_view inside = rest_;
  // Exports write ="0123" to stop a spreadsheet from changing the cell.
  if (!inside.starts_with('"') && !inside.starts_with("=\"")) return false;
  inside.remove_prefix(inside[0] == '"' ? 1 : 2);
  std::size_t close = inside.find('"');
  while (close != std::string_view::npos && inside.substr(close).starts_with("\"\"")) {
    close = inside.find('"', close + 2);
  }
  const std::string_view content = inside.substr(0, close);
  const auto breaks = static_cast<std::size_t>(std::ranges::count(content, '\n'));
  if (close != std::string_view::npos) {
    std::string_view after = inside.substr(close + 1);
    if (delimiter_ != ' ') skip_padding(after);
    if (after.empty() || after[0] == '\n' || after[0] == delimiter_) {
      result.cells.push_back(trimmed(content));
      line_ += breaks;
      rest_ = after;
      return true;
    }
    if (breaks == 0) return false;
  }
  fail(line_, "the quotation mark that opens cell " + std::to_string(result.cells.size() + 1) +
                  " is not closed; correct it, or check --delimiter");
}

std::vector<row> sample_rows(std::string_view text, char delimiter) {
  std::vector<row> rows;
  row_reader reader(text, delimiter);
  std::size_t bytes = 0;
  for (row next; rows.size() < 1000 && bytes < 4 * max_row_bytes && reader.next(next);) {
    bytes += next.text.size();
    rows.push_back(next);
  }
  return rows;
}

std::size_t usual_width(const std::vector<row>& rows) {
  std::vector<std::size_t> counts(2);
  std::size_t usual = 1;
  for (const row& r : rows) {
    if (std::ranges::none_of(r.text, is_digit)) continue;
    const std::size_t width = r.cells.size();
    if (width >= counts.size()) counts.resize(width + 1);
    if (++counts[width] >= counts[usual]) usual = width;
  }
  return usual;
}

void fail_many_rows() { fail("the file has more than the limit of " + std::to_string(max_rows) + " lines"); }

void fail_long_row(std::size_t line) {
  fail(line, "the row is longer than the limit of " + std::to_string(max_row_bytes >> 10) + " KiB");
}

}  // namespace ruin_capital::input
