#include "csv.hpp"

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <stdexcept>
#include <system_error>

#include "number.hpp"

namespace ruin_capital {
namespace {

using row = std::vector<std::string>;

std::string trimmed(const std::string& text) {
  constexpr const char* blanks = " \t\r";
  const auto first = text.find_first_not_of(blanks);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

row split(const std::string& line) {
  row fields(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  if (quoted) throw std::runtime_error("a quotation mark is not closed");
  std::ranges::transform(fields, fields.begin(), trimmed);
  return fields;
}

bool same_letters(const std::string& a, const std::string& b) {
  return std::ranges::equal(a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

struct layout {
  std::size_t width;
  std::size_t column;
  std::optional<std::string> heading;
};

layout find_layout(const row& first, const std::string& column) {
  // Split at commas, "1980-01-03;1,68" would pass for a loss of 68.
  if (first.front().find_first_of(";\t") != std::string::npos) {
    throw std::runtime_error("fields are separated by semicolons or tabs, but must be separated by commas");
  }
  const std::string wanted = column.empty() ? "loss" : column;
  const auto found = std::ranges::find_if(first, [&](const std::string& field) { return same_letters(field, wanted); });
  if (found != first.end()) return {first.size(), static_cast<std::size_t>(found - first.begin()), *found};

  if (!column.empty()) {
    std::string headings;
    for (const auto& field : first) headings += (headings.empty() ? "" : ", ") + field;
    throw std::runtime_error("no column is headed \"" + column + "\"; the headings are " + headings);
  }
  const bool is_data = parse_number<double>(first.back()).has_value();
  return {first.size(), first.size() - 1, is_data ? std::nullopt : std::optional(first.back())};
}

double read_loss(const row& fields, const layout& table) {
  if (fields.size() != table.width) {
    throw std::runtime_error("the number of fields is " + std::to_string(fields.size()) + ", but must be " +
                             std::to_string(table.width) + " as in the first row");
  }
  const std::string& text = fields[table.column];
  const auto loss = parse_number<double>(text);
  if (!loss || !std::isfinite(*loss) || *loss < 0) {
    throw std::runtime_error("the loss is \"" + text + "\", but must be a finite number, 0 or more");
  }
  return *loss;
}

std::runtime_error unreadable(const std::string& path) {
  return std::runtime_error("cannot read " + path + ": " + std::generic_category().message(errno));
}

}  // namespace

book read_csv(const std::string& path, const std::string& column) {
  std::ifstream in(path);
  if (!in) throw unreadable(path);

  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  std::vector<double> losses;
  std::optional<layout> table;
  std::string line;
  for (std::size_t number = 1; std::getline(in, line); ++number) {
    if (number == 1 && line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
    if (trimmed(line).empty()) continue;
    try {
      const row fields = split(line);
      if (!table) {
        table = find_layout(fields, column);
        if (table->heading) continue;
      }
      losses.push_back(read_loss(fields, *table));
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(path + ", line " + std::to_string(number) + ": " + error.what());
    }
  }
  if (in.bad()) throw unreadable(path);
  if (losses.empty()) throw std::runtime_error(path + " holds no losses");

  const std::string name = table->heading ? '"' + *table->heading + '"' : std::to_string(table->column + 1);
  return {.source = path + ", column " + name, .losses = std::move(losses)};
}

}  // namespace ruin_capital
