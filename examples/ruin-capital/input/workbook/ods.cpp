#include "input/workbook/ods.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "input/loss_file.hpp"
#include "input/text.hpp"
#include "input/workbook/formulas.hpp"
#include "input/workbook/values.hpp"
#include "input/workbook/xml.hpp"

namespace ruin_capital::input::workbook {
namespace {

constexpr std::string_view content_part = "content.xml", manifest_part = "META-INF/manifest.xml";

// A count past the limits does no harm until something is put there, so it is only kept from overflowing.
std::size_t count_in(pugi::xml_node node, std::string_view attribute) {
  const std::string_view text = attribute_of(node, attribute);
  if (text.empty()) return 1;
  const std::size_t count = whole_number(text).value_or(0);
  if (count == 0) fail_damaged(in_quotes(text) + " is not a number of rows or columns");
  return std::min(count, max_rows + 1);
}

void append_runs(std::string& text, pugi::xml_node node) {
  for (const pugi::xml_node child : node) {
    const std::string_view name = name_of(child);
    text += child.value();
    if (name == "s") text += attribute_of(child, "c").empty() || attribute_of(child, "c") == "1" ? " " : "  ";
    if (name == "tab" || name == "line-break") text += '\n';
    if (!is_one_of(name, "annotation|note|ruby-text|frame")) append_runs(text, child);
  }
}

// A comment on the cell has paragraphs too, one level further down.
std::string shown_text(pugi::xml_node node) {
  std::string text;
  for (const pugi::xml_node child : node) {
    if (name_of(child) != "p" && name_of(child) != "h") continue;
    append_runs(text, child);
    text += '\n';
  }
  return cell_text(text);
}

cell_value ods_value(pugi::xml_node node) {
  const std::string_view type = attribute_of(node, "value-type");
  const bool is_formula = !attribute_of(node, "formula").empty();
  if (type == "float" || type == "currency" || type == "percentage") {
    const std::string_view stored = attribute_of(node, "value");
    // OpenOffice saves an error as 0.
    const std::string shown = stored.empty() || (is_formula && stored == "0") ? shown_text(node) : std::string();
    if (shown.starts_with('#') || shown.starts_with("Err:")) return {content::text, shown};
    if (stored.empty()) return {is_formula && shown.empty() ? content::formula : content::text, shown};
    return number_value(stored, {type == "percentage" ? shown_as::percentage : shown_as::number,
                                 type == "currency" ? known_currency(attribute_of(node, "currency")) : ""});
  }
  if (const auto day = attribute_of(node, "date-value"); type == "date" && !day.empty()) return iso_date_value(day);
  if (type == "boolean") return {content::text, is_true(attribute_of(node, "boolean-value")) ? "TRUE" : "FALSE"};
  if (is_formula && type.empty() && !child_of(node, "p")) return {content::formula};
  const std::string_view stored = attribute_of(node, "string-value");
  return {content::text, stored.empty() ? shown_text(node) : cell_text(stored)};
}

bool is_hidden(pugi::xml_node node) { return is_one_of(attribute_of(node, "visibility"), "collapse|filter"); }

bool is_sheet(const xml_reader& xml) { return xml.name() == "table" && xml.parent() == "spreadsheet"; }

// All sheets are in one part: a first pass finds their names, and a second reads those that are asked for.
class ods_book final : public book {
 public:
  explicit ods_book(archive& source) {
    std::set<std::string> hidden_styles;
    std::string style;
    for (xml_reader xml(source, content_part); xml.next();) {
      if (xml.name() == "style") {
        style = attribute_of(xml.tag(), "name");
      } else if (xml.name() == "table-properties" && attribute_of(xml.tag(), "display") == "false") {
        if (hidden_styles.size() < max_sheets) hidden_styles.insert(style);
      } else if (is_sheet(xml)) {
        const pugi::xml_node node = xml.tag();
        add_tab({.name = cell_text(attribute_of(node, "name")),
                 .hidden = hidden_styles.contains(std::string(attribute_of(node, "style-name")))});
        xml.skip();
      }
    }
    source.restart_count();
    xml_.emplace(source, content_part);
  }

  sheet read(std::size_t tab) override {
    xml_reader& xml = *xml_;
    while (xml.next()) {
      if (!is_sheet(xml)) continue;
      if (next_tab_++ == tab) break;
      xml.skip();
    }
    sheet result;
    std::size_t row = 1, column = 0;
    for (const std::size_t depth = xml.depth(); xml.next(depth);) {
      if (xml.name() == "table-row") {
        row += read_rows(xml.element(), row, result);
      } else if (xml.name() == "table-column" && column < max_columns) {
        const pugi::xml_node node = xml.tag();
        const std::size_t count = count_in(node, "number-columns-repeated");
        if (is_hidden(node)) result.hidden_columns.push_back({column, column + count - 1});
        column += count;
      } else if (xml.name() == "shapes") {
        xml.skip();  // A drawing may hold a table of its own.
      }
    }
    result.finish();
    return result;
  }

 private:
  // One element stands for a run of equal rows, and returns their number. Cells come in runs too.
  std::size_t read_rows(pugi::xml_node node, std::size_t row, sheet& result) {
    const std::size_t rows = count_in(node, "number-rows-repeated");
    std::vector<std::pair<index_range, cell_value>> runs;
    std::size_t column = 0;
    for (const pugi::xml_node child : node) {
      if (name_of(child) != "table-cell" && name_of(child) != "covered-table-cell") continue;
      const std::size_t first = column;
      column += count_in(child, "number-columns-repeated");
      cell_value value = ods_value(child);
      if (value.empty()) continue;
      value.is_total = column == first + 1 && sums_own_column(attribute_of(child, "formula"), first);
      runs.emplace_back(index_range{first, column - 1}, std::move(value));
      const std::size_t spanned = count_in(child, "number-rows-spanned");
      if (spanned > 1) result.merged.push_back({row, first, row + spanned - 1});
    }
    if (runs.empty()) return rows;
    if (is_hidden(node)) result.hidden_rows.push_back({row, row + rows - 1});
    for (std::size_t r = row; r < row + rows; ++r) {
      for (const auto& [columns, value] : runs) {
        for (std::size_t c = columns.first; c <= columns.last; ++c) result.add(r, c, value, held_);
      }
    }
    return rows;
  }

  std::optional<xml_reader> xml_;
  std::size_t next_tab_ = 0;
  std::size_t held_ = 0;
};

}  // namespace

std::unique_ptr<book> open_ods(archive& source) {
  if (source.has(manifest_part)) {
    for (xml_reader xml(source, manifest_part); xml.next();) {
      if (xml.name() == "encryption-data") fail_password();
    }
  }
  if (!source.has(content_part)) return nullptr;
  auto result = std::make_unique<ods_book>(source);
  if (result->tabs().empty()) return nullptr;
  return result;
}

}  // namespace ruin_capital::input::workbook
